// What the user has chosen, and the run that follows from it. Each change gives new choices.
import { READ_OPTIONS } from '../io/options.js';
import type { CommandOptions } from '../present/advice/command.js';
import type { Look, Preview, Unticked } from './protocol.js';
import { listOf, OUTPUT_SETTINGS, SETTINGS, textOf, valueOf } from './settings.js';
import { selectedBy, selectionOf, untickedIn, withTicks } from './ticks.js';

export interface Choices {
  /** What each field holds, as it was typed. */
  readonly fields: Readonly<Partial<Record<string, string>>>;
  readonly unticked: readonly Unticked[];
  /** Without one, the suggested preset is in force. */
  readonly preset?: string | undefined;
  /** Options for the analysis that advice has set. They suit one kind of data and one table, and go when either does. */
  readonly advised: CommandOptions;
  /** That kind. A suggested one can change under them, as when an ID is unticked. */
  readonly advisedFor?: string | undefined;
  /** The fields for reading that advice has filled in, each with what it held before. They suit one sheet. */
  readonly beforeAdvice: Readonly<Record<string, string>>;
}

export const NO_CHOICES: Choices = { fields: {}, unticked: [], advised: {}, beforeAdvice: {} };

/** A fixed seed, so that the same file and choices give the same answer. */
const SEED = 1;

/** From this many cells a count takes seconds on one thread, and `fast` is used. */
const LARGE_TABLE = 1_000_000;

const without = <T>(options: Readonly<Record<string, T>>, name: string): Record<string, T> =>
  Object.fromEntries(Object.entries(options).filter(([own]) => own !== name));

const presetOf = ({ preset }: Choices, preview?: Preview): string | undefined => preset ?? preview?.suggestedPreset;

export const adviceInForce = (choices: Choices, preview?: Preview): CommandOptions =>
  choices.advisedFor === presetOf(choices, preview) ? choices.advised : {};

/** Gives these fields back what they held before any advice filled them in. */
function withoutAdviceIn(choices: Choices, names: readonly string[]): Choices {
  const fields = { ...choices.fields };
  for (const name of names) fields[name] = choices.beforeAdvice[name] ?? fields[name];
  return { ...choices, fields, beforeAdvice: names.reduce(without, choices.beforeAdvice) };
}

/** Of the advice on reading, only logarithms depend on the kind of data. */
export const withPreset = (choices: Choices, preset: string): Choices => ({
  ...withoutAdviceIn(choices, ['log']),
  preset,
  advised: {},
});

export function withField(choices: Choices, name: string, text: string): Choices {
  const isOtherData = name === 'sheet' || name === 'layer';
  const { fields, beforeAdvice } = withoutAdviceIn(choices, isOtherData ? Object.keys(choices.beforeAdvice) : []);
  return {
    ...choices,
    fields: { ...fields, [name]: text },
    advised: isOtherData || name === 'transpose' ? {} : without(choices.advised, name),
    beforeAdvice: without(beforeAdvice, name),
  };
}

function withAdvisedField(choices: Choices, name: string, text: string): Choices {
  const next = withField(choices, name, text);
  const before = choices.beforeAdvice[name] ?? choices.fields[name] ?? '';
  return name === 'sheet' ? next : { ...next, beforeAdvice: { ...next.beforeAdvice, [name]: before } };
}

/** All that decides the preview goes back to the `earlier` choices. The other fields stay. */
export function withPreviewOf(choices: Choices, earlier: Choices): Choices {
  const reading = READ_OPTIONS.map((name) => [name, earlier.fields[name]] as const);
  return { ...earlier, fields: { ...choices.fields, ...Object.fromEntries(reading) } };
}

/** Columns that advice leaves out are unticked, and what it says about reading goes into the fields. */
export function withAdvice(choices: Choices, preview: Preview | undefined, changes: CommandOptions): Choices {
  let next = choices;
  const add = (name: string, item: string): void => {
    const columns = name === 'exclude' && preview && selectedBy(preview, item);
    next = columns
      ? { ...next, unticked: withTicks(preview, next.unticked, columns, false) }
      : withAdvisedField(next, name, [next.fields[name]?.trim() || [], item].flat().join('; '));
  };
  const { preset } = changes;
  const isPresetChosen = typeof preset === 'string' && preset !== 'none';
  if (isPresetChosen) next = { ...next, preset, advised: {} };
  const advised: Record<string, CommandOptions[string]> = {};
  for (const [name, value] of Object.entries(isPresetChosen ? without(changes, 'preset') : changes)) {
    const kind = SETTINGS[name]?.kind;
    if (kind === 'list' || kind === 'codes') listOf(value).forEach((item) => add(name, item));
    else if (READ_OPTIONS.includes(name)) next = withAdvisedField(next, name, textOf(name, value));
    // Advice to go back to a default empties the field.
    else if (value === undefined && name in SETTINGS) next = withField(next, name, '');
    else advised[name] = value;
  }
  return { ...next, advised: { ...adviceInForce(next, preview), ...advised }, advisedFor: presetOf(next, preview) };
}

/** The fields that are filled in. */
export const fieldOptions = ({ fields }: Choices): CommandOptions =>
  Object.fromEntries(
    Object.entries(SETTINGS).flatMap(([name, setting]) => {
      const value = valueOf(setting!, fields[name] ?? '');
      return value === undefined ? [] : [[name, value]];
    }),
  );

export const readingOptions = (options: CommandOptions): CommandOptions =>
  Object.fromEntries(Object.entries(options).filter(([name]) => READ_OPTIONS.includes(name)));

export const analysisOptions = (options: CommandOptions): CommandOptions =>
  Object.fromEntries(
    Object.entries(options).filter(
      ([name, value]) =>
        value !== undefined && !READ_OPTIONS.includes(name) && (name === 'components' || !(name in OUTPUT_SETTINGS)),
    ),
  );

/** The run, as the command line takes it. */
export function optionsOf(choices: Choices, { preview, sheets = [] }: Look = {}): CommandOptions {
  const given = fieldOptions(choices);
  if (!preview) return given;
  const preset = presetOf(choices, preview);
  const exclude = [...listOf(given.exclude), ...selectionOf(preview, untickedIn(preview, choices.unticked))];
  // The questionnaire preset compares pairwise, to which `fast` makes no difference.
  const fast = given.fast ?? (preview.rows * preview.columns >= LARGE_TABLE && preset !== 'questionnaire');
  return {
    preset,
    seed: SEED,
    ...given,
    ...adviceInForce(choices, preview),
    // Left to guess, the reader would look for the unticked columns on a cover sheet.
    sheet: given.sheet ?? (sheets.length > 1 ? preview.sheet : undefined),
    exclude: exclude.length > 0 ? exclude : undefined,
    fast: fast || undefined,
    colorBy: preview.colourings.find(([own]) => own === given.colorBy)?.[0],
  };
}
