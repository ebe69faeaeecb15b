import type { Method, Options, Preset } from '../../../types/index.js';
import { invalidOption } from '../errors.js';
import { type Message, option, phrase, text } from '../support/message.js';
import type { Unchecked } from '../support/unchecked.js';
import { choiceOption } from './check.js';

export const PRESETS = ['questionnaire', 'table', 'omics', 'counts', 'genotypes'] as const;

/** The large kinds take fewer trials, which bounds their type I error by 1/33. */
const FEW_TRIALS = 32;

/** A gene seen in fewer cells gets a huge factor in the balancing, and then makes a component of its own. */
const LEAST_COUNTED_CELLS = 10;

/** Blocks must be several times longer than the linkage between variants, and enough of them must remain to flip. */
const LONGEST_BLOCK = 100;
const FEWEST_BLOCKS = 30;

const OPTIONS: Record<Preset, Options> = {
  questionnaire: { center: true, scale: true, missing: 'mean', comparison: 'pairwise', deflate: false },
  table: { center: true, scale: true, missing: 'mean' },
  omics: { center: 'profile', scale: 'both', missing: 'mean' },
  counts: { center: 'totals', scale: 'both', trials: FEW_TRIALS },
  genotypes: { center: true, scale: true, missing: 'mean', trials: FEW_TRIALS },
};

/** Names the cause of a setting in an error. */
export type Blame = (name: string, value?: string | number | boolean) => Message;

/** An option that the caller never set is the preset's doing. */
export const blameFor =
  (given: Unchecked): Blame =>
  (name, value) =>
    given.preset !== undefined && given[name] === undefined
      ? option('preset', given.preset as Preset)
      : option(name, value);

/** The options with those of their preset filled in, where they give none that says otherwise. */
export function withPreset(
  method: Method,
  options: Unchecked,
  { rows, columns }: { rows: number; columns: number },
): Unchecked {
  const preset = choiceOption(options, 'preset', PRESETS);
  if (!preset) return options;
  if (method !== 'flippa') {
    throw invalidOption(
      text`${option('preset')} is for ${phrase('flippa and findRank', option('method', 'flippa'))}, not ${method}. Use
        that, or give the options one by one.`,
    );
  }
  const merged: Record<string, unknown> = { correction: 'projection', deflate: true, ...OPTIONS[preset] };
  if (preset === 'genotypes') {
    if (options.correction === 'leverage') {
      throw invalidOption(text`${option('preset', preset)} flips linked variants together, which needs
        ${option('correction', 'projection')}. Leave out ${option('correction')}.`);
    }
    merged.blocks = { columns: Math.max(1, Math.min(LONGEST_BLOCK, Math.floor(columns / FEWEST_BLOCKS))) };
  }
  // With few samples, a gene that only one group has must stay: it is what tells the groups apart.
  if (preset === 'counts') merged.minNonZeros = Math.max(2, Math.min(LEAST_COUNTED_CELLS, Math.floor(rows / 4)));
  // `scale: 'both'` gives each column the squares of rows / columns whole rows, which a rare gene cannot hold.
  const isTall = rows > LEAST_COUNTED_CELLS * columns;
  if (preset === 'counts' && isTall && (options.center ?? 'totals') === 'totals') merged.scale = 'totals';
  if (options.alpha !== undefined) delete merged.trials;
  if (options.comparison === 'pairwise') delete merged.deflate;
  if (options.deflate === true) delete merged.comparison;
  // Column means are no sound filling unless the columns are centred.
  if (([false, 'rows', 'totals'] as unknown[]).includes(options.center)) delete merged.missing;
  if (options.weights !== undefined) delete merged.missing;
  for (const [name, value] of Object.entries(options)) if (value !== undefined) merged[name] = value;
  return merged;
}
