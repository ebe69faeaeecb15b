// The normal equations of weighted least squares, one small system for each row or column. The backend forms them.
import { factorise, solveFactorised } from '../../numerics/cholesky.js';
import { NO_VECTORS, pack, unpack } from '../../numerics/packed.js';
import { addScaled, dot, scale } from '../../numerics/rows.js';
import { computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import { eachInSteps, type Work } from '../../support/work.js';
import { type Stored, storeWeightedValues, type WeightedData } from './prepare.js';

type Axis = 'rows' | 'columns';
type Pair = [Float64Array, Float64Array];

/** As a share of a system's mean diagonal. It settles a line with fewer observed cells than unknowns, and biases no other. */
const RIDGE = 1e-9;

export interface Equations {
  lines: number;
  /** For each entry of the lower triangle, row by row, its value in each line's matrix. */
  matrices: Float64Array[];
  /** For each unknown, each line's right-hand side. */
  targets: Float64Array[];
}

const triangleOf = (vectors: Float64Array[]): Pair[] =>
  vectors.flatMap((a, index) => vectors.slice(0, index + 1).map((b): Pair => [a, b]));

function* entrywiseProducts(pairs: Pair[], length: number): Work<Float64Array> {
  const products = new Float64Array(pairs.length * length);
  yield* eachInSteps(pairs.length, length, (k) => {
    const [a, b] = pairs[k];
    for (let i = 0; i < length; i++) products[k * length + i] = a[i] * b[i];
  });
  return products;
}

function* weightedValuesOf(data: WeightedData): Procedure<Stored> {
  return (data.weightedValues ??= yield* storeWeightedValues(data));
}

/** Each line's products with the vectors. */
function* productsOf({ dataset, exponent }: Stored, axis: Axis, vectors: Float64Array): Procedure<Float64Array> {
  const [rowBasis, columnBasis] = axis === 'rows' ? [NO_VECTORS, vectors] : [vectors, NO_VECTORS];
  const measures = yield* outcomeOf(dataset.measure({ rowBasis, columnBasis }));
  const products = axis === 'rows' ? measures.rowProducts : measures.columnProducts;
  scale(products, 2 ** exponent);
  return products;
}

/** The place of entry (a, b) in a lower triangle that is laid out row by row. */
export const placeInTriangle = (a: number, b: number): number => (a * (a + 1)) / 2 + b;

/** For each column's coefficients on these vectors. If the last ones are uncertain, `covariances` has their triangle. */
export function* columnEquations(
  data: WeightedData,
  vectors: Float64Array[],
  covariances: Float64Array[] = [],
): Procedure<Equations> {
  const { rows, columns } = data;
  const products = yield* computed(entrywiseProducts(triangleOf(vectors), rows));
  const first = vectors.length - Math.floor(Math.sqrt(2 * covariances.length));
  const entries = unpack(products, rows);
  for (let a = first; a < vectors.length; a++) {
    for (let b = first; b <= a; b++)
      addScaled(entries[placeInTriangle(a, b)], 1, covariances[placeInTriangle(a - first, b - first)]);
  }
  return {
    lines: columns,
    matrices: unpack(yield* productsOf(data.weights, 'columns', products), columns),
    targets: unpack(yield* productsOf(yield* weightedValuesOf(data), 'columns', pack(...vectors)), columns),
  };
}

/** For each row's scores on the loadings, once Σₗ known[l] · effects[l]ᵀ is taken from X. */
export function* rowEquations(
  data: WeightedData,
  loadings: Float64Array[],
  known: Float64Array[],
  effects: Float64Array[],
): Procedure<Equations> {
  const { rows, columns } = data;
  const own = triangleOf(loadings);
  const crossed = loadings.flatMap((loading) => effects.map((effect): Pair => [loading, effect]));
  const products = yield* computed(entrywiseProducts([...own, ...crossed], columns));
  const sums = unpack(yield* productsOf(data.weights, 'rows', products), rows);
  const targets = unpack(yield* productsOf(yield* weightedValuesOf(data), 'rows', pack(...loadings)), rows);
  yield* computed(
    eachInSteps(crossed.length, rows, (k) => {
      const [target, direction, sum] = [
        targets[Math.floor(k / known.length)],
        known[k % known.length],
        sums[own.length + k],
      ];
      for (let i = 0; i < rows; i++) target[i] -= direction[i] * sum[i];
    }),
  );
  return { lines: rows, matrices: sums.slice(0, own.length), targets };
}

/** Factorises a line's matrix with `sign` times `ridges` added to its diagonal. Gives the common ridge, or NaN if it fails. */
function factoriseLine(
  { matrices }: Equations,
  line: number,
  ridges: Float64Array,
  sign: number,
  out: Float64Array,
): number {
  const size = ridges.length;
  let trace = 0;
  for (let a = 0, entry = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) out[a * size + b] = matrices[entry++][line];
    trace += out[a * size + a];
  }
  const common = (RIDGE * trace) / size;
  for (let a = 0; a < size; a++) out[a * size + a] += common + sign * ridges[a];
  return factorise(out, size) ? common : NaN;
}

export interface Solution {
  /** For each unknown, its value in each line. */
  unknowns: Float64Array[];
  /** By how much they lower the weighted sum of squares, if there were no `ridges`. */
  explained: number;
}

export function* solveLines(equations: Equations, ridges?: Float64Array): Work<Solution> {
  const { lines, targets } = equations;
  const size = targets.length;
  const unknowns = targets.map(() => new Float64Array(lines));
  const [factor, own, none] = [size * size, size, size].map((length) => new Float64Array(length));
  let explained = 0;
  yield* eachInSteps(lines, (size + 3) ** 3, (line) => {
    const ridge = factoriseLine(equations, line, ridges ?? none, 1, factor);
    // Its matrix is zero: nothing is known of the line.
    if (Number.isNaN(ridge)) return;
    for (let a = 0; a < size; a++) own[a] = targets[a][line];
    solveFactorised(factor, own);
    for (let a = 0; a < size; a++) explained += (unknowns[a][line] = own[a]) * targets[a][line];
    explained += ridge * dot(own, own);
  });
  return { unknowns, explained };
}

/** `noise` times the inverse of each line's matrix with these ridges, laid out like the matrices. */
export function* covariancesOf(equations: Equations, ridges: Float64Array, noise: number): Work<Float64Array[]> {
  const size = ridges.length;
  const covariances = equations.matrices.map(() => new Float64Array(equations.lines));
  const [factor, column] = [new Float64Array(size * size), new Float64Array(size)];
  yield* eachInSteps(equations.lines, 2 * (size + 3) ** 3, (line) => {
    if (Number.isNaN(factoriseLine(equations, line, ridges, 1, factor))) return;
    for (let a = 0; a < size; a++) {
      solveFactorised(factor, column.fill(0).fill(noise, a, a + 1));
      for (let b = 0; b <= a; b++) covariances[placeInTriangle(a, b)][line] = column[b];
    }
  });
  return covariances;
}

/** The lines whose cells say less about some direction than a prior with these ridges does. */
export function* poorlyDetermined(equations: Equations, ridges: Float64Array): Work<number[]> {
  const factor = new Float64Array(ridges.length ** 2);
  const found: number[] = [];
  yield* eachInSteps(equations.lines, (ridges.length + 3) ** 3, (line) => {
    if (Number.isNaN(factoriseLine(equations, line, ridges, -1, factor))) found.push(line);
  });
  return found;
}
