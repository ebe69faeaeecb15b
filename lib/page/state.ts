// All that the page knows. Whatever it shows is drawn from this, and nothing is read back from the document.
import type { Progress } from '../../types/index.js';
import type { CommandOptions } from '../present/advice/command.js';
import { type Choices, fieldOptions, NO_CHOICES, optionsOf, readingOptions } from './choices.js';
import type { Look, Note, Outcome, Task } from './protocol.js';

export interface State {
  readonly files: readonly File[];
  readonly isExample?: boolean;
  readonly choices: Choices;
  /** What the list of columns shows. */
  readonly list: { search: string; page: number };
  /** The last look at the file, with the choices that it answers and their `lookKey`. */
  readonly look?: (Look & { choices: Choices; key: string }) | undefined;
  /** The last answer, with the `answerKey` of the run that gave it. */
  readonly answer?: (Outcome & { key: string }) | undefined;
  /** Why the last count failed. */
  readonly problem?: Note | undefined;
  /** This holds until the file is chosen again. */
  readonly isFileChanged?: boolean;
  readonly work?: Work | undefined;
  readonly wasCancelled?: boolean;
}

export interface Work {
  kind: Task['kind'];
  progress?: Progress;
  /** How full the bar is. */
  share?: number;
}

export const FIRST_STATE: State = { files: [], choices: NO_CHOICES, list: { search: '', page: 0 } };

export const namesOf = (files: readonly File[]): string => files.map(({ name }) => name).join(', ');

export const runOf = ({ choices, look }: State): CommandOptions => optionsOf(choices, look);

export const readingKey = ({ choices }: State): string => JSON.stringify(readingOptions(fieldOptions(choices)));
export const lookKey = (state: State): string =>
  JSON.stringify([readingKey(state), state.choices.unticked, state.choices.preset]);
export const answerKey = (state: State): string => JSON.stringify(runOf(state));

/** Whether the answer on show is no longer that of the file and the choices on show. */
export const isStale = (state: State): boolean =>
  Boolean(state.answer && (state.isFileChanged || state.answer.key !== answerKey(state)));

/** How many rounds will follow is not known, so each takes half of what is left of the bar, which never shrinks. */
export function withProgress(work: Work, progress: Progress): Work {
  const { completed, total, round } = progress;
  const perRound = total / ((round ?? 0) + 1);
  const inRound = Math.max(0, 1 - (total - completed) / perRound);
  const share = round === undefined ? inRound : 1 - 2 ** -round * (1 - inRound / 2);
  return { ...work, progress, share: Math.max(work.share ?? 0, share) };
}
