// Ticks outlive a change in how the file is read, so they are matched to the columns anew after each reading.
import { FileColumns } from '../io/table/select.js';
import type { FileColumn, Preview, Unticked } from './protocol.js';

export type Layout = Pick<Preview, 'numeric' | 'setAside' | 'sheet'>;

/** This many neighbouring columns are written as a range. */
const SHORTEST_RANGE = 3;

export const columnLabel = ({ position, name }: FileColumn): string => name || `Column ${position}`;

/** Finds a column by its name, and by its position in the same sheet where a name is lacking or shared. */
function finder({ numeric, sheet }: Layout): (mark: Unticked) => FileColumn | undefined {
  const byPosition = new Map(numeric.map((column) => [column.position, column]));
  const byName = new Map<string, FileColumn | undefined>();
  for (const column of numeric) byName.set(column.name, byName.has(column.name) ? undefined : column);
  return (mark) => {
    const there = mark.sheet === sheet ? byPosition.get(mark.position) : undefined;
    const isSame = there && (!there.name || !mark.name || there.name === mark.name);
    return isSame ? there : mark.name ? byName.get(mark.name) : undefined;
  };
}

/** The unticked columns among those that were read. */
export function untickedIn(layout: Layout, marks: readonly Unticked[]): Set<FileColumn> {
  if (marks.length === 0) return new Set();
  const find = finder(layout);
  return new Set(marks.flatMap((mark) => find(mark) ?? []));
}

export function withTicks(
  layout: Layout,
  marks: readonly Unticked[],
  columns: readonly FileColumn[],
  isTicked: boolean,
): Unticked[] {
  const find = finder(layout);
  const changed = new Set<number | undefined>(columns.map(({ position }) => position));
  const others = marks.filter((mark) => !changed.has(find(mark)?.position));
  return isTicked ? others : [...others, ...columns.map((column) => ({ ...column, sheet: layout.sheet }))];
}

export function fileColumnsOf({ numeric, setAside }: Layout): FileColumns {
  const known: string[] = [];
  for (const { position, name } of [...numeric, ...setAside]) known[position - 1] = name;
  const names = Array.from(known, (name) => name ?? '');
  return new FileColumns(names.length, names);
}

/** Nothing if the selection names a column that has no tick box. */
export function selectedBy(layout: Layout, selection: string): FileColumn[] | undefined {
  try {
    const indices = new Set(fileColumnsOf(layout).annotated({ annotationColumns: [selection] }));
    const columns = layout.numeric.filter(({ position }) => indices.has(position - 1));
    return columns.length === indices.size ? columns : undefined;
  } catch {
    return undefined;
  }
}

/** The values of `exclude` that leave out these columns: as a rule one, which is short even for thousands. */
export function selectionOf(layout: Layout, columns: Set<FileColumn>): string[] {
  if (columns.size === 0) return [];
  const file = fileColumnsOf(layout);
  const taken = new Set(file.names);
  const runs: number[][] = [];
  for (const position of Array.from(columns, (own) => own.position).sort((a, b) => a - b)) {
    if (runs.at(-1)?.at(-1) === position - 1) runs.at(-1)!.push(position);
    else runs.push([position]);
  }
  const words = runs.flatMap((run) => {
    const range = `${run[0]}-${run.at(-1)}`;
    return run.length >= SHORTEST_RANGE && !taken.has(range) ? range : run.map((own) => file.selector(own - 1));
  });
  // A column's name wins over a range or a list that is spelled the same.
  return taken.has(words.join(',')) ? words : [words.join(',')];
}
