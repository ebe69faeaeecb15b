import type { Preset, Settings } from '../../../types/index.js';
import type { Reading } from '../../io/core.js';
import { type Message, option, partsOf, type Reference, text } from '../../core/support/message.js';
import { suggestPreset } from './preset.js';
import { profileOf } from './profile.js';
import { type CommandOptions, flagName, type FlagValue } from './command.js';

/** A warning from the reader, the analysis or the advice. */
export interface Notice {
  code: string;
  message: string;
}

/** A finished analysis of a file. */
export interface Run extends Reading {
  /** As the user gave them. */
  options: CommandOptions;
  /** The preset that was in effect, given or by default. */
  preset?: Preset | undefined;
  result: { rank: number; settings: Settings; warnings: readonly Notice[] };
}

/** Changes the options so that a warning's cause is gone, or gives nothing if no flag can do that. */
export type Remedy = (options: CommandOptions, warning: Notice, run: Run) => CommandOptions | undefined;

const referencesIn = ({ parts }: Message): Reference[] =>
  parts.flatMap((part) => {
    if (typeof part === 'string') return [];
    return part.kind === 'phrase' ? referencesIn(text`${part.commandLine}`) : [part];
  });

/** The values that a warning recommends for a flag. */
const recommended = (warning: Notice, name: string): FlagValue[] =>
  referencesIn(partsOf(warning)).flatMap((part) =>
    part.kind === 'option' && flagName(part.name) === name ? (part.value ?? []) : [],
  );

/** Adds to a flag that may be repeated. */
const appended = (options: CommandOptions, name: string, values: FlagValue[]): CommandOptions => ({
  ...options,
  [name]: [options[name] ?? [], values].flat(),
});

export const groupsRows = ({ blockRows, blockBy, blockLabels }: CommandOptions): boolean =>
  [blockRows, blockBy, blockLabels].some((value) => value !== undefined);

export const hasWeights = ({ weights, errors }: CommandOptions): boolean => (weights ?? errors) !== undefined;

export const takesFit = (preset: Preset | undefined): boolean =>
  preset === undefined || preset === 'table' || preset === 'genotypes';

/** The options without those that a preset sets, or whose units it changes. */
const withoutPreparation = (options: CommandOptions): CommandOptions => ({
  ...options,
  ...Object.fromEntries(
    ['center', 'scale', 'deflate', 'correction', 'comparison', 'threshold', 'method'].map((name) => [name, undefined]),
  ),
});

/** Nothing where the user chose a method that takes no preset. */
export function withPreset(options: CommandOptions, wanted: Preset): CommandOptions | undefined {
  if (options.method === 'permpa' || groupsRows(options) || hasWeights(options)) return undefined;
  const preset = options.missing === 'fit' && wanted === 'questionnaire' ? 'table' : wanted;
  if (options.missing === 'fit' && !takesFit(preset)) return undefined;
  const isUnsound = preset === 'counts' && options.missing === 'mean';
  return { ...withoutPreparation(options), ...(isUnsound && { missing: undefined }), preset };
}

/** For a warning whose remedy is more values for flags that may be repeated. */
export const appending =
  (...names: string[]): Remedy =>
  (options, warning) => {
    const found = names.filter((name) => recommended(warning, name).length > 0);
    return found.length === 0
      ? undefined
      : found.reduce((all, name) => appended(all, name, recommended(warning, name)), options);
  };

export const leaveOut = appending('exclude', 'excludeRows');

/** The flag that leaves these rows or columns of the matrix out, under `--transpose` too. */
export function flagFor(axis: 'rows' | 'columns', indices: readonly number[], { origin }: Reading): Message {
  const selectors = indices.map(axis === 'rows' ? origin.rowSelector : origin.columnSelector);
  return option(selectors[0].option, selectors.map(({ value }) => value).join(','));
}

/** The rows or the columns that a warning says to leave out. */
export function toLeaveOut(warning: Notice): { kind: 'rows' | 'columns'; indices: readonly number[] }[] {
  const { parts } = partsOf(warning);
  return parts.flatMap((part, k) => {
    const before = parts
      .slice(0, k)
      .filter((own) => own !== '')
      .at(-1);
    const isNamed = warning.code === 'CENSORED_COLUMNS' || (typeof before === 'string' && /leave out $/i.test(before));
    return typeof part !== 'string' && (part.kind === 'rows' || part.kind === 'columns') && isNamed ? [part] : [];
  });
}

