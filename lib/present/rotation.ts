import type { Result, Rotation } from '../../types/index.js';
import { isStandardised } from './scale.js';
import { analysedColumns, formatShare, formatValue } from './words.js';

/** Correlations below this are dimmed. It is the usual cut in papers: 9% of an item's variance. */
const SMALL_LOADING = 0.3;

/** PC1, or RC1 after rotation, as R's psych has it. */
export const componentName = (k: number, rotation?: Rotation): string => `${rotation ? 'RC' : 'PC'}${k + 1}`;

/** The component on which a column loads most. */
const mainComponent = ({ loadings }: Rotation, j: number): number =>
  loadings.reduce((best, own, k) => (Math.abs(own[j]) > Math.abs(loadings[best][j]) ? k : best), 0);

/** Columns by their main component, and within it by their loading. */
export function sortedByComponent(rotation: Rotation, columns: readonly number[]): number[] {
  return columns
    .map((j) => {
      const main = mainComponent(rotation, j);
      return { j, main, size: Math.abs(rotation.loadings[main]?.[j] ?? 0) };
    })
    .sort((a, b) => a.main - b.main || b.size - a.size)
    .map(({ j }) => j);
}

export interface RotatedCells {
  headings: string[];
  items: { column: number; opensGroup: boolean; cells: { text: string; weight: 'main' | 'plain' | 'small' }[] }[];
  /** Rows under the columns, each with its name first. */
  summaries: string[][];
  note: string;
}

const twoPlaces = (value: number): string => value.toFixed(2).replace('-0.00', '0.00');

/** The table of rotated loadings, as papers print it. */
export function rotatedCells(result: Result, rotation: Rotation): RotatedCells {
  const { loadings, variance, correlations, method } = rotation;
  const areCorrelations = isStandardised(result);
  const format = areCorrelations ? twoPlaces : (value: number) => formatValue(value, 3);
  const names = loadings.map((_, k) => componentName(k, rotation));
  const order = sortedByComponent(rotation, analysedColumns(result));
  const items = order.map((column, place): RotatedCells['items'][number] => {
    const own = loadings.map((loading) => loading[column]);
    const main = mainComponent(rotation, column);
    const held = own.reduce((sum, a, k) => own.reduce((inner, b, l) => inner + a * correlations[k][l] * b, sum), 0);
    // Without a common scale, a loading is small beside its column's largest.
    const small = SMALL_LOADING * (areCorrelations ? 1 : Math.abs(own[main]));
    const cells = own.map((value, k) => ({
      text: format(value),
      weight: Math.abs(value) < small ? ('small' as const) : k === main ? ('main' as const) : ('plain' as const),
    }));
    return {
      column,
      opensGroup: place > 0 && main !== mainComponent(rotation, order[place - 1]),
      cells: [...cells, { text: format(held), weight: 'plain' }],
    };
  });
  const sum = (values: number[]): number => values.slice(0, names.length).reduce((a, b) => a + b, 0);
  const shareOfUnit = sum(result.explainedVariance) / sum(variance);
  const summaries = [
    ['Variance', ...variance.map(format)],
    ['Share', ...variance.map((value) => formatShare(value * shareOfUnit))],
    ...(method === 'promax'
      ? correlations.map((row, k) => [`Correlation with ${names[k]}`, ...row.map(twoPlaces)])
      : []),
  ];
  const note =
    `Columns are sorted by their largest loading. Loadings below ${SMALL_LOADING}${areCorrelations ? '' : ' of that'} are small. ` +
    'h², the communality, is how much of a column’s variance the components hold.';
  return { headings: [...names, 'h²'], items, summaries, note };
}
