import { describe } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import type { Values } from '../../table/descriptions.js';
import { Bytes, chunksBetween, latin1 } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import { BYTES_PER_TEXT, checkMemory } from '../../bytes/limits.js';
import { NumberStore } from '../../table/store.js';
import { TypedTable } from '../../table/typed-table.js';
import { forEachCase, unpackBlocks } from './cases.js';
import { readDictionary } from './dictionary.js';
import { damaged, FieldReader } from './fields.js';
import { type Variable, variablesOf } from './variables.js';

/** A column whose every value has a label of its own is one of categories. */
function asAnnotation({ kind, labels }: Variable, cells: (number | string | null)[]): Values {
  if (kind !== 'numbers') return cells as (string | null)[];
  const codes = [...new Set(cells as number[])].filter((code) => !Number.isNaN(code));
  const names = new Set(codes.map((code) => labels.get(code) || undefined));
  const isCategorical = codes.length > 0 && names.size === codes.length && !names.has(undefined);
  return isCategorical ? cells.map((code) => labels.get(code as number) ?? null) : Float64Array.from(cells as number[]);
}

function warnOfDeclarations(
  variables: Variable[],
  weightSlot: number,
  used: string[],
  { options, warn }: Context,
): void {
  const weight = variables.find(({ slot }) => slot === weightSlot);
  if (weight) {
    const remedy = text` Leave that column out with ${option('exclude', weight.name)}.`;
    warn(
      'WEIGHTS_IGNORED',
      text`SPSS weights the cases by ${describe(weight.name)}, but here each row counts once.${used.includes(weight.name) ? remedy : ''}`,
    );
  }
  const periods = variables.filter(
    ({ name, isPeriod }) => isPeriod && used.includes(name) && !options.columns?.includes(name),
  );
  if (periods.length === 0) return;
  const names = periods.slice(0, 5).map(({ name }) => name);
  warn(
    'POSSIBLE_ID',
    text`SPSS shows ${names.map(describe).join(', ')} as a month, quarter or week, but it was read as data, in seconds.
      To leave it out, use ${option('exclude', names.join(','))}.`,
  );
}

/** An SPSS .sav or .zsav file. */
export async function readSav(stream: Bytes, context: Context): Promise<Contents> {
  const { options } = context;
  // A .zsav file lists its blocks at its end.
  const file = latin1(await stream.peek(4)) === '$FL3' ? await stream.randomAccess(options) : undefined;
  const bytes = file ? new Bytes(chunksBetween(file, 0, file.size), { file }) : stream;
  const fields = new FieldReader(bytes, options);
  const dictionary = await readDictionary(fields);
  if ((dictionary.compression === 'zlib') !== (file !== undefined)) throw damaged('its header makes no sense');
  const variables = variablesOf(dictionary, options.encoding);
  const table = new TypedTable(variables, context);

  const numeric = table.numeric.map((j) => variables[j]);
  const beside = table.beside.map((j) => ({ j, variable: variables[j], cells: [] as (number | string | null)[] }));
  const check = (rows: number): void =>
    checkMemory(rows * (8 * numeric.length + BYTES_PER_TEXT * beside.length), `The table of ${rows} rows`, options);
  check(dictionary.cases ?? 0);
  const store = new NumberStore(() => {});
  let rows = 0;
  const source = file ? new Bytes(unpackBlocks(file, fields.position, dictionary.little, options)) : bytes;
  try {
    await forEachCase(source, dictionary, (slots) => {
      if (dictionary.cases === undefined) check(rows + 1);
      rows++;
      for (const variable of numeric) store.push(variable.numberIn(slots));
      for (const { variable, cells } of beside) {
        cells.push(variable.kind === 'numbers' ? variable.numberIn(slots) : variable.textIn(slots));
      }
    });
  } finally {
    if (file) await source.close();
  }

  const data = new Float64Array(store.length);
  let filled = 0;
  store.drain((values) => data.set(values, (filled += values.length) - values.length));
  const columns = new Map(beside.map(({ j, variable, cells }) => [j, asAnnotation(variable, cells)]));
  const contents = await table.finish(data, rows, columns, ['SPSS']);
  warnOfDeclarations(
    variables,
    dictionary.weightSlot,
    contents.kept!.map((j) => variables[j].name),
    context,
  );
  return contents;
}
