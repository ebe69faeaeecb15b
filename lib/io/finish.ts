// The steps that every format shares, in order: leave out rows, mark codes, inspect, take logarithms, transpose.
import type { DenseMatrix } from '../../types/index.js';
import type { FileFormat } from '../../types/io.js';
import { describe, invalidInput, invalidOption } from '../core/errors.js';
import { findIdentifiers } from '../core/input/tables/identifiers.js';
import { warnOfIdentifiers, warnOfValues } from '../core/input/tables/inspect.js';
import { option, text } from '../core/support/message.js';
import { counted } from '../core/support/phrases.js';
import { checkMemory } from './bytes/limits.js';
import type { Contents, Context, Origin, Reading } from './context.js';
import { FORMATS_OF_OPTION, type ReadSettings, splitMissingIn } from './options.js';
import { forEachEntry, isGenotypes, keepRows, transpose } from './reshape.js';
import { ExcludedRows, rowSelectors } from './table/select.js';
import { findUnlikeSamples } from './table/unlike-samples.js';
import { declareCodes, wordingFor } from './table/wording.js';

/** The formats in which any number may be an ID. */
const TABLES = FORMATS_OF_OPTION.missingValues;

const idsOf = ({ rowNames, rowIds }: Contents): string[] | undefined => rowNames ?? rowIds?.at(-1)?.values;

function withoutRows(contents: Contents, options: ReadSettings): Contents {
  const { matrix, rowNames, labels, annotations, rowIds, traits } = contents;
  if (contents.lines || !options.excludeRows) return contents;
  const names = idsOf(contents);
  const excluded = new ExcludedRows(options.excludeRows, 'row', names ?? []);
  const rows = Array.from({ length: matrix.rows }, (_, i) => i).filter((i) => !excluded.has(i + 1, names?.[i]));
  excluded.finish(rows.length);
  const pick = <T>(values: ArrayLike<T>): T[] => rows.map((i) => values[i]);
  return {
    ...contents,
    matrix: keepRows(matrix, rows),
    lines: { unit: 'row', numberOf: (i) => rows[i] + 1 },
    traits: [...traits, ...excluded.traits],
    rowNames: rowNames && pick(rowNames),
    labels: labels && pick(labels),
    rowIds: rowIds?.map(({ name, values }) => ({ name, values: pick(values) })),
    annotations: annotations?.map(({ name, values }) => ({
      name,
      values: Array.isArray(values) ? pick(values) : Float64Array.from(pick(values)),
    })),
  };
}

function markCodes({ matrix, file, kept, annotations = [] }: Contents, options: ReadSettings): void {
  if (!options.missingIn || !('data' in matrix)) return;
  for (const { columns, code } of options.missingIn.map(splitMissingIn)) {
    const named = new Set(file.all([columns], 'missingIn'));
    // A column of single precision holds −999.9 only as nearly as it can.
    const mark = (values: { [index: number]: unknown; length: number }, start: number, step: number): void => {
      for (let at = start; at < values.length; at += step)
        if (values[at] === code || values[at] === Math.fround(code)) values[at] = NaN;
    };
    for (let j = 0; j < matrix.columns; j++) if (named.has(kept?.[j] ?? j)) mark(matrix.data, j, matrix.columns);
    file.annotated(options).forEach((column, k) => named.has(column) && mark(annotations[k].values, 0, 1));
  }
}

function inspect(contents: Contents, format: FileFormat, context: Context): void {
  const { matrix, file } = contents;
  const { options } = context;
  const isTable = TABLES.includes(format);
  const isArray = ['npy', 'npz', 'mtx'].includes(format);
  if (!(isTable || isArray) || 'indptr' in matrix || isGenotypes(matrix) || matrix.columns === 0) return;
  const kept = contents.kept ?? Array.from({ length: matrix.columns }, (_, j) => j);
  const wording = wordingFor(file, context);
  const chosen = file.choose(options);
  const undemanded = (columns: number[]): number[] => columns.filter((column) => chosen[column] < 2);
  const identifiers = isTable ? undemanded(findIdentifiers(matrix, kept, file.names)) : [];
  warnOfIdentifiers(identifiers, wording);
  const numbers = { ...contents, matrix, kept };
  warnOfValues(numbers, isTable ? { ...wording, declareCodes: declareCodes(numbers, identifiers, options) } : wording);

  if (!options.transpose) return;
  const unlike = undemanded(findUnlikeSamples(matrix).map((j) => kept[j])).filter((j) => !identifiers.includes(j));
  if (unlike.length === 0) return;
  context.warn(
    'UNLIKE_SAMPLES',
    text`Transposing makes a sample of each column, but the numbers in ${wording.columns(unlike)} are unlike all the
      others. If they describe the rows, as a length or a position does, ${wording.leaveOut(unlike)}.`,
  );
}

