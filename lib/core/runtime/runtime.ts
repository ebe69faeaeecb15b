import type { Backend, Resources } from '../../../types/backend.js';
import type { BackendInfo, RunOptions } from '../../../types/index.js';

/** What an entry point runs on. */
export interface Runtime {
  select(choice: RunOptions['backend']): Backend;
  resources(): Resources;
  info(): BackendInfo;
}
