import { type Command, Option } from 'commander';
import type { DenseMatrix } from '../../../types/index.js';
import { describe, failure, FlipPAError, invalidInput, invalidOption } from '../../core/errors.js';
import { toDense, toSource } from '../../core/input/source.js';
import { cellAt, text } from '../../core/support/message.js';
import { counted, listSome } from '../../core/support/phrases.js';
import type { Notice } from '../../present/advice/advise.js';
import { forCommandLine } from '../../present/messages.js';
import { pick, splitFileAndName } from './parse.js';
import { type Input, loadInput, type ReadingFlags } from './reading.js';

export interface WeightFlags extends ReadingFlags {
  weights?: string;
  errors?: string;
}

export interface Weights {
  matrix: DenseMatrix;
  /** Such as "Errors: sigma.csv". */
  description: string;
  warnings: Notice[];
}

export function addWeightFlags(command: Command): Command {
  return command
    .optionsGroup("Known errors (a file like the data's, or FILE:name for an array, a layer or a sheet):")
    .option('--errors <file>', "each cell's standard deviation")
    .addOption(
      new Option('--weights <file>', "1 ÷ each cell's variance; 0 if it was not observed").conflicts('errors'),
    );
}

export const weightFiles = ({ weights, errors }: WeightFlags): string[] =>
  [weights ?? errors ?? []].flat().map((word) => splitFileAndName(word).path);

const ANY_FORMAT = ['transpose', 'memoryLimit', 'unpackLimit'] as const;
const LAYOUT = [
  'encoding',
  'delimiter',
  'decimal',
  'comment',
  'header',
  'skip',
  'skipFooter',
  'missingValues',
] as const;
const SELECTION = ['rowNames', 'columns', 'exclude', 'excludeRows'] as const;

type Side = 'row' | 'column';

const namesOn = (side: Side, { matrix, origin }: Input): readonly string[] | null | undefined =>
  side === 'row' ? (matrix.rowNames ?? origin.rowIds?.at(-1)?.values) : matrix.columnNames;

/** The file's place of each of the data's rows or columns: by name, or in order if the two share no name. */
function matchSide(side: Side, data: Input, file: Input, warnings: Notice[]): number[] {
  const [wanted, own] = [namesOn(side, data), namesOn(side, file)];
  const [needed, count] = [data, file].map(({ matrix }) => (side === 'row' ? matrix.rows : matrix.columns));
  const subject = JSON.stringify(file.name);
  const inOrder = [...Array(needed).keys()];
  if (wanted && own) {
    if (needed === count && wanted.every((name, k) => name === own[k])) return inOrder;
    const places = new Map<string, number[]>();
    own.forEach((name, k) => places.get(name)?.push(k) ?? places.set(name, [k]));
    const absent = wanted.filter((name) => !places.has(name));
    if (absent.length === 0) {
      const seen = new Set<string>();
      const repeated = wanted.find((name) => places.get(name)!.length > 1 || seen.size === seen.add(name).size);
      if (repeated === undefined) return wanted.map((name) => places.get(name)![0]);
      throw invalidInput(
        `Several ${side}s are named ${describe(repeated)}, so those of ${subject} cannot be matched to the data's. Give both files the same ${side}s in the same order.`,
      );
    }
    if (absent.length < needed) {
      throw invalidInput(
        `${subject} lacks ${absent.length} of the data's ${counted(needed, side)}: ${listSome(absent.map(describe))}. Add them, or leave them out of the data.`,
      );
    }
    const message = `The ${side}s of ${subject} have other names than the data's (${describe(own[0])} for ${describe(wanted[0])}), so they were taken in order.`;
    warnings.push({ code: 'WEIGHTS_IN_ORDER', message });
  }
  if (needed === count) return inOrder;
  throw invalidInput(
    `${subject} is ${file.matrix.rows}×${file.matrix.columns}, and the data are ${data.matrix.rows}×${data.matrix.columns}. Give it the data's layout, with a number for each cell.`,
  );
}

/**
 * Reads the file with the data's flags. It may lack a column that they name, or have a format that they do not apply
 * to, so fewer of them are tried in turn.
 */
