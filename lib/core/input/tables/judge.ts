// The one judge of which columns are data, for files and for tables in memory.
import type { TableWarningCode } from '../../../../types/tables.js';
import { describe, type FlipPAError } from '../../errors.js';
import { joined, type Message, type Text, text } from '../../support/message.js';
import { type DecimalMark, isNumber, parseNumber } from '../../support/parse-number.js';
import { counted } from '../../support/phrases.js';
import { Answers, parseLabelled, quoteAnswers, sharingAnswers } from './answers.js';
import { isDate, kindOfValue, ownText } from './cell.js';
import type { MissingCode } from './missing-codes.js';

/** How a file or a table in memory names its places, and what its user can do. Columns count all that it has, from 0. */
export interface Wording {
  columns(columns: readonly number[]): Text;
  cell(row: number, column: number): Text;
  /** Each of these remedies is an order, such as "leave it out". */
  leaveOut(columns: readonly number[]): Text;
  declareMissing: Text;
  declareCodes(codes: readonly MissingCode[]): Text;
  /** Follows "Found "0,5" at …,". */
  otherDecimal(mark: DecimalMark): Text;
  warn(code: TableWarningCode, message: Message): void;
  refusal(message: Message): FlipPAError;
}

/** Columns as the start of a sentence. */
export const asSubject = (columns: Text): Text =>
  typeof columns === 'string' ? columns.replace('c', 'C') : text`The ${columns}`;

/** No questionnaire is wider, and to keep the answers of each column of a wider table could exhaust the heap. */
const MOST_QUESTIONS = 20_000;

/** What a column turned out to hold. Missing cells count as neither numbers nor texts. */
export interface Tally {
  column: number;
  /** The user has named it as data, so it is never set aside. */
  demanded: boolean;
  numbers: number;
  texts: number;
  firstText?: { value: unknown; text: string; row: number };
  answers?: Answers;
}

/**
 * Counts a cell that is no number, in a table of `width` columns. Gives the value that it has if its column turns out
 * to be of answers such as "5 - Always".
 */
export function addText(tally: Tally, cell: string, row: number, width: number, value?: unknown): number {
  if (tally.texts++ === 0) {
    const own = ownText(cell);
    tally.firstText = { value: value ?? own, text: own, row };
    if (width <= MOST_QUESTIONS && (value ?? cell) === cell) tally.answers = new Answers();
  }
  return tally.answers?.add(cell) ?? NaN;
}

/** Why a column that is not numeric is set aside. */
export const reasonFor = ({ firstText }: Tally): string => (firstText ? kindOfValue(firstText.value) : 'empty');

export const wordsRemedy = (answers: string): string =>
  `hold answers in words: ${answers}. Replace each with its number, or export the survey with numeric values`;

const isWording = (answer: string): boolean =>
  /\p{L}/u.test(answer) && !isDate(answer) && parseLabelled(answer)?.isLoose !== false;

/** Such as `Set aside column 1 as row names; columns 3, 4 as text.` */
export function wordSetAside(reasons: ReadonlyMap<number, string>, wording: Wording): Message {
  const groups = new Map<string, number[]>();
  for (const [column, reason] of reasons) if (!groups.get(reason)?.push(column)) groups.set(reason, [column]);
  const parts = [...groups].map(([reason, columns]) => text`${wording.columns(columns)} as ${reason}`);
  return text`Set aside ${joined(parts, '; ')}.`;
}

/** Decides which columns are data, once all their cells are counted. */
export class ColumnJudge {
  /** The columns of answers such as "5 - Always", which count by their numbers. */
  private readonly labelled: Set<Tally>;
  /** The columns of answers such as "Agree". */
  private readonly worded: Set<Tally>;

  constructor(
    tallies: readonly Tally[],
    private readonly wording: Wording,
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

  /** For each column of labelled answers, the label of each number. */
  get valueLabels(): Map<number, Map<number, string>> {
    return new Map(Array.from(this.labelled, ({ column, answers }) => [column, new Map(answers?.labels)]));
  }

  /** Whether a column is numeric. One that is numeric but for some cells is an error. */
  isNumeric(tally: Tally, decimal: DecimalMark): boolean {
    const { column, demanded, numbers, texts, firstText } = tally;
    const { wording } = this;
    if (!firstText) return numbers > 0 || demanded;
    if (this.labelled.has(tally)) return true;
    const found = text`${describe(firstText.value)} at ${wording.cell(firstText.row, column)}`;
    const refuse = (reason: Text): FlipPAError =>
      wording.refusal(text`Found ${found}, ${reason}, or ${wording.leaveOut([column])}.`);
    if (isNumber(parseNumber(firstText.text, decimal === '.' ? ',' : '.'))) throw refuse(wording.otherDecimal(decimal));
    const isLoneTypo = texts === 1 && /^[-+.]?\d/.test(firstText.text) && reasonFor(tally) === 'text';
    if (demanded || numbers >= texts || isLoneTypo) {
      const others = texts > 1 ? ` (and text in ${counted(texts - 1, 'more cell')})` : '';
      const remedy = this.worded.has(tally)
        ? `Several columns hold the words ${this.words}. Replace each with its number`
        : 'Correct it';
      throw refuse(text`where a number belongs${others}. ${remedy}, ${wording.declareMissing}`);
    }
    if (numbers > 0) {
      wording.warn(
        'MIXED_COLUMN',
        text`${asSubject(wording.columns([column]))} was taken for text, such as ${found}, but has
          ${counted(numbers, 'number')}. If it is data, correct the text or ${wording.declareMissing}.`,
      );
    }
    return false;
  }

  reportAnswers(numericColumns: number): void {
    const { wording, labelled, worded } = this;
    const named = (tallies: Set<Tally>): Text => wording.columns(Array.from(tallies, ({ column }) => column));
    if (labelled.size > 0) {
      wording.warn(
        'LABELLED_NUMBERS',
        text`Read only the numbers of ${quoteAnswers(labelled)}, in ${named(labelled)}.`,
      );
    }
    // Beside many measurements, a few columns of "yes" and "no" only describe the rows.
    if (worded.size > numericColumns) {
      wording.warn(
        'ANSWERS_IN_WORDS',
        text`Most of the table was left out, since ${named(worded)} ${wordsRemedy(this.words)}.`,
      );
    }
  }
}
