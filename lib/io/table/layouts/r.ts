import { invalidInput } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import { couldNameRows } from '../numeric-header.js';
import { ownText, type Row } from '../row.js';
import type { TopRows } from '../top-rows.js';

/** A name for each column. R's write.table leaves out the one above the row names. */
export function namesIn({ profile, options }: TopRows, header: Row, body: Row[]): string[] {
  const names = header.cells.map(ownText);
  if (!profile.isOneShort(header)) return names;
  const usual = body.filter((row) => profile.fits(row));
  if (options.rowNames !== undefined || couldNameRows(usual, profile)) return ['', ...names];
  throw invalidInput(
    text`The header on line ${header.line} has one name fewer than the rows have cells, and the first column does not
      look like row names. Add the name, or use ${option('rowNames', '1')}; if that line is a title, use
      ${option('skip', header.line)}.`,
  );
}
