import type { Options, RankResult } from '../../types/index.js';
import { option, text, warning } from '../core/support/message.js';
import { counted } from '../core/support/phrases.js';
import type { Notice, Run } from './advice/advise.js';
import { suggestPreset } from './advice/preset.js';

/**
 * The table preset counts every real component, and a long questionnaire has many minor ones. So answers analysed with
 * it also get the questionnaire preset's count, with the run's other settings. `findRank` is the front end's.
 */
export async function questionnaireCount(
  { matrix, preset, result: { settings } }: Pick<Run, 'matrix' | 'preset' | 'result'>,
  findRank: (matrix: Run['matrix'], options: Options) => Promise<RankResult>,
): Promise<(Notice & { rank: number }) | undefined> {
  if (preset !== 'table' || settings.comparison === 'pairwise' || settings.missing === 'fit') return undefined;
  if (suggestPreset(matrix) !== 'questionnaire') return undefined;
  const pairwise = { comparison: 'pairwise', deflate: false, vectors: false, components: undefined } as const;
  const { rank } = await findRank(matrix, { ...settings, ...pairwise, maxRank: undefined });
  const message = text`If these are a questionnaire's items, ${option('preset', 'questionnaire')} looks for the main
    factors alone, and keeps ${counted(rank, 'component')}.`;
  return Object.assign(warning('QUESTIONNAIRE_COUNT', message), { rank });
}
