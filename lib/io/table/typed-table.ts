import { invalidInput, invalidOption } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import { parseEitherWay } from '../../core/support/parse-number.js';
import { asTexts, namedOrigin, RowDescriptions, type Values } from '../formats/annotations.js';
import type { Contents } from '../contents.js';
import type { Context } from '../context.js';
import { FileColumns } from './select.js';
import { columnsNamed } from './column-phrases.js';
import { inspectTable } from './inspect.js';

/** A column whose type the file declares. */
export interface Field {
  name: string;
  /** Any kind but `'numbers'` is the reason for setting it aside. Lists and binary data cannot be read at all. */
  kind: 'numbers' | 'text' | 'dates' | 'true or false' | 'lists' | 'binary data';
  /** The file says that it names the rows. */
  isIndex?: boolean;
}

const isReadable = ({ kind }: Field): boolean => kind !== 'lists' && kind !== 'binary data';

/** Decides what to read of a table with declared types, such as an SPSS or Parquet file, and makes the result of it. */
export class TypedTable {
  readonly file: FileColumns;
  /** The columns to read into the matrix. */
  readonly numeric: number[];
  /** The columns to read beside it. */
  readonly beside: number[];
  private readonly descriptions: RowDescriptions;
  private readonly chosen: Uint8Array;
  /** The column that names the rows if its cells turn out to be distinct. */
  private readonly likelyNames?: number;

  constructor(
    private readonly fields: readonly Field[],
    private readonly context: Context,
  ) {
    const { options } = context;
    if (fields.length === 0) throw invalidInput('The file has no columns. Save it again with its data.');
    const names = fields.map(({ name }) => name);
    const file = (this.file = new FileColumns(fields.length, names));
    const chosen = (this.chosen = file.choose(options));
    this.descriptions = new RowDescriptions(file, options);
    const described = this.descriptions.columns;
    for (const j of described) chosen[j] = 0;

    const unfit = fields.findIndex((field, j) =>
      described.includes(j) ? !isReadable(field) : chosen[j] > 1 && field.kind !== 'numbers',
    );
    if (unfit >= 0) {
      const remedy = described.includes(unfit) ? 'Name another' : text`Take it out of ${option('columns')}`;
      throw invalidOption(text`Column ${file.label(unfit)} holds ${fields[unfit].kind}, not numbers. ${remedy}.`);
    }
    const index = fields.findIndex((field) => field.isIndex && isReadable(field));
    const likely = index < 0 && fields[0].kind === 'text' ? 0 : index;
    if (options.rowNames === undefined && chosen[likely] === 1) this.likelyNames = likely;
    const isData = (j: number): boolean => chosen[j] > (fields[j].isIndex && options.rowNames !== false ? 1 : 0);
    this.numeric = [...fields.keys()].filter((j) => isData(j) && fields[j].kind === 'numbers');
    this.beside = [...new Set([described, this.likelyNames ?? []].flat())];
    if (this.numeric.length === 0 && !options.annotationColumns) throw this.noNumbers();
  }

  /** `data` holds the `numeric` columns row by row, and `beside` the others that were asked for. */
  async finish(data: Float64Array, rows: number, beside: Map<number, Values>, traits: string[]): Promise<Contents> {
    const { fields, file, chosen, likelyNames, context } = this;
    if (rows === 0) throw invalidInput('The file has no rows. Save it again with its data.');
    for (const values of [data, ...beside.values()]) markMissing(values, context.options.missingValues);
    const { kept, cells } = this.withoutEmptyColumns(data);
    if (kept.length === 0 && !context.options.annotationColumns) throw this.noNumbers();

    const candidates = likelyNames === undefined ? [] : asTexts(beside.get(likelyNames)!);
    const hasNames = likelyNames !== undefined && (fields[likelyNames].isIndex || new Set(candidates).size === rows);
    const ownNames = hasNames ? candidates.map((name) => name ?? '') : undefined;
    const described = await this.descriptions.read((j) => beside.get(j)!, ownNames);

    const isKept = new Set(kept);
    const setAside = fields.flatMap(({ name, kind, isIndex }, j) => {
      if (!chosen[j] || isKept.has(j)) return [];
      const isNames = isIndex || (hasNames && j === likelyNames);
      return { position: j + 1, name, reason: isNames ? 'row names' : kind === 'numbers' ? 'empty' : kind };
    });
    const groups = [...new Set(setAside.map(({ reason }) => reason))].map((why) => {
      const columns = setAside.filter(({ reason }) => reason === why).map(({ position }) => position - 1);
      return `${columnsNamed(file, columns)} as ${why}`;
    });
    if (groups.length > 0) context.warn('COLUMNS_SET_ASIDE', `Set aside ${groups.join('; ')}.`);

    const matrix = { data: cells, rows, columns: kept.length };
    if (kept.length > 0) inspectTable(matrix, file, kept, context);
    const { columnNames, origin } = namedOrigin(traits, file, kept, described.rowNames);
    return { matrix, ...described, columnNames, origin: { ...origin, setAside } };
  }

  /** Works in place, so that the numbers are never held twice. */
  private withoutEmptyColumns(data: Float64Array): { kept: number[]; cells: Float64Array } {
    const { numeric, chosen } = this;
    const isWanted = numeric.map((column, k) => {
      for (let at = k; at < data.length; at += numeric.length) if (!Number.isNaN(data[at])) return true;
      return chosen[column] > 1;
    });
    const kept = numeric.filter((_, k) => isWanted[k]);
    if (kept.length === numeric.length) return { kept, cells: data };
    let to = 0;
    for (let at = 0; at < data.length; at++) if (isWanted[at % numeric.length]) data[to++] = data[at];
    return { kept, cells: data.subarray(0, to) };
  }

  private noNumbers(): Error {
    const kinds = this.fields.flatMap(({ kind }, j) => (this.chosen[j] && kind !== 'numbers' ? kind : []));
    const found = kinds.length > 0 ? `, only ${[...new Set(kinds)].join(' and ')}` : '';
    return invalidInput(`Found no column of numbers in the file${found}. Save the measurements as numeric columns.`);
  }
}

function markMissing(values: Values, missingValues: readonly string[] = []): void {
  if (missingValues.length === 0) return;
  // A column of single precision holds −999.9 only as nearly as it can.
  const numbers = missingValues.map((code) => parseEitherWay(code.trim()) ?? NaN).flatMap((x) => [x, Math.fround(x)]);
  const codes = new Set<unknown>([...missingValues, ...numbers]);
  const missing = Array.isArray(values) ? null : NaN;
  for (let at = 0; at < values.length; at++) if (codes.has(values[at])) values[at] = missing;
}
