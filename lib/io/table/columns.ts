import { describe, type FlipPAError, invalidInput } from '../../core/errors.js';
import { option, type Text, text } from '../../core/support/message.js';
import type { Context, Origin } from '../context.js';
import { type DecimalMark, isNumber, parseNumber } from '../../core/support/parse-number.js';
import { counted } from '../phrases.js';
import type { FileColumns } from './select.js';
import { type Answers, parseLabelled, quoteAnswers, sharingAnswers } from './answers.js';
import { columnsNamed } from './column-phrases.js';
import { isDate } from './dates.js';
import { otherMark } from './decimal.js';
import { wordsRemedy } from './no-numbers.js';

/** What a column turned out to hold. */
export interface Tally {
  /** Its position in the file. */
  column: number;
  /** `columns` names it, so it is never set aside. */
  demanded: boolean;
  numbers: number;
  texts: number;
  firstText?: { text: string; place: string };
  answers?: Answers;
}

/** Why a column that is not numeric is set aside. */
export const reasonFor = ({ firstText }: Tally): string =>
  !firstText ? 'empty' : isDate(firstText.text) ? 'dates' : 'text';

const isWording = (answer: string): boolean =>
  /\p{L}/u.test(answer) && !isDate(answer) && parseLabelled(answer)?.isLoose !== false;

/** Decides which columns are data, and says why the others are not. */
export class ColumnJudge {
  /** The columns of answers such as "5 - Always", which count by their numbers. */
  private readonly labelled: Set<Tally>;
  /** The columns of answers such as "Agree". */
  private readonly worded: Set<Tally>;

  constructor(
    tallies: readonly Tally[],
    private readonly file: FileColumns,
    private readonly context: Context,
  ) {
    const sharing = sharingAnswers(tallies);
    const isLabelled = (tally: Tally): boolean | undefined =>
      tally.answers?.areLabelledNumbers(tally.numbers > 0, sharing.has(tally));
    this.labelled = new Set(tallies.filter(isLabelled));
    this.worded = new Set(
      [...sharing].filter((tally) => !this.labelled.has(tally) && tally.answers?.texts.every(isWording)),
    );
  }

  /** The answers in words, quoted, if there are any. */
  get words(): string {
    return quoteAnswers(this.worded);
  }

  /** Whether a column is numeric. One that is numeric but for some cells is an error. */
  isNumeric(tally: Tally, decimal: DecimalMark): boolean {
    const { column, demanded, numbers, texts, firstText } = tally;
    if (!firstText) return numbers > 0 || demanded;
    if (this.labelled.has(tally)) return true;
    const refuse = (reason: Text): FlipPAError =>
      invalidInput(
        text`Found ${describe(firstText.text)} at ${firstText.place}, column ${this.file.label(column)}, ${reason}, or
          leave the column out with ${option('exclude', this.file.selector(column))}.`,
      );
    if (isNumber(parseNumber(firstText.text, otherMark(decimal)))) {
      throw refuse(text`but the decimal mark is "${decimal}". Correct the cell, set ${option('decimal')}`);
    }
    const isLoneTypo = texts === 1 && /^[-+.]?\d/.test(firstText.text) && !isDate(firstText.text);
    if (demanded || numbers >= texts || isLoneTypo) {
      const others = texts > 1 ? ` (and text in ${counted(texts - 1, 'more cell')})` : '';
      const remedy = this.worded.has(tally)
        ? `Several columns hold the words ${this.words}. Replace each with its number`
        : 'Correct it';
      throw refuse(text`where a number belongs${others}. ${remedy}, list it in ${option('missingValues')}`);
    }
    if (numbers > 0) {
      this.context.warn(
        'MIXED_COLUMN',
        text`Column ${this.file.label(column)} was taken for text, such as ${describe(firstText.text)} at
          ${firstText.place}, but has ${counted(numbers, 'number')}. If it is data, correct the text or list it in
          ${option('missingValues')}.`,
      );
    }
    return false;
  }

  reportAnswers(numericColumns: number): void {
    const { file, context, labelled, worded } = this;
    const named = (tallies: Set<Tally>): string =>
      columnsNamed(
        file,
        Array.from(tallies, ({ column }) => column),
      );
    if (labelled.size > 0) {
      context.warn('LABELLED_NUMBERS', `Read only the numbers of ${quoteAnswers(labelled)}, in ${named(labelled)}.`);
    }
    // Beside many measurements, a few columns of "yes" and "no" only describe the rows.
    if (worded.size > numericColumns) {
      context.warn(
        'ANSWERS_IN_WORDS',
        `Most of the table was left out, since ${named(worded)} ${wordsRemedy(this.words)}.`,
      );
    }
  }

  /** `remedy` follows the list, for a choice that the reader made and the user may not want. */
  reportSetAside(reasons: Map<number, string>, remedy: Text): Origin['setAside'] {
    const { file } = this;
    const groups = new Map<string, number[]>();
    for (const [column, reason] of reasons) if (!groups.get(reason)?.push(column)) groups.set(reason, [column]);
    const parts = [...groups].map(([reason, columns]) => `${columnsNamed(file, columns)} as ${reason}`);
    if (parts.length > 0) this.context.warn('COLUMNS_SET_ASIDE', text`Set aside ${parts.join('; ')}.${remedy}`);
    return [...reasons]
      .sort(([one], [other]) => one - other)
      .map(([column, reason]) => ({ position: column + 1, name: file.names?.[column] || undefined, reason }));
  }
}
