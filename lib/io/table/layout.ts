import { describe } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { recogniseProgram } from '../../core/input/tables/programs.js';
import { continuesHeader, countTitles, isHeader, mostDistinct } from './header.js';
import { refuseTriangle } from './layouts/correlation-triangle.js';
import { gctLayout } from './layouts/gct.js';
import {
  commentedHeader,
  countCodeRows,
  countQualtricsHeaders,
  namesIn,
  namesIndex,
  sizedLayout,
} from './layouts/headers.js';
import { spectraColumns } from './layouts/spectra.js';
import { NoNumbersError } from './no-numbers.js';
import { type Dialect, filledCells, type Layout, linesOf, type Row } from './row.js';
import { TopRows } from './top-rows.js';

/** The row with the column names, and the index of the first row of data. */
function findHeader(top: TopRows, context: Context): { header?: Row; end: number } {
  const { rows, dialect, options } = top;
  const guessing = options.skip === undefined && !dialect.exact;
  const start = guessing ? countTitles(top) : 0;
  if (!(options.header ?? isHeader(top, start, context)))
    return { header: commentedHeader(top, rows[start]), end: start };

  const known = countQualtricsHeaders(rows.slice(start));
  if (known) return { header: rows[start], end: start + known };
  let end = start + 1;
  if (!guessing) return { header: rows[start], end };
  while (end < rows.length && continuesHeader(top, rows[end])) end++;
  if (end < rows.length - 1 && namesIndex(top, rows[end], rows[end - 1])) end++;
  return { header: mostDistinct(rows.slice(start, end)), end: end + countCodeRows(rows.slice(end)) };
}

function reportSkipped(top: TopRows, skipped: Row[], { warn }: Context): void {
  if (skipped.length === 0) return;
  const last = skipped[skipped.length - 1];
  const below = top.rows.filter(({ line }) => line > last.line);
  const couldBeOneColumn = last.cells.length === 1 && below.every((row) => /^-?\d+(?:,\d+)?$/.test(row.text ?? ''));
  const hint = couldBeOneColumn ? text`; if it is one column with decimal commas, use ${option('decimal', ',')}` : '';
  warn(
    'LINES_SKIPPED',
    text`Skipped ${linesOf(skipped, top.dialect.unit)} above the data, starting ${describe(filledCells(skipped[0])[0])}.
      If the table starts elsewhere, set ${option('skip')}${hint}.`,
  );
}

function guessLayout(top: TopRows, context: Context): Layout {
  const { sample, rows, profile, dialect } = top;
  const { header, end } = findHeader(top, context);
  if (end === rows.length) throw new NoNumbersError(dialect, rows[end - 1].cells);
  const skipped = rows.slice(0, end).filter((row) => row !== header);
  reportSkipped(top, skipped, context);

  const names = header && namesIn(top, header, rows.slice(end));
  const named = (names?.findLastIndex(Boolean) ?? -1) + 1;
  const lastAbove = rows[end - 1]?.line ?? rows[0].line - 1;
  return {
    names,
    headerLine: header?.line,
    width: Math.max(profile.length, named),
    required: dialect.sparseRows ? 0 : Math.max(profile.width, named),
    body: sample.filter(({ line }) => line > lastAbove),
  };
}

/** Finds, in the first rows of a file, where the titles end and the header and the data start. */
export function findLayout(sample: Row[], dialect: Dialect, context: Context): Layout {
  const { header, skip, transpose = false } = context.options;
  const isGuessing = header === undefined && skip === undefined && !dialect.exact;
  const declared = gctLayout(sample, dialect, context) ?? (isGuessing ? sizedLayout(sample) : undefined);
  if (declared) return declared;
  refuseTriangle(sample, dialect);
  const { names } = dialect;
  const layout: Layout = names
    ? { names, width: names.length, required: names.length, body: sample }
    : guessLayout(new TopRows(sample, dialect, context.options), context);
  const rows = layout.body.filter((row) => !row.comment);
  return { ...layout, known: recogniseProgram(layout.names) ?? spectraColumns(layout.names, rows, transpose) };
}
