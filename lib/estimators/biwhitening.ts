import type { CutoffEstimate } from '../../types/estimators.js';
import type { DenseMatrix } from '../../types/index.js';
import { newRows, rowOf, type Rows } from '../core/numerics/rows.js';
import { inSteps, type Work } from '../core/support/work.js';
import { invalidInput, invalidOption } from '../core/errors.js';
import { choiceOption } from '../core/options/check.js';
import { inputIndex, type PreparedMatrix } from './data.js';
import type { Estimator } from './estimator.js';
import { sinkhorn } from './sinkhorn.js';
import { countAbove } from './spectra.js';
import { cellAt, option, rowsAt, text } from '../core/support/message.js';

/** The rows and columns that are not all zero, and every column's largest magnitude. */
interface Support {
  rows: number[];
  columns: number[];
  largest: Float64Array;
}

function refuseNonCounts(matrix: PreparedMatrix): Work<void> {
  const { data, columns } = matrix;
  return inSteps(data.length, 2, (from, to) => {
    for (let k = from; k < to; k++) {
      if (data[k] >= 0 && Number.isInteger(data[k])) continue;
      throw invalidInput(
        text`Poisson biwhitening needs counts, but found ${data[k]} at
          ${cellAt(inputIndex(matrix.droppedRows, Math.floor(k / columns)), inputIndex(matrix.droppedColumns, k % columns))}. Pass the raw counts, or use general biwhitening.`,
      );
    }
  });
}

function* supportOf({ data, rows, columns }: DenseMatrix): Work<Support> {
  const largest = new Float64Array(columns);
  const occupied: number[] = [];
  yield* inSteps(rows, columns, (from, to) => {
    for (let i = from; i < to; i++) {
      let total = 0;
      for (let j = 0; j < columns; j++) {
        const size = Math.abs(data[i * columns + j]);
        total += size;
        if (size > largest[j]) largest[j] = size;
      }
      if (total > 0) occupied.push(i);
    }
  });
  return { rows: occupied, columns: Array.from(largest.keys()).filter((j) => largest[j] > 0), largest };
}

/** The variance estimates, up to row and column factors: those cancel in the scaling, and keep squares in range. */
function* variancesOf({ data, columns }: DenseMatrix, support: Support, poisson: boolean): Work<Rows> {
  const variances = newRows(support.rows.length, support.columns.length);
  yield* inSteps(variances.count, 4 * variances.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const row = rowOf(variances, i);
      const start = support.rows[i] * columns;
      let largest = Number.MIN_VALUE;
      for (let j = 0; j < row.length; j++) {
        const column = support.columns[j];
        row[j] = Math.abs(data[start + column]) / support.largest[column];
        if (row[j] > largest) largest = row[j];
      }
      for (let j = 0; j < row.length; j++) {
        const share = row[j] / largest;
        row[j] = poisson ? share : share * share;
      }
    }
  });
  return variances;
}

/** The matrix without its zero rows and columns, scaled so that each one's mean variance is 1. */
export function* whiten(matrix: PreparedMatrix, poisson: boolean): Work<DenseMatrix | undefined> {
  if (poisson) yield* refuseNonCounts(matrix);
  const support = yield* supportOf(matrix);
  if (support.rows.length === 0) return undefined;
  const cells = yield* variancesOf(matrix, support, poisson);
  const scaling = yield* sinkhorn(cells);
  if ('worstRow' in scaling) {
    throw invalidInput(
      text`Biwhitening cannot give all rows and columns the same variance, as happens with a large block of zeros.
        The worst is ${rowsAt(inputIndex(matrix.droppedRows, support.rows[scaling.worstRow]))}. Leave out the sparsest rows and
        columns, or analyse the blocks apart.`,
    );
  }
  const { rowFactors, columnFactors } = scaling;
  yield* inSteps(cells.count, 4 * cells.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const row = rowOf(cells, i);
      const start = support.rows[i] * matrix.columns;
      for (let j = 0; j < row.length; j++) {
        const value = matrix.data[start + support.columns[j]];
        // The whitened cell is its scaled deviation times value / √variance.
        row[j] = Math.sqrt(rowFactors[i] * row[j] * columnFactors[j]) * (poisson ? Math.sqrt(value) : Math.sign(value));
      }
    }
  });
  return { data: cells.data, rows: cells.count, columns: cells.length };
}

/** Landa, Zhang and Kluger, "Biwhitening reveals the rank of a count matrix" (arXiv:2103.13840). */
export const biwhitening: Estimator<CutoffEstimate> = {
  options: ['variance'],
  plan(options) {
    const poisson = choiceOption(options, 'variance', ['general', 'poisson']) === 'poisson';
    if (poisson && (options.center || options.scale)) {
      throw invalidOption(
        text`Poisson biwhitening needs the raw counts. Leave out ${option('center')} and ${option('scale')}.`,
      );
    }
    return async (data) => {
      if (poisson && data.isProjected) {
        throw invalidOption(
          text`Poisson biwhitening needs the raw counts. Run it without a preset or ${option('covariates')}.`,
        );
      }
      const whitened = await data.run(whiten(await data.matrix(), poisson));
      if (!whitened) return { rank: 0, cutoff: 0 };
      const cutoff = Math.sqrt(whitened.rows) + Math.sqrt(whitened.columns);
      return { rank: countAbove((await data.decompose(whitened)).values, cutoff), cutoff };
    };
  },
};