/** In a wider matrix, the censored columns that a warning names may be only examples. */
const WIDEST_WITH_WHOLE_LIST = 32;

export const excludeNamed: Remedy = (options, warning, { matrix, origin }) => {
  const [named] = toLeaveOut(warning);
  const isWhole = warning.code !== 'CENSORED_COLUMNS' || matrix.columns <= WIDEST_WITH_WHOLE_LIST;
  if (!named || !isWhole || named.indices.length > matrix[named.kind] / 2) return undefined;
  const selectors = named.indices.map(named.kind === 'rows' ? origin.rowSelector : origin.columnSelector);
  return appended(
    options,
    selectors[0].option,
    selectors.map(({ value }) => value),
  );
};

export const mendDependence: Remedy = (options, warning, run) =>
  recommended(warning, 'center').length > 0 && !hasWeights(options) && options.missing !== 'fit'
    ? { ...options, center: 'both', scale: false }
    : excludeNamed(options, warning, run);

/** For flags that make cells missing, which the run must then be able to take. */
function withGaps(options: CommandOptions, { preset, result, matrix }: Run): CommandOptions {
  const { missing, center } = result.settings;
  if (missing !== 'error' || hasWeights(options)) return options;
  if (preset !== undefined) return { ...options, missing: center === 'totals' || !center ? 'zero' : 'mean' };
  const suggested = suggestPreset(matrix);
  return withPreset(options, suggested === 'counts' ? 'table' : suggested) ?? { ...options, missing: 'drop-rows' };
}

export const declareMissing: Remedy = (options, warning, run) => {
  const declared = appending('missingValues', 'missingIn')(options, warning, run);
  return declared && withGaps(declared, run);
};

export const takeLogarithms: Remedy = (options, _, run) => {
  const logged = { ...options, log: true };
  return withPreset(logged, 'omics') ?? (profileOf(run.matrix).zeroShare > 0 ? withGaps(logged, run) : logged);
};

export const changePreset: Remedy = (options, _, { matrix }) =>
  withPreset({ ...options, minNonZeros: undefined }, suggestPreset(matrix));

export const fitGaps: Remedy = (options) => ({ ...options, missing: 'fit' });

export const usualTrials: Remedy = (options) => ({ ...options, trials: undefined, quantile: undefined });

export const chooseLayer: Remedy = (options, _, { origin }) =>
  origin.countsIn?.length ? { ...options, layer: origin.countsIn[0] } : undefined;

export const blockColumns: Remedy = (options, warning) => {
  const size = recommended(warning, 'blockColumns').at(0);
  const isFree = options.blockLabels !== undefined || (options.transpose && options.blockBy !== undefined);
  return size === undefined || isFree ? undefined : { ...options, method: undefined, blockColumns: size };
};

/** Blocks of rows go only with the leverage correction, so a preset gives way to the nearest plain flags. */
export const blockRows: Remedy = (options, warning, { result: { settings }, origin }) => {
  const size = recommended(warning, 'blockRows').at(0);
  const needsProjection =
    settings.covariates ||
    options.minNonZeros ||
    settings.center === 'totals' ||
    hasWeights(options) ||
    options.missing === 'fit';
  if (size === undefined || needsProjection || (options.blockLabels ?? options.blockBy) !== undefined) return undefined;
  const blocked = { method: undefined, blockRows: size };
  if (settings.correction !== 'projection' && options.preset === undefined) return { ...options, ...blocked };
  const preset = origin.counts || origin.format === 'bed' ? 'none' : undefined;
  const missing = settings.missing === 'error' ? 'mean' : settings.missing;
  return { ...withoutPreparation(options), ...blocked, preset, center: true, scale: true, deflate: true, missing };
};

export const center: Remedy = (options) =>
  options.blockLabels === undefined ? { ...options, center: options.center === 'rows' ? 'both' : true } : undefined;

export const scale: Remedy = (options) =>
  hasWeights(options)
    ? undefined
    : {
        ...options,
        ...((options.center === 'rows' || options.center === 'both') && { center: true }),
        scale: options.center === 'totals' || options.center === 'profile' ? 'both' : true,
        threshold: undefined,
      };

/** The questionnaire preset leaves minor components in the shadow on purpose. */
export const deflate: Remedy = (options) =>
  options.preset === 'questionnaire'
    ? undefined
    : { ...options, method: undefined, comparison: undefined, deflate: true };
