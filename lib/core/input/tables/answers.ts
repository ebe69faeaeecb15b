import { describe } from '../../errors.js';
import { listSome } from '../../support/phrases.js';
import { ownText } from './cell.js';

/** A scale from 0 to 10, and a few answers such as "Don't know". */
const MOST_ANSWERS = 16;
const LONGEST_ANSWER = 100;

/** The items of a questionnaire share their answers. Categories, such as "1 - Male", are in one column or two. */
const FEWEST_ITEMS = 3;

/** "1 - Never", "1=Never", "1. Never", "(1) Never", "1 (Never)" and "Never (1)". */
const LABELLED = [
  /^[([]?(?<value>[-+]?\d{1,3})(?: ?[=:)\]] ?|\. | [-–—] | ?\()(?<label>\p{L}.*)$/su,
  /^(?<label>\p{L}.*?) ?[([](?<value>[-+]?\d{1,3})[)\]]$/su,
];

/** "1 Never" and "1-Never", which look like "5 mg" and "2-propanol". */
const LOOSELY_LABELLED = /^(?<value>[-+]?\d{1,2})[- ](?<label>\p{L}\P{Nd}+)$/u;

/** Spreadsheets turn a number such as 3.5 into "3. Mai" or "5-Mar". */
const MONTH = /^(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\.?$/i;

export interface Labelled {
  value: number;
  label: string;
  isLoose: boolean;
}

/** The parts of an answer that a survey tool wrote as its number and its label. */
export function parseLabelled(cell: string): Labelled | undefined {
  if (cell.length > LONGEST_ANSWER || !/\d/.test(cell) || !/\p{L}/u.test(cell)) return undefined;
  const spaced = cell.replace(/\s+/g, ' ');
  const strict = LABELLED[0].exec(spaced) ?? LABELLED[1].exec(spaced);
  const parts = (strict ?? LOOSELY_LABELLED.exec(spaced))?.groups;
  if (!parts || MONTH.test(parts.label)) return undefined;
  return { value: Number(parts.value), label: parts.label.toLowerCase(), isLoose: !strict };
}

/** The distinct texts of a column, for as long as they are few enough to be the answers to a question. */
export class Answers {
  private known?: Map<string, Labelled | undefined> = new Map();

  /** None, if there were too many. */
  get texts(): string[] {
    return [...(this.known?.keys() ?? [])];
  }

  /** Each number that came with a label, and that label. */
  get labels(): [number, string][] {
    return [...(this.known?.values() ?? [])].flatMap((answer) => (answer ? [[answer.value, answer.label]] : []));
  }

  /** Gives the cell's number, if it has one beside a label. */
  add(cell: string): number | undefined {
    if (this.known && !this.known.has(cell)) {
      if (this.known.size === MOST_ANSWERS || cell.length > LONGEST_ANSWER) this.known = undefined;
      const own = ownText(cell);
      this.known?.set(own, parseLabelled(own));
    }
    return this.known?.get(cell)?.value;
  }

  /** Whether every text is a number with a label of its own, on the evidence of this column and the others. */
  areLabelledNumbers(hasBareNumbers: boolean, isShared: boolean): boolean {
    const parsed = [...(this.known?.values() ?? [])];
    if (parsed.length === 0 || !parsed.every((answer) => answer !== undefined)) return false;
    const distinct = (key: 'value' | 'label'): number => new Set(parsed.map((answer) => answer[key])).size;
    if (distinct('value') !== distinct('label')) return false;
    return parsed.some(({ isLoose }) => isLoose) ? isShared : isShared || hasBareNumbers;
  }
}

/** The columns that share an answer with other columns, as the items of a questionnaire do. */
export function sharingAnswers<T extends { answers?: Answers }>(columns: readonly T[]): Set<T> {
  const counts = new Map<string, number>();
  const textsOf = ({ answers }: T): string[] => answers?.texts ?? [];
  for (const answer of columns.flatMap(textsOf)) counts.set(answer, (counts.get(answer) ?? 0) + 1);
  const shared = [...counts.keys()].filter((answer) => counts.get(answer)! >= FEWEST_ITEMS);
  // One text alone, such as "5 mg" or "lost", is no scale.
  if (shared.length < 2) return new Set();
  return new Set(columns.filter((column) => textsOf(column).some((answer) => counts.get(answer)! >= FEWEST_ITEMS)));
}

export const quoteAnswers = (columns: Iterable<{ answers?: Answers }>): string =>
  listSome([...new Set([...columns].flatMap(({ answers }) => answers?.texts ?? []))].map(describe), MOST_ANSWERS);
