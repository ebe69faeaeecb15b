/** `count` vectors of one length, end to end. */
export interface Rows {
  data: Float64Array;
  count: number;
  length: number;
}

export const newRows = (count: number, length: number): Rows => ({
  data: new Float64Array(count * length),
  count,
  length,
});

/** Vectors of this length that lie end to end in `data`. */
export const rowsIn = (data: Float64Array, length: number): Rows => ({ data, count: data.length / length, length });

export const rowOf = ({ data, length }: Rows, index: number): Float64Array =>
  data.subarray(index * length, (index + 1) * length);

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** target += factor · source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}

export function scale(vector: Float64Array, factor: number): void {
  for (let k = 0; k < vector.length; k++) vector[k] *= factor;
}

/** (a, b) ← (c·a − s·b, s·a + c·b) for two rows. */
export function rotateRows({ data, length }: Rows, first: number, second: number, c: number, s: number): void {
  for (let k = 0, a = first * length, b = second * length; k < length; k++, a++, b++) {
    const x = data[a];
    data[a] = c * x - s * data[b];
    data[b] = s * x + c * data[b];
  }
}

/** The products of the eight rows from row `at` on with a vector, which they share each load of. */
function dotEight({ data: cells, length }: Rows, vector: Float64Array, out: Float64Array, at: number): void {
  let s0 = 0,
    s1 = 0,
    s2 = 0,
    s3 = 0,
    s4 = 0,
    s5 = 0,
    s6 = 0,
    s7 = 0;
  for (let k = 0; k < length; k++) {
    const x = vector[k];
    let cell = at * length + k;
    s0 += cells[cell] * x;
    s1 += cells[(cell += length)] * x;
    s2 += cells[(cell += length)] * x;
    s3 += cells[(cell += length)] * x;
    s4 += cells[(cell += length)] * x;
    s5 += cells[(cell += length)] * x;
    s6 += cells[(cell += length)] * x;
    s7 += cells[(cell += length)] * x;
  }
  out[at] = s0;
  out[at + 1] = s1;
  out[at + 2] = s2;
  out[at + 3] = s3;
  out[at + 4] = s4;
  out[at + 5] = s5;
  out[at + 6] = s6;
  out[at + 7] = s7;
}

/** Adds the eight rows from row `at` on, each times its weight. */
function addEight({ data: cells, length }: Rows, weights: Float64Array, at: number, out: Float64Array): void {
  const w0 = weights[at],
    w1 = weights[at + 1],
    w2 = weights[at + 2],
    w3 = weights[at + 3],
    w4 = weights[at + 4],
    w5 = weights[at + 5],
    w6 = weights[at + 6],
    w7 = weights[at + 7];
  for (let k = 0; k < length; k++) {
    let cell = at * length + k;
    const upper =
      w0 * cells[cell] + w1 * cells[cell + length] + (w2 * cells[cell + 2 * length] + w3 * cells[cell + 3 * length]);
    cell += 4 * length;
    const lower =
      w4 * cells[cell] + w5 * cells[cell + length] + (w6 * cells[cell + 2 * length] + w7 * cells[cell + 3 * length]);
    out[k] += upper + lower;
  }
}

/** out[r] = row r · vector, for from ≤ r < to. */
export function dotRows(rows: Rows, from: number, to: number, vector: Float64Array, out: Float64Array): void {
  let r = from;
  for (; r + 8 <= to; r += 8) dotEight(rows, vector, out, r);
  for (const { data, length } = rows; r < to; r++) {
    let sum = 0;
    for (let k = 0, cell = r * length; k < length; k++) sum += data[cell + k] * vector[k];
    out[r] = sum;
  }
}

/** out += Σ weights[r] · row r, for from ≤ r < to. */
export function addRows(rows: Rows, from: number, to: number, weights: Float64Array, out: Float64Array): void {
  let r = from;
  for (; r + 8 <= to; r += 8) addEight(rows, weights, r, out);
  for (const { data, length } = rows; r < to; r++) {
    for (let k = 0, cell = r * length, weight = weights[r]; k < length; k++) out[k] += weight * data[cell + k];
  }
}

export const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value));
