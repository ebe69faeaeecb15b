import type { Method, Options, Settings } from '../../../types/index.js';
import { describe, invalidOption } from '../errors.js';
import { snapToInteger } from '../statistics/quantile.js';
import { option, phrase, text } from '../support/message.js';
import { resolveBlocks } from './blocks.js';
import {
  booleanOption,
  choiceOption,
  integerOption,
  numberOption,
  RUN_OPTIONS,
  runOptions,
  seedOption,
} from './check.js';
import { resolveCovariates } from './covariates.js';
import { blameFor, withPreset } from './presets.js';
import { needsProjection, refuseUnsound } from './unsound.js';
import type { Unchecked } from '../support/unchecked.js';

export const METHODS = ['flippa', 'blockFlippa', 'permpa'] as const;
export const SOLVERS = ['svd', 'gram', 'lanczos'] as const;

const MISSING = ['error', 'mean', 'zero', 'drop-rows', 'fit'] as const;

export const OPTION_NAMES = [
  ...['trials', 'quantile', 'threshold', 'comparison', 'alpha', 'seed', 'blocks'],
  ...['missing', 'center', 'scale', 'deflate', 'leading', 'vectors', 'solver', 'onProgress'],
  ...['preset', 'correction', 'covariates', 'minNonZeros', 'maxRank', 'fast', 'components', 'weights'],
  ...RUN_OPTIONS,
];

export const MAX_TRIALS = 1_000_000;

export type Controls = Pick<Options, 'backend' | 'threads' | 'signal' | 'solver' | 'onProgress'>;

function trialsAndQuantile(options: Unchecked): Pick<Settings, 'trials' | 'quantile'> {
  const trials = integerOption(options, 'trials', 1, MAX_TRIALS);
  const quantile = numberOption(options, 'quantile', 'from 0 to 1, such as 0.95 for 95%', (q) => q >= 0 && q <= 1);
  const alpha = numberOption(options, 'alpha', 'at least 1e-6 and below 1, such as 0.05', (a) => a >= 1e-6 && a < 1);
  if (alpha === undefined) return { trials: trials ?? 100, quantile: quantile ?? 1 };
  if (quantile !== undefined)
    throw invalidOption(text`${option('alpha')} sets the quantile, so it cannot go with ${option('quantile')}. Give
      one.`);

  const fewest = Math.max(1, Math.ceil(snapToInteger(1 / alpha)) - 1);
  if (trials === undefined) return { trials: fewest, quantile: 1 };
  const order = Math.ceil(snapToInteger((1 - alpha) * (trials + 1)));
  if (order > trials) {
    throw invalidOption(
      text`${option('alpha', alpha)} needs at least ${fewest} trials; got ${trials}. Raise or leave out
        ${option('trials')}.`,
    );
  }
  return { trials, quantile: order / trials };
}

function componentsOption(options: Unchecked, most: number): Settings['components'] {
  if (options.components === 'clear') return 'clear';
  const expected = `"clear", or an integer from 0 to ${most}, which is how many the matrix has`;
  return numberOption(options, 'components', expected, (x) => Number.isInteger(x) && x >= 0 && x <= most);
}

const LEADING_EXPECTED = text`an integer of at least 1, or ${phrase('Infinity', 'all')}`;

/** The statistical options with their defaults, for input of this shape. */
export function resolveSettings(method: Method, given: Unchecked, shape: { rows: number; columns: number }): Settings {
  const options = withPreset(method, given, shape);
  const isWeighted = options.weights !== undefined;
  const missing = choiceOption(options, 'missing', MISSING) ?? (isWeighted ? 'fit' : 'error');
  const center =
    choiceOption(options, 'center', [true, false, 'columns', 'rows', 'both', 'totals', 'profile']) ?? false;
  const isCount = (x: number): boolean => x >= 1 && Math.floor(x) === x;
  const leading = numberOption(options, 'leading', LEADING_EXPECTED, isCount) ?? 10;
  const components = componentsOption(options, Math.min(shape.rows, shape.columns));
  const { trials, quantile } = trialsAndQuantile(options);
  const settings: Settings = {
    trials,
    quantile,
    threshold: numberOption(options, 'threshold', 'a finite number of at least 0', (x) => x >= 0 && x < Infinity) ?? 0,
    comparison: choiceOption(options, 'comparison', ['upper-edge', 'pairwise']) ?? 'upper-edge',
    seed: seedOption(options),
    missing,
    center: center === true ? 'columns' : center,
    scale: choiceOption(options, 'scale', [true, false, 'both', 'totals']) ?? false,
    deflate: choiceOption(options, 'deflate', [true, false]) ?? missing === 'fit',
    leading: Math.min(Math.max(leading, typeof components === 'number' ? components : 0), shape.rows, shape.columns),
    vectors: booleanOption(options, 'vectors') || components !== undefined,
  };
  if (method === 'blockFlippa' || options.blocks !== undefined)
    settings.blocks = resolveBlocks(options.blocks, shape.rows, shape.columns);
  // These stay out at their defaults, so that releases without them can read the settings.
  if (options.covariates !== undefined) settings.covariates = resolveCovariates(options.covariates, shape.rows);
  if (isWeighted) settings.weights = true;
  const correction = choiceOption(options, 'correction', ['leverage', 'projection']);
  if (correction ? correction === 'projection' : needsProjection(settings)) settings.correction = 'projection';
  const minNonZeros = integerOption(options, 'minNonZeros', 0, Number.MAX_SAFE_INTEGER);
  if (minNonZeros) settings.minNonZeros = minNonZeros;
  const maxRank = numberOption(options, 'maxRank', 'an integer of at least 1', isCount) ?? Infinity;
  if (maxRank < Infinity) settings.maxRank = maxRank;
  const canBeFast =
    method !== 'permpa' && settings.comparison === 'upper-edge' && (options.solver ?? 'auto') === 'auto';
  if (booleanOption(options, 'fast') && canBeFast) settings.fast = true;
  if (components !== undefined) settings.components = components;
  refuseUnsound(method, settings, blameFor(given));
  return settings;
}

/** The newest format of shards and jobs that this release reads. */
export const NEWEST_FORMAT = 3;

/** The lowest format of shards and jobs that has all of these settings, so that older releases read what they can. */
export function formatFor({ correction, minNonZeros, missing, maxRank, fast, components }: Settings): number {
  if (missing === 'fit' || maxRank || fast || components !== undefined) return 3;
  return correction || minNonZeros ? 2 : 1;
}

/** The options that steer a call without changing its answer. */
export function resolveControls(options: Unchecked): Controls {
  const { onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidOption(text`${option('onProgress')} must be a function; got ${describe(onProgress)}.`);
  }
  return {
    solver: choiceOption(options, 'solver', ['auto', ...SOLVERS]),
    onProgress: onProgress as Controls['onProgress'],
    ...runOptions(options),
  };
}

/** The `method` option of the calls that serve all three methods. */
export const methodOption = (options: Unchecked): Method =>
  choiceOption(options, 'method', METHODS) ??
  (options.blocks === undefined || options.preset !== undefined || options.correction === 'projection'
    ? 'flippa'
    : 'blockFlippa');
