import { invalidInput } from '../../../core/errors.js';
import type { Context } from '../../context.js';
import { counted } from '../../../core/support/phrases.js';
import { type Dialect, filledCells, filledLength, type Layout, ownText, type Row } from '../row.js';

const isVersion = (row: Row): boolean =>
  filledLength(row) === 1 && /^#1\.[23]$/.test(`${row.comment ? '#' : ''}${row.cells[0]}`);

/**
 * GCT starts with its version, a line of sizes, and the header. Version 1.2 has one column that describes the rows.
 * Version 1.3 gives the number of such columns, and of the rows that describe the columns, as two more sizes.
 */
export function gctLayout(sample: readonly Row[], dialect: Dialect, { options, warn }: Context): Layout | undefined {
  const [version, sizeRow, header, ...rest] = sample;
  if (sample.length < 3 || options.header === false || !isVersion(version)) return undefined;
  const sizes = filledCells(sizeRow).map(Number);
  if (![2, 4].includes(sizes.length) || !sizes.every((size) => Number.isInteger(size) && size >= 0)) return undefined;

  const names = header.cells.slice(0, filledLength(header)).map(ownText);
  // Some writers of version 1.2 leave out the descriptions.
  const [declaredRows, columns, detailColumns = Number(names.length !== columns + 1), detailRows = 0] = sizes;
  if (sizes.length === 4 && names.length !== 1 + detailColumns + columns) {
    throw invalidInput(
      `The sizes in ${dialect.unit} ${sizeRow.line} of the GCT file make ${1 + detailColumns + columns} columns, but ` +
        `its header has ${names.length}. Correct the sizes, or export the file again.`,
    );
  }
  if (detailRows > 0) {
    warn(
      'LINES_SKIPPED',
      `Skipped ${counted(detailRows, dialect.unit)} below the header, where the GCT file describes its columns.`,
    );
  }
  return {
    names,
    headerLine: header.line,
    width: names.length,
    required: dialect.sparseRows ? 0 : names.length,
    body: rest.slice(detailRows),
    rowsToSkip: Math.max(0, detailRows - rest.length),
    declaredRows,
    known: { name: 'GCT', rowNames: 0, isDetail: (j) => j <= detailColumns, details: "GCT's description of each row" },
  };
}
