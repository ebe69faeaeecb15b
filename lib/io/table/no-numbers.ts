import { FlipPAError } from '../../core/errors.js';
import { wordsRemedy } from '../../core/input/tables/judge.js';
import { attachParts, type Message, option, placeOf, text } from '../../core/support/message.js';
import type { Cell, Dialect } from './row.js';

function causeOf(cells: readonly Cell[], answers?: string): string | undefined {
  if (cells.some((cell) => /(?:^|[,;|])(?:true|false)(?:$|[,;| \t])/i.test(String(cell)))) {
    return 'TRUE and FALSE count as text: to analyse them, save them as 1 and 0';
  }
  return answers && `Its columns ${wordsRemedy(answers)}`;
}

const misreadHint = (): Message =>
  text`, or set ${option('delimiter')}, ${option('comment')} or ${option('skip')} if it was misread`;

/** A table with nothing to analyse. A workbook then tries its next sheet. */
export class NoNumbersError extends FlipPAError {
  readonly knowsCause: boolean;

  /** `cells` are some that the table has in place of numbers, and `answers` quotes those that its columns share. */
  constructor({ delimiter }: Dialect, cells: readonly Cell[] = [], answers?: string) {
    const cause = causeOf(cells, answers);
    const remedy = cause || text`Check that it has rows of data${delimiter ? misreadHint() : ''}`;
    const message = text`Found no column of numbers in the file. ${remedy}.`;
    super('INVALID_INPUT', String(message), placeOf(message));
    attachParts(this, message);
    this.knowsCause = Boolean(cause);
  }
}
