import { describe, invalidOption } from '../../core/errors.js';
import { nearest } from '../../core/options/check.js';
import { option, text } from '../../core/support/message.js';
import type { ReadSettings } from '../options.js';
import { counted } from '../phrases.js';

type Selection = Pick<ReadSettings, 'columns' | 'exclude' | 'annotationColumns'>;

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
    if (/^[a-z][\w.]{0,39}$/i.test(name) && this.named(name)?.length === 1) return name;
    return this.named(`${column + 1}`) ? `#${column + 1}` : `${column + 1}`;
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

  /** The columns that `annotationColumns` names, in its order. */
  annotated({ annotationColumns = [] }: Selection): number[] {
    const found = new Set<number>();
    for (const wanted of annotationColumns) this.visit(wanted, 'annotationColumns', (j) => found.add(j));
    return [...found];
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
    const candidates = this.names?.slice(0, 20_000).filter(Boolean);
    let remedy = `It has ${counted(this.count, 'column')}, counted from 1.`;
    if (position === undefined) {
      remedy = candidates?.length
        ? `Did you mean ${describe(nearest(wanted, candidates))}?`
        : 'Its columns have no names, so give positions such as 1-10.';
    }
    return invalidOption(
      text`${option(source)} names column ${position ?? describe(wanted)}, which ${this.owner} lacks. ${remedy}`,
    );
  }
}
