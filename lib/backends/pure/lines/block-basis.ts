import { newRows, rowOf, type Rows } from '../../../core/numerics/rows.js';
import type { Work } from '../../../core/support/work.js';
import { symmetricEigen } from '../direct.js';
import type { Arena } from '../simd/arena.js';
import { TrialStreams } from '../streams.js';
import type { Pass } from '../threads/team.js';
import type { BlockMap } from './block-map.js';
import { BLOCK, byRows, columnsOf, rowsOf, type Strided, transposed } from './kernels.js';
import { basisVectors, type DavidsonPart, keptVectors } from './layouts.js';
import { readColumn, startOfPart, writeColumn } from './lines.js';

/** A vector that keeps this share of its squares in a pass of Gram–Schmidt is orthogonal to within a hundred roundings. */
const KEPT_SQUARES = 1e-3;
/** Under this share, Cholesky's factor says nothing of a vector, and a random one takes its place. */
const DEPENDENT = 1e-13;
/** Two passes are enough, but for a vector that had to be replaced. */
const MOST_PASSES = 6;

/** A part of a product is worth another thread from this many multiplications: some tens of microseconds. */
const LEAST_PART_PRODUCTS = 2 ** 18;

function copyColumns(target: Strided, source: Strided): void {
  const [to, from, { rows, columns }] = [target.data, source.data, source];
  for (let r = 0; r < rows; r++)
    for (let c = 0, a = r * target.rowStep, b = r * source.rowStep; c < columns; c++) to[a + c] = from[b + c];
}

/** An orthonormal basis V that grows by blocks, with its products AᵀA·V and the small matrix Vᵀ·AᵀA·V. */
export class BlockBasis {
  /** How many vectors there are. */
  size = 0;
  /** Where the next vectors must be written, before `extend`. */
  readonly block: Strided;
  private readonly product: Strided;
  private readonly basis: Strided;
  private readonly products: Strided;
  private readonly small: Rows;
  private readonly pass: Pass;
  private readonly streams = new TrialStreams(0, 0, 0);
  private draws = 0;

  constructor(
    readonly map: BlockMap,
    private readonly arena: Arena<DavidsonPart>,
    private readonly count: number,
  ) {
    const { short, team, kernels } = map.lines;
    const most = basisVectors(count);
    [this.block, this.product] = [this.matrix('block', short, BLOCK), this.matrix('product', short, BLOCK)];
    [this.basis, this.products] = [this.matrix('basis', short, most), this.matrix('products', short, most)];
    this.small = newRows(most, most);
    this.pass = team.declare((part, [parts, ...numbers]) => {
      const [out, left, right] = [0, 5, 10].map((k): Strided => {
        const [at, rows, columns, rowStep, columnStep] = numbers.slice(k);
        return { data: new Float64Array(this.block.data.buffer, at), rows, columns, rowStep, columnStep };
      });
      const [from, to] = [part, part + 1].map((index) => startOfPart(index, parts, out.rows));
      return kernels.addProduct(rowsOf(out, from, to), rowsOf(left, from, to), right);
    });
  }

  /** A new random vector of length about 1. */
  random(): Float64Array {
    const vector = new Float64Array(this.block.rows);
    this.streams.randomize(vector, this.draws++);
    return vector.map((entry) => entry * Math.sqrt(3 / vector.length));
  }

  /** Adds what is new in `block`, and leaves its product there: the next block of a Krylov space. */
  *extend(): Work<void> {
    const { block, product, small } = this;
    yield* this.orthonormalize();
    yield* this.map.applyNormal(block, product);
    const first = this.size;
    this.size += BLOCK;
    copyColumns(columnsOf(this.basis, first, this.size), block);
    copyColumns(columnsOf(this.products, first, this.size), product);
    const { data } = yield* this.overlapsWith(columnsOf(this.basis, 0, this.size), product);
    for (let k = 0; k < this.size; k++) {
      for (let v = 0; v < BLOCK; v++)
        small.data[k * small.length + first + v] = small.data[(first + v) * small.length + k] = data[k * BLOCK + v];
    }
    block.data.set(product.data);
  }

  /** The Ritz values, descending, each with the coordinates of its vector. */
  ritz(): Work<{ values: number[]; vectors: Float64Array[] }> {
    const matrix = newRows(this.size, this.size);
    for (let k = 0; k < this.size; k++) rowOf(matrix, k).set(rowOf(this.small, k).subarray(0, this.size));
    return symmetricEigen(matrix);
  }

  /** The residuals of up to a block of Ritz pairs. They are only valid until the next call. */
  *residuals(values: number[], vectors: Float64Array[]): Work<Strided> {
    this.product.data.fill(0);
    yield* this.addProduct(this.product, columnsOf(this.products, 0, this.size), this.coordinates(vectors));
    const scaled = vectors.map((vector, v) => vector.map((entry) => -values[v] * entry));
    yield* this.addProduct(this.product, columnsOf(this.basis, 0, this.size), this.coordinates(scaled));
    return this.product;
  }

