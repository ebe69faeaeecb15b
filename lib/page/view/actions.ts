import type { CommandOptions } from '../../present/advice/command.js';
import type { FileColumn } from '../protocol.js';
import type { State } from '../state.js';

/** What a user can do. */
export interface Actions {
  open: (files: readonly File[]) => void;
  openExample: () => void;
  /** A keystroke in a field. The file is read again only at `commit`, when the text is complete. */
  type: (name: string, text: string) => void;
  commit: () => void;
  set: (name: string, text: string) => void;
  choosePreset: (preset: string) => void;
  dropAdvice: () => void;
  tick: (columns: readonly FileColumn[], isTicked: boolean) => void;
  browse: (list: State['list']) => void;
  /** Takes a message's remedy. `follow` also counts again. */
  fix: (changes: CommandOptions) => void;
  follow: (changes: CommandOptions) => void;
  count: () => void;
  cancel: () => void;
}