async function loadLike(word: string, flags: WeightFlags): Promise<Input> {
  const { path, name } = splitFileAndName(word);
  const part = /\.xls[xm]$/i.test(path) ? { sheet: name } : { layer: name };
  const attempt = ([more, ...fewer]: (readonly (keyof ReadingFlags)[])[]): Promise<Input> =>
    loadInput(path, { ...pick(flags, [...ANY_FORMAT, ...more]), ...part }).catch((error: unknown) => {
      if (!(error instanceof FlipPAError)) throw error;
      const isOption = error.code === 'INVALID_OPTION';
      if (isOption && fewer.length > 0) return attempt(fewer);
      const words = forCommandLine(error).replace(/--(layer|sheet)\b/g, 'the name in FILE:name');
      throw failure(error.code, `${isOption ? `In ${JSON.stringify(path)}: ` : ''}${words}`);
    });
  const file = await attempt([[...LAYOUT, ...SELECTION], LAYOUT, []]);
  // A guess would most often take the data for their own errors.
  if (file.matrix.warnings.some(({ code }) => code === 'GUESSED_SHEET' || code === 'GUESSED_ARRAY'))
    throw invalidInput(
      `${JSON.stringify(path)} holds several tables. Name that of the errors or weights, as FILE:name.`,
    );
  return { ...file, name: word };
}

function faultOf(value: number, weight: number, areErrors: boolean): string | undefined {
  if (!areErrors) return value < 0 || value === Infinity ? 'A weight must be finite, and 0 or more.' : undefined;
  if (value < 0)
    return 'A standard deviation cannot be negative. If that is a code for "unknown", add --missing-values.';
  return weight === Infinity
    ? 'That would give the cell an infinite weight. Give its real error, or leave it empty if it was not observed.'
    : undefined;
}

export async function resolveWeights(flags: WeightFlags, data: Input): Promise<Weights | undefined> {
  const word = flags.weights ?? flags.errors;
  if (word === undefined) return undefined;
  const areErrors = flags.errors !== undefined;
  if (flags.log)
    throw invalidOption('--log would change the data and not their errors. Convert both, and leave it out.');
  if (word === data.path)
    throw invalidOption(
      `${JSON.stringify(word)} is the data's own file. Name a sheet, a layer or an array of it, as FILE:name.`,
    );
  const file = await loadLike(word, flags);
  const warnings: Notice[] = [];
  const [rows, columns] = (['row', 'column'] as const).map((side) => matchSide(side, data, file, warnings));
  const [cells, given] = [data, file].map(({ matrix }) => toDense(toSource(matrix)).data);
  const weights = new Float64Array(cells.length);
  const placeOf = (i: number, j: number): string =>
    forCommandLine(invalidInput(text`${cellAt(rows[i], columns[j])}`), file);
  const unknown = { count: 0, first: '' };
  cells.forEach((cell, k) => {
    // What the file says of a missing cell does not matter, and is often 0.
    if (Number.isNaN(cell)) return;
    const [i, j] = [Math.floor(k / columns.length), k % columns.length];
    const value = given[rows[i] * file.matrix.columns + columns[j]];
    if (Number.isNaN(value) && unknown.count++ === 0) unknown.first = placeOf(i, j);
    weights[k] = (areErrors ? value ** -2 : value) || 0;
    const fault = faultOf(value, weights[k], areErrors);
    if (fault) throw invalidInput(`In ${JSON.stringify(word)}: Found ${value} at ${placeOf(i, j)}. ${fault}`);
  });
  if (unknown.count > 0) {
    const message = `${JSON.stringify(word)} has no value for ${counted(unknown.count, 'cell')} that the data have, first at ${unknown.first}. Such cells were taken as not observed.`;
    warnings.push({ code: 'WEIGHTS_MISSING', message });
  }
  return {
    matrix: { data: weights, rows: rows.length, columns: columns.length },
    description: `${areErrors ? 'Errors' : 'Weights'}: ${word}`,
    warnings,
  };
}
