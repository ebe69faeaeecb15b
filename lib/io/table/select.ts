import { describe, invalidOption } from '../../core/errors.js';
import { nearName } from '../../core/options/check.js';
import { option, text } from '../../core/support/message.js';
import type { ReadSettings } from '../options.js';
import { counted, listSome } from '../../core/support/phrases.js';

type Selection = Pick<ReadSettings, 'columns' | 'exclude' | 'annotationColumns'>;

/** The first and last of each run of consecutive numbers. */
export function runsOf(numbers: readonly number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    if (runs.at(-1)?.[1] === number - 1) runs[runs.length - 1][1] = number;
    else runs.push([number, number]);
  }
  return runs;
}

/** A name that needs no quotes, and cannot be taken for a position, a list or a range. */
const PLAIN_NAME = /^[a-z][\w.-]{0,39}$/i;

/** The columns of a file, as options and messages refer to them. */
export class FileColumns {
  private positions?: Map<string, number[]>;

  constructor(
    readonly count: number,
    readonly names?: readonly string[],
    /** What has these columns, for messages. */
    private readonly owner = 'the file',
  ) {}

  /** Such as `3 ("height")`. */
  label(column: number): string {
    const name = this.names?.[column];
    return name ? `${column + 1} (${describe(name)})` : `${column + 1}`;
  }

  /** A way to name the column in an option. */
  selector(column: number): string {
    const name = this.names?.[column] ?? '';
    if (PLAIN_NAME.test(name) && this.named(name)?.length === 1) return name;
    return this.named(`${column + 1}`) ? `#${column + 1}` : `${column + 1}`;
  }

  /** The value of an option for these columns, which are in order. Three or more neighbours make a range. */
  selectors(columns: readonly number[]): string {
    return runsOf(columns)
      .map(([first, last]) => {
        const ends = [this.selector(first), this.selector(last)];
        if (last - first < 2) return [...new Set(ends)].join(',');
        return ends.every((end) => /^[a-z]/i.test(end)) ? ends.join(':') : `${first + 1}-${last + 1}`;
      })
      .join(',');
  }

  /** The one column that an option names. */
  one(wanted: string, source: string): number {
    const found = this.find(wanted);
    if (found?.length === 1) return found[0];
    if (!found) throw this.unknown(wanted, source);
    throw invalidOption(
      text`${option(source)} names ${describe(wanted)}, which ${found.length} columns share. Give its position.`,
    );
  }

  /** The columns that an option names, in its order. */
  all(list: readonly string[], source: string): number[] {
    const found = new Set<number>();
    for (const wanted of list) this.visit(wanted, source, (j) => found.add(j));
    return [...found];
  }

  annotated({ annotationColumns = [] }: Selection): number[] {
    return this.all(annotationColumns, 'annotationColumns');
  }

  /** 1 for each column that the options leave in the matrix, or 2 if `columns` names it outside a range. */
  choose({ columns, exclude = [], annotationColumns }: Selection): Uint8Array {
    const chosen = new Uint8Array(this.count).fill(columns ? 0 : 1);
    for (const wanted of columns ?? [])
      this.visit(wanted, 'columns', (j, alone) => (chosen[j] = alone ? 2 : chosen[j] || 1));
    for (const wanted of exclude) this.visit(wanted, 'exclude', (j) => (chosen[j] = 0));
    const isAnyChosen = chosen.some(Boolean);
    // Annotations may take every column, as from a file of covariates.
    for (const j of this.annotated({ annotationColumns })) chosen[j] = 0;
    if (isAnyChosen) return chosen;
    throw invalidOption(
      text`No column of the file's ${this.count} is left. Widen ${option('columns')}, or narrow ${option('exclude')}.`,
    );
  }

  private named(name: string): number[] | undefined {
    if (!this.positions) {
      const positions = (this.positions = new Map<string, number[]>());
      this.names?.forEach((own, j) => positions.get(own.normalize())?.push(j) ?? positions.set(own.normalize(), [j]));
    }
    return name ? this.positions.get(name.normalize()) : undefined;
  }

