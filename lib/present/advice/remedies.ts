import type { Preset, Settings } from '../../../types/index.js';
import type { Reading } from '../../io/core.js';
import { type Message, partsOf, type Reference, text } from '../../core/support/message.js';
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

/** The options without those that a preset sets, or whose units it changes. */
const withoutPreparation = (options: CommandOptions): CommandOptions => ({
  ...options,
  ...Object.fromEntries(
    ['center', 'scale', 'deflate', 'correction', 'comparison', 'threshold', 'method'].map((name) => [name, undefined]),
  ),
});

/** Nothing where the user chose a method that takes no preset. */
export function withPreset(options: CommandOptions, preset: Preset): CommandOptions | undefined {
  if (options.method === 'permpa' || groupsRows(options)) return undefined;
  const isUnsound = preset === 'counts' && options.missing === 'mean';
  return { ...withoutPreparation(options), ...(isUnsound && { missing: undefined }), preset };
}

/** For a warning whose remedy is more values for a flag that may be repeated. */
export const appending =
  (name: string): Remedy =>
  (options, warning) => {
    const values = recommended(warning, name);
    return values.length === 0 ? undefined : appended(options, name, values);
  };

/** How `--exclude` names a column of the matrix, if it can. */
function selectorOf(column: number, { matrix, origin, options }: Run): string | undefined {
  const name = matrix.columnNames?.[column];
  if (name && matrix.columnNames?.indexOf(name) === matrix.columnNames?.lastIndexOf(name)) return name;
  const selections = [options.columns, options.exclude, options.covariates, options.blockBy];
  if (selections.some((selection) => selection !== undefined)) return undefined;
  let position = column + 1;
  for (const aside of (origin.setAside ?? []).map((own) => own.position).sort((a, b) => a - b))
    if (aside <= position) position++;
  return `#${position}`;
}

/** In a wider matrix, the censored columns that a warning names may be only examples. */
const WIDEST_WITH_WHOLE_LIST = 32;

export const excludeColumns: Remedy = (options, warning, run) => {
  const [indices = []] = referencesIn(partsOf(warning)).flatMap((part) =>
    part.kind === 'columns' ? [part.indices] : [],
  );
  const isWhole = warning.code !== 'CENSORED_COLUMNS' || run.matrix.columns <= WIDEST_WITH_WHOLE_LIST;
  const leavesMost = indices.length <= run.matrix.columns / 2;
  // After transposing, the matrix's columns are the file's rows, which no flag leaves out.
  if (options.transpose || !isWhole || !leavesMost || indices.length === 0) return undefined;
  const selectors = indices.map((column) => selectorOf(column, run));
  return selectors.every((selector) => selector !== undefined) ? appended(options, 'exclude', selectors) : undefined;
};

export const declareMissing: Remedy = (options, warning, run) => {
  const declared = appending('missingValues')(options, warning, run);
  const { missing, center } = run.result.settings;
  if (!declared || missing !== 'error') return declared;
  if (run.preset === undefined) return withPreset(declared, 'table') ?? { ...declared, missing: 'drop-rows' };
  return { ...declared, missing: center === 'totals' || !center ? 'zero' : 'mean' };
};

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
  const needsProjection = settings.covariates || options.minNonZeros || settings.center === 'totals';
  if (size === undefined || needsProjection || (options.blockLabels ?? options.blockBy) !== undefined) return undefined;
  const blocked = { method: undefined, blockRows: size };
  if (settings.correction !== 'projection' && options.preset === undefined) return { ...options, ...blocked };
  const preset = origin.counts || origin.format === 'bed' ? 'none' : undefined;
  const missing = settings.missing === 'error' ? 'mean' : settings.missing;
  return { ...withoutPreparation(options), ...blocked, preset, center: true, scale: true, deflate: true, missing };
};

export const center: Remedy = (options) =>
  options.blockLabels === undefined ? { ...options, center: options.center === 'rows' ? 'both' : true } : undefined;

export const scale: Remedy = (options) => ({
  ...options,
  ...((options.center === 'rows' || options.center === 'both') && { center: true }),
  scale: options.center === 'totals' || options.center === 'profile' ? 'both' : true,
  threshold: undefined,
});

export const deflate: Remedy = (options) => ({ ...options, method: undefined, comparison: undefined, deflate: true });