function logarithms({ matrix }: Contents, origin: Origin, { options, warn }: Context): DenseMatrix {
  const { rows, columns } = matrix;
  if (isGenotypes(matrix)) throw invalidOption(text`${option('log')} does not apply to genotypes. Leave it out.`);
  if ('indptr' in matrix) checkMemory(8 * rows * columns, `The matrix of logarithms, ${rows}×${columns},`, options);
  const data = 'data' in matrix ? matrix.data : new Float64Array(rows * columns);
  if ('indptr' in matrix) forEachEntry(matrix, (i, j, value) => (data[i * columns + j] += value));
  let zeros = 0;
  for (let at = 0; at < data.length; at++) {
    if (data[at] < 0) {
      throw invalidInput(
        text`Found ${data[at]} at ${origin.row(Math.floor(at / columns))}, ${origin.column(at % columns)}, which has no
          logarithm. If the values are logarithms already, leave out ${option('log')}; if that one means "missing", list
          it in ${option('missingValues')}.`,
      );
    }
    if (data[at] === 0) zeros++;
    data[at] = data[at] === 0 ? NaN : Math.log2(data[at]);
  }
  if (zeros > 0) {
    warn('ZEROS_MISSING', `Zero has no logarithm, so ${counted(zeros, 'cell')} of ${data.length} became missing.`);
  }
  return { data, rows, columns };
}

function originOf(contents: Contents, format: FileFormat): Origin {
  const { file, kept, lines, traits, setAside, rowIds, counts, countsIn, annotationNames, sheet } = contents;
  const names = idsOf(contents);
  const numberOf = lines?.numberOf ?? ((i: number) => i + 1);
  const selectorOf = rowSelectors(names);
  return {
    ...{ format, traits, setAside, rowIds, counts, countsIn, annotationNames, sheet, companions: [] },
    row: (i) => `${lines?.unit ?? 'row'} ${numberOf(i)}${names?.[i] ? ` (${describe(names[i])})` : ''}`,
    column: (j) => `column ${file.label(kept?.[j] ?? j)}`,
    rowSelector: (i) => ({ option: 'excludeRows', value: selectorOf(i, numberOf(i)) }),
    columnSelector: (j) => ({ option: 'exclude', value: file.selector(kept?.[j] ?? j) }),
  };
}

/** The caller adds the warnings and the companion files. */
export function finishReading(read: Contents, format: FileFormat, context: Context): Reading {
  const { options } = context;
  const contents = withoutRows(read, options);
  markCodes(contents, options);
  inspect(contents, format, context);

  const { file, kept, rowNames = null, labels = null, annotations = [], setAside = [] } = contents;
  const { names } = file;
  const origin = originOf(contents, format);
  const emptyColumns = options.transpose
    ? []
    : setAside.flatMap(({ name, reason }) => (name && reason === 'empty' ? name : []));
  const reading: Reading = {
    matrix: {
      ...(options.log ? logarithms(contents, origin, context) : contents.matrix),
      rowNames,
      columnNames: names ? (kept?.map((j) => names[j] ?? '') ?? [...names]) : null,
      labels,
      ...(options.annotationColumns && { annotations }),
      ...(emptyColumns.length > 0 && { emptyColumns }),
      warnings: [],
    },
    origin: options.log ? { ...origin, traits: [...origin.traits, 'log2'], counts: undefined } : origin,
  };
  return options.transpose ? transpose(reading) : reading;
}