  private find(given: string): number[] | undefined {
    const wanted = given.trim();
    const position = Number(/^#?(\d+)$/.exec(wanted)?.[1]);
    return this.named(wanted) ?? (position >= 1 && position <= this.count ? [position - 1] : undefined);
  }

  private at(position: string, source: string): number {
    if (Number(position) < 1 || Number(position) > this.count) throw this.unknown(position, source);
    return Number(position) - 1;
  }

  private visit(wanted: string, source: string, mark: (column: number, alone: boolean) => void): void {
    const found = this.find(wanted);
    if (found) return found.forEach((j) => mark(j, true));
    if (wanted.includes(',')) return wanted.split(',').forEach((part) => this.visit(part, source, mark));

    const positions = /^(\d+)-(\d*)$/.exec(wanted.trim());
    const ends = positions ? [positions[1], positions[2] || `${this.count}`] : wanted.split(':');
    if (ends.length !== 2) throw this.unknown(wanted, source);
    // The ends of 1-5 are positions, even where a column is named 5 or #5.
    const [first, last] = ends.map((end) => (positions ? this.at(end, source) : this.one(end, source)));
    if (first > last)
      throw invalidOption(text`The range ${describe(wanted)} in ${option(source)} runs backwards. Swap its ends.`);
    for (let j = first; j <= last; j++) mark(j, false);
  }

  private unknown(wanted: string, source: string): Error {
    const position = /^#?(\d+)$/.exec(wanted.trim())?.[1];
    const candidates = this.names?.slice(0, 20_000).filter(Boolean) ?? [];
    let remedy = `It has ${counted(this.count, 'column')}, counted from 1.`;
    if (position === undefined) {
      const near = nearName(wanted, candidates);
      const known = `Its columns are ${listSome(candidates.map(describe))}.`;
      remedy = near === undefined ? known : `Did you mean ${describe(near)}?`;
      if (candidates.length === 0) remedy = 'Its columns have no names, so give positions such as 1-10.';
    }
    return invalidOption(
      text`${option(source)} names column ${position ?? describe(wanted)}, which ${this.owner} lacks. ${remedy}`,
    );
  }
}

const isNumeral = (name: string): boolean => /^\d+$/.test(name);

/** Tells the rows that `excludeRows` names, as they arrive. */
export class ExcludedRows {
  private readonly names = new Set<string>();
  private readonly ranges: { given: string; first: number; last: number }[] = [];
  private readonly unmatched = new Set<string>();
  private count = 0;

  /** `known` has the names of the first rows. Where some are numbers, a bare number is a name. */
  constructor(
    list: readonly string[],
    private readonly unit: string,
    private readonly known: readonly string[],
  ) {
    const numbered = known.some(isNumeral) ? /^(?:#(\d+)|#?(\d+)-(\d*))$/ : /^#?(?:(\d+)|(\d+)-(\d*))$/;
    const isName = (given: string): boolean => known.includes(given);
    for (const given of list
      .flatMap((item) => (isName(item) ? item : item.split(',')))
      .map((part) => part.trim().normalize())) {
      const range = numbered.exec(given);
      const [, only, first = only, last = only] = range ?? [];
      if (range && !isName(given)) this.ranges.push({ given, first: Number(first), last: Number(last || Infinity) });
      else this.names.add(given);
      this.unmatched.add(given);
    }
  }

  get traits(): string[] {
    return this.count > 0 ? [`${counted(this.count, 'row')} left out`] : [];
  }

  has(number: number, name?: string): boolean {
    const matches = this.ranges
      .filter(({ first, last }) => number >= first && number <= last)
      .map(({ given }) => given);
    if (name && this.names.has(name.normalize())) matches.push(name.normalize());
    for (const given of matches) this.unmatched.delete(given);
    if (matches.length > 0) this.count++;
    return matches.length > 0;
  }

  /** Refuses what named no row, since a misspelt name would leave its row in. */
  finish(rowsLeft: number): void {
    const { unit, known } = this;
    for (const given of this.unmatched) {
      const near = this.names.has(given) && !isNumeral(given) ? nearName(given, known.slice(0, 20_000)) : undefined;
      const names = known.length > 0 ? `a name such as ${describe(known[0])}, or ` : '';
      const remedy = near
        ? `Did you mean ${describe(near)}?`
        : `Give ${names}the number of a ${unit} of data, as in #7.`;
      throw invalidOption(
        text`${option('excludeRows')} names ${describe(given)}, which is no row of the data. ${remedy}`,
      );
    }
    if (rowsLeft === 0 && this.count > 0) throw invalidOption(text`No row is left. Narrow ${option('excludeRows')}.`);
  }
}

/** Gives a way to name a row in `excludeRows`, from its index and its number in the file. */
export function rowSelectors(names: readonly string[] = []): (row: number, number: number) => string {
  return (row, number) => {
    const name = names[row] ?? '';
    if ((PLAIN_NAME.test(name) || isNumeral(name)) && names.indexOf(name) === names.lastIndexOf(name)) return name;
    return names.some(isNumeral) ? `#${number}` : `${number}`;
  };
}
