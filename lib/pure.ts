import type { Api } from '../types/api.js';
import { createApi } from './core/api.js';
import { runtime } from './backends/portable.js';

export type * from '../types/index.js';
export { FlipPAError } from './core/errors.js';
export { denoise } from './core/methods/denoise.js';
export { rotate } from './core/methods/rotate.js';
export { transform } from './core/methods/transform.js';

const api = createApi(runtime);

// Annotated one by one, so that the declarations keep their doc comments.
export const flippa: Api['flippa'] = api.flippa;
export const flippaSync: Api['flippaSync'] = api.flippaSync;
export const blockFlippa: Api['blockFlippa'] = api.blockFlippa;
export const blockFlippaSync: Api['blockFlippaSync'] = api.blockFlippaSync;
export const permpa: Api['permpa'] = api.permpa;
export const permpaSync: Api['permpaSync'] = api.permpaSync;
export const findRank: Api['findRank'] = api.findRank;
export const findRankSync: Api['findRankSync'] = api.findRankSync;
export const runTrials: Api['runTrials'] = api.runTrials;
export const mergeTrials: Api['mergeTrials'] = api.mergeTrials;
export const backendInfo: Api['backendInfo'] = api.backendInfo;
export const configure: Api['configure'] = api.configure;
