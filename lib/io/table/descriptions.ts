import type { AnnotationColumn } from '../../../types/io.js';
import { describe, invalidInput } from '../../core/errors.js';
import type { Contents } from '../context.js';
import type { ReadSettings } from '../options.js';
import type { FileColumns } from './select.js';

export type Values = AnnotationColumn['values'];

export const asTexts = (values: Values): (string | null)[] =>
  Array.isArray(values) ? values : Array.from(values, (value) => (Number.isNaN(value) ? null : String(value)));

/** The columns of a file that the options name for something other than the matrix. */
export class RowDescriptions {
  readonly nameColumn?: number;
  readonly labelColumn?: number;
  readonly annotated: number[];

  constructor(
    private readonly file: FileColumns,
    private readonly options: ReadSettings,
  ) {
    if (options.rowNames) this.nameColumn = file.one(options.rowNames, 'rowNames');
    if (options.labelColumn !== undefined) this.labelColumn = file.one(options.labelColumn, 'labelColumn');
    this.annotated = file.annotated(options);
  }

  get columns(): number[] {
    return [this.nameColumn ?? [], this.labelColumn ?? [], this.annotated].flat();
  }

  /** `ownNames` are the file's names for its rows, under `heading`, which serve unless `rowNames` says otherwise. */
  async read(
    valuesOf: (column: number) => Values | Promise<Values>,
    ownNames?: string[],
    heading = '',
  ): Promise<Pick<Contents, 'rowNames' | 'rowIds' | 'labels' | 'annotations'>> {
    const { file, nameColumn, labelColumn } = this;
    let rowNames = this.options.rowNames === false ? undefined : ownNames;
    if (nameColumn !== undefined) rowNames = asTexts(await valuesOf(nameColumn)).map((name) => name ?? '');
    let labels: string[] | undefined;
    if (labelColumn !== undefined) {
      labels = asTexts(await valuesOf(labelColumn)).map((label, i) => {
        if (label) return label;
        throw invalidInput(
          `The label at ${rowLabel(i, rowNames)}, column ${file.label(labelColumn)} is missing. Give every row a label.`,
        );
      });
    }
    const annotations = [];
    for (const j of this.annotated) annotations.push({ name: file.names?.[j] ?? '', values: await valuesOf(j) });
    const name = nameColumn === undefined ? heading : (file.names?.[nameColumn] ?? '');
    return { rowNames, rowIds: rowNames && [{ name, values: rowNames }], labels, annotations };
  }
}

const rowLabel = (i: number, names?: readonly string[]): string =>
  `row ${i + 1}${names?.[i] ? ` (${describe(names[i])})` : ''}`;

/** The columns that `columns` and `exclude` leave, or nothing if neither is given. */
export function keptColumns(file: FileColumns, { columns, exclude }: ReadSettings): number[] | undefined {
  if (!columns && !exclude) return undefined;
  const chosen = file.choose({ columns, exclude });
  return [...chosen.keys()].filter((j) => chosen[j]);
}

/** For a matrix that has the `kept` columns of a file, or all. */
export function someColumns(
  traits: string[],
  file: FileColumns,
  kept: readonly number[] | undefined,
): Pick<Contents, 'traits' | 'file' | 'kept'> {
  const share = kept && kept.length < file.count ? [`${kept.length} of ${file.count} columns`] : [];
  return { traits: [...traits, ...share], file, kept };
}
