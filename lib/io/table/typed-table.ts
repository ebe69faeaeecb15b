import { invalidInput, invalidOption } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import { parseEitherWay } from '../../core/support/parse-number.js';
import { isNamedLikeId } from '../../core/input/tables/identifiers.js';
import { BESIDE_LIST, itemNames, type ListColumn } from '../../core/input/tables/lists.js';
import { keepInPlace } from '../../core/input/tables/numeric-columns.js';
import { type KnownColumns, recogniseProgram } from '../../core/input/tables/programs.js';
import type { Contents, Context } from '../context.js';
import { identifiesRows } from './beside.js';
import { chooseItems } from './columns.js';
import { asTexts, RowDescriptions, someColumns, type Values } from './descriptions.js';
import { FileColumns } from './select.js';
import { CHOOSE_OTHERS, reportSetAside } from './wording.js';

/** A column whose type the file declares. */
export interface Field {
  name: string;
  /** Any kind but `'numbers'` is the reason for setting it aside. Lists and binary data cannot be read at all. */
  kind: 'numbers' | 'text' | 'dates' | 'true or false' | 'lists' | 'binary data';
  /** The file says that it names the rows. */
  isIndex?: boolean;
  /** The label of each number that has one. */
  labels?: ReadonlyMap<number, string>;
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
  /** A column that was left out, and may identify the rows in the absence of names. */
  private readonly likelyIds?: number;
  private readonly known?: KnownColumns;

  private readonly fields: readonly Field[];

  /** The items of `list` become columns after the file's own. */
  constructor(
    own: readonly Field[],
    private readonly context: Context,
    list?: ListColumn,
  ) {
    const { options } = context;
    const items = list ? itemNames(own[list.column].name, list) : [];
    const fields = (this.fields = [...own, ...items.map((name): Field => ({ name, kind: 'numbers' }))]);
    if (fields.length === 0) throw invalidInput('The file has no columns. Save it again with its data.');
    const names = fields.map(({ name }) => name);
    const file = (this.file = new FileColumns(fields.length, names));
    const chosen = (this.chosen = file.choose(options));
    const hasItems = list && chooseItems(list, chosen, options);
    this.descriptions = new RowDescriptions(file, options);
    const described = this.descriptions.columns;
    for (const j of described) chosen[j] = 0;

    const unfit = fields.findIndex((field, j) =>
      described.includes(j) ? !isReadable(field) || j >= own.length : chosen[j] > 1 && field.kind !== 'numbers',
    );
    if (unfit >= 0) {
      const remedy = described.includes(unfit) ? 'Name another' : text`Take it out of ${option('columns')}`;
      throw invalidOption(text`Column ${file.label(unfit)} holds ${fields[unfit].kind}, not numbers. ${remedy}.`);
    }
    const besideList = { name: 'lists as columns', isDetail: (j: number) => j < own.length, details: BESIDE_LIST };
    if (!options.columns) this.known = hasItems ? besideList : recogniseProgram(names);
    const { known } = this;
    const index = fields.findIndex((field, j) => (field.isIndex || j === known?.rowNames) && isReadable(field));
    const likely = index < 0 && fields[0].kind === 'text' ? 0 : index;
    if (options.rowNames === undefined && chosen[likely] === 1) this.likelyNames = likely;
    // Texts take six times the memory of numbers, which whoever lists `columns` may be trying to save.
    const isAffordable = (field: Field): boolean => (options.columns ? field.kind === 'numbers' : isReadable(field));
    const id = fields.findIndex(
      (field, j) => !chosen[j] && isAffordable(field) && (j === 0 || isNamedLikeId(field.name)),
    );
    if (options.rowNames === undefined && id >= 0) this.likelyIds = id;
    const isData = (j: number): boolean =>
      chosen[j] > ((fields[j].isIndex || j === index) && options.rowNames !== false ? 1 : 0) && !known?.isDetail(j);
    this.numeric = [...fields.keys()].filter((j) => isData(j) && fields[j].kind === 'numbers');
    this.beside = [...new Set([described, this.likelyNames ?? [], this.likelyIds ?? []].flat())];
    if (this.numeric.length === 0 && !options.annotationColumns) throw this.noNumbers();
  }

  /** `data` holds the `numeric` columns row by row, and `beside` the others that were asked for. */
  async finish(data: Float64Array, rows: number, beside: Map<number, Values>, traits: string[]): Promise<Contents> {
    const { fields, file, chosen, likelyNames, likelyIds, known, context } = this;
    if (rows === 0) throw invalidInput('The file has no rows. Save it again with its data.');
    for (const values of [data, ...beside.values()]) markMissing(values, context.options.missingValues);
    const { kept, cells } = this.withoutEmptyColumns(data);
    if (kept.length === 0 && !context.options.annotationColumns) throw this.noNumbers();

    const candidates = likelyNames === undefined ? [] : asTexts(beside.get(likelyNames)!);
    const hasNames = likelyNames !== undefined && (fields[likelyNames].isIndex || new Set(candidates).size === rows);
    const ownNames = hasNames ? candidates.map((name) => name ?? '') : undefined;
    const described = await this.descriptions.read((j) => beside.get(j)!, ownNames, fields[likelyNames ?? 0].name);

    const ids = likelyIds === undefined ? [] : asTexts(beside.get(likelyIds)!).map((id) => id ?? '');
    if (identifiesRows(undefined, true, ids)) described.rowIds ??= [{ name: fields[likelyIds!].name, values: ids }];

    const isKept = new Set(kept);
    const reasons = new Map<number, string>();
    fields.forEach(({ kind, isIndex }, j) => {
      if (!chosen[j] || isKept.has(j)) return;
      const isNames = isIndex || (hasNames && j === likelyNames);
      reasons.set(j, isNames ? 'row names' : known?.isDetail(j) ? known.details : kind === 'numbers' ? 'empty' : kind);
    });
    return {
      matrix: { data: cells, rows, columns: kept.length },
      ...described,
      ...someColumns(known ? [...traits, known.name] : traits, file, kept),
      valueLabels: new Map(fields.flatMap(({ labels }, j) => (labels ? [[j, labels]] : []))),
      setAside: reportSetAside(file, reasons, context, known ? CHOOSE_OTHERS : ''),
    };
  }

  /** Works in place, so that the numbers are never held twice. */
  private withoutEmptyColumns(data: Float64Array): { kept: number[]; cells: Float64Array } {
    const { numeric, chosen } = this;
    const isWanted = numeric.map((column, k) => {
      for (let at = k; at < data.length; at += numeric.length) if (!Number.isNaN(data[at])) return true;
      return chosen[column] > 1;
    });
    return { kept: numeric.filter((_, k) => isWanted[k]), cells: keepInPlace(data, isWanted) };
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