  /** Keeps only the span of some Ritz vectors, which must fill whole blocks. */
  *restart(values: number[], vectors: Float64Array[]): Work<void> {
    for (const matrix of [this.basis, this.products]) copyColumns(matrix, yield* this.combine(matrix, vectors));
    this.size = vectors.length;
    this.small.data.fill(0);
    values.forEach((value, k) => (rowOf(this.small, k)[k] = value));
  }

  /** The vectors that have these coordinates. */
  *vectorsAt(coordinates: Float64Array[]): Work<Rows> {
    const combined = yield* this.combine(this.basis, coordinates);
    const vectors = newRows(coordinates.length, combined.rows);
    for (let k = 0; k < vectors.count; k++) yield readColumn(combined, k, rowOf(vectors, k));
    return vectors;
  }

  private matrix(part: DavidsonPart, rows: number, columns: number, rowStep = columns): Strided {
    return byRows(this.arena.view(part, Float64Array), rows, columns, rowStep);
  }

  private coordinates(vectors: Float64Array[]): Strided {
    const matrix = this.matrix('coordinates', vectors[0].length, vectors.length, keptVectors(this.count));
    matrix.data.fill(0);
    vectors.forEach((vector, v) => writeColumn(matrix, v, vector, 1));
    return matrix;
  }

  private *combine(matrix: Strided, coordinates: Float64Array[]): Work<Strided> {
    const combined = this.matrix('restarted', matrix.rows, coordinates.length, keptVectors(this.count));
    combined.data.fill(0);
    yield* this.addProduct(combined, columnsOf(matrix, 0, this.size), this.coordinates(coordinates));
    return combined;
  }

  private *overlapsWith(vectors: Strided, block: Strided): Work<Strided> {
    const overlaps = this.matrix('overlaps', vectors.columns, BLOCK);
    overlaps.data.fill(0);
    yield* this.addProduct(overlaps, transposed(vectors), block);
    return overlaps;
  }

  /** Each part takes whole rows of the result, so no sum depends on their number. */
  private addProduct(out: Strided, left: Strided, right: Strided): Work<void> {
    const worthwhile = Math.floor((out.rows * out.columns * left.columns) / LEAST_PART_PRODUCTS);
    const parts = Math.max(1, Math.min(this.map.lines.sizes.threads, worthwhile));
    const numbers = [out, left, right].flatMap((m) => [m.data.byteOffset, m.rows, m.columns, m.rowStep, m.columnStep]);
    return this.pass(parts, parts, ...numbers);
  }

  /** Block Gram–Schmidt against the basis, and then Cholesky QR within the block, until little cancels in either. */
  private *orthonormalize(): Work<void> {
    const { block, product } = this;
    const basis = columnsOf(this.basis, 0, this.size);
    for (let pass = 0, isDone = false; pass < MOST_PASSES && !isDone; pass++) {
      const overlaps = yield* this.overlapsWith(basis, block);
      const removed = new Float64Array(BLOCK);
      for (let at = 0; at < BLOCK * this.size; at++) removed[at % BLOCK] += (overlaps.data[at] *= -1) ** 2;
      yield* this.addProduct(block, basis, overlaps);

      const gram = (yield* this.overlapsWith(block, block)).data;
      const { combinations, squares } = orthonormalCombinations(gram);
      isDone = squares.every((left, v) => left > KEPT_SQUARES * (gram[v * BLOCK + v] + removed[v]));
      product.data.fill(0);
      yield* this.addProduct(product, block, this.coordinates(combinations));
      block.data.set(product.data);
      squares.forEach((left, v) => left === 0 && writeColumn(block, v, this.random(), 1));
    }
  }
}

/** Gram–Schmidt on a block known by its Gram matrix, with the squares left of each vector: 0 for a dependent one. */
function orthonormalCombinations(gram: Float64Array): { combinations: Float64Array[]; squares: number[] } {
  const [combinations, squares]: [Float64Array[], number[]] = [[], []];
  for (let v = 0; v < BLOCK; v++) {
    const own = new Float64Array(BLOCK).fill(1, v, v + 1);
    let left = gram[v * BLOCK + v];
    for (const earlier of combinations) {
      const along = earlier.reduce((sum, weight, k) => sum + weight * gram[v * BLOCK + k], 0);
      earlier.forEach((weight, k) => (own[k] -= along * weight));
      left -= along * along;
    }
    squares.push(left > DEPENDENT * gram[v * BLOCK + v] ? left : 0);
    combinations.push(own.map((weight) => (squares[v] > 0 ? weight / Math.sqrt(left) : 0)));
  }
  return { combinations, squares };
}
