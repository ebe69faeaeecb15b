import type { DenseMatrix } from '../../../../types/index.js';
import type { TableWarning, TableWarningCode } from '../../../../types/tables.js';
import { describe, failure, type FlipPAError } from '../../errors.js';
import { findIdentifiers } from '../../support/identifiers.js';
import { cellAt, columnsAt, joined, type Message, placeOf, text, warning } from '../../support/message.js';
import { kindOfCell, mayHaveDecimalComma, textOf } from './cell.js';
import type { Table } from './table.js';

/** What a column turned out to hold. Missing cells count as neither numbers nor others. */
export interface Tally {
  column: number;
  numbers: number;
  others: number;
  firstOther?: { cell: unknown; row: number };
}

const MOST_LISTED = 5;

function someColumns(columns: readonly number[]): Message {
  const more = columns.length - MOST_LISTED;
  return text`${columnsAt(...columns.slice(0, MOST_LISTED))}${more > 0 ? ` and ${more} more` : ''}`;
}

/** Decides which columns are data, by the rules for files, and says why the others are not. */
export class TableJudge {
  readonly warnings: TableWarning[] = [];
  private readonly setAside = new Map<string, number[]>();

  constructor(private readonly table: Table) {}

  /** Whether a column is numeric. One that is numeric but for some cells is an error. */
  isNumeric({ column, numbers, others, firstOther }: Tally): boolean {
    if (!firstOther) return numbers > 0;
    const words = textOf(firstOther.cell) ?? '';
    const found = text`${describe(words || firstOther.cell)} at ${cellAt(firstOther.row, column)}`;
    if (mayHaveDecimalComma(words)) {
      throw this.refusal(
        text`Found ${found}, whose comma could be a decimal mark. Convert the column to numbers, or leave it out.`,
      );
    }
    const isLoneTypo = others === 1 && /^[-+.]?\d/.test(words) && kindOfCell(firstOther.cell) === 'text';
    if (numbers >= others || isLoneTypo) {
      const more = others > 1 ? ` (and ${others - 1} more like it)` : '';
      throw this.refusal(
        text`Found ${found}, where a number belongs${more}. Correct it, make it null if it is missing, or leave the
          column out.`,
      );
    }
    if (numbers > 0) {
      this.warn(
        'MIXED_COLUMN',
        text`A column was taken for text, such as ${found}, but ${numbers} of its cells ${numbers > 1 ? 'are numbers' : 'is a number'}.
          If it is data, correct the text, or make it null where it is missing.`,
      );
    }
    return false;
  }

  noteSetAside(column: number, reason: string): void {
    if (!this.setAside.has(reason)) this.setAside.set(reason, []);
    this.setAside.get(reason)!.push(column);
  }

  /** Adds the warnings that speak of all columns at once. `kept` has the table's position of each column of `matrix`. */
  finish(matrix: DenseMatrix, kept: readonly number[]): void {
    const groups = [...this.setAside].map(([reason, columns]) => text`${someColumns(columns)} as ${reason}`);
    const setAside = text`Set aside ${joined(groups, '; ')}.`;
    if (kept.length === 0) {
      throw this.refusal(text`Found no column of numbers in the table. ${setAside} Convert the data to numbers.`);
    }
    if (groups.length > 0) this.warn('COLUMNS_SET_ASIDE', setAside);
    const identifiers = findIdentifiers(matrix, kept, this.table.columnNames);
    if (identifiers.length === 0) return;
    this.warn(
      'POSSIBLE_ID',
      text`The numbers in ${someColumns(identifiers)} look like IDs or dates, but were read as data. If so,
        leave them out of the table.`,
    );
  }

  private warn(code: TableWarningCode, message: Message): void {
    this.warnings.push(warning(code, message, this.table));
  }

  refusal(message: Message): FlipPAError {
    return failure('INVALID_INPUT', message.toString(this.table), placeOf(message));
  }
}
