import type { DenseMatrix } from '../../types/index.js';
import { addRows, newRows, rowOf, type Rows } from '../core/numerics/rows.js';
import { inSteps, type Work } from '../core/support/work.js';
import { invalidInput, invalidOption } from '../core/errors.js';
import { nullModel } from '../core/methods/null-model.js';
import { resolveBlocks } from '../core/options/blocks.js';
import { knownOptions } from '../core/options/check.js';
import { Data, DATA_OPTIONS } from './data.js';
import { withoutRounding } from './spectra.js';
import { option, text } from '../core/support/message.js';

/** Some rows, or some columns, of a row-major array: each is `length` cells, `step` apart from its start. */
interface Lines {
  starts: number[];
  step: number;
  length: number;
}

function groupLines(groups: Uint32Array, lineStep: number, step: number, length: number): Lines[] {
  const members = new Map<number, Lines>();
  groups.forEach((group, line) => {
    if (!members.has(group)) members.set(group, { starts: [], step, length });
    members.get(group)!.starts.push(line * lineStep);
  });
  return [...members.values()];
}

function* gather(cells: Float64Array, { starts, step, length }: Lines): Work<Rows> {
  const block = newRows(starts.length, length);
  yield* inSteps(block.count, length, (from, to) => {
    for (let r = from; r < to; r++) {
      for (let k = 0; k < length; k++) block.data[r * length + k] = cells[starts[r] + k * step];
    }
  });
  return block;
}

/** Multiplies the lines by U diag(1/σ) Uᵀ, where `left` holds the columns of U. */
function* applyInverseRoot(cells: Float64Array, lines: Lines, values: Float64Array, left: Float64Array): Work<void> {
  const { starts, step, length } = lines;
  const size = starts.length;
  const block = yield* gather(cells, lines);
  const projected = newRows(values.length, length);
  yield* inSteps(projected.count, size * length, (from, to) => {
    for (let k = from; k < to; k++) addRows(block, 0, size, left.subarray(k * size), rowOf(projected, k));
  });
  const line = new Float64Array(length);
  yield* inSteps(size, (1 + projected.count) * length, (from, to) => {
    for (let r = from; r < to; r++) {
      const weights = values.map((value, k) => left[k * size + r] / value);
      addRows(projected, 0, projected.count, weights, line.fill(0));
      for (let k = 0; k < length; k++) {
        if (!Number.isFinite(line[k])) {
          throw invalidInput('The prewhitened cells exceed the largest number. Multiply the data by a constant.');
        }
        cells[starts[r] + k * step] = line[k];
      }
    }
  });
}

/**
 * A^−½ X B^−½, where A and B are the diagonal blocks of XXᵀ and XᵀX, as in the simulations of Hong, Sheng and Dobriban
 * (arXiv:2012.02985). A singular block takes its pseudo-inverse.
 */
export async function prewhiten(input: unknown, blocks: unknown, given: unknown): Promise<DenseMatrix> {
  return Data.use(input, knownOptions(given, DATA_OPTIONS), async (data) => {
    const grid = blocks === undefined ? undefined : resolveBlocks(blocks, data.input.rows, data.input.columns);
    if (!grid || 'labels' in grid) {
      throw invalidOption(
        text`Prewhitening needs ${option('blocks')} that form a grid. Give ${option('blocks.rows')} and ${option('blocks.columns')}.`,
      );
    }
    const { data: original, rows, columns, droppedRows } = await data.matrix();
    const { rowGroups, columnGroups } = nullModel(
      'blockFlippa',
      grid,
      data.input,
      Float64Array.from(droppedRows),
    ).model;
    const cells = original.slice();
    const groups = [...groupLines(rowGroups!, columns, 1, columns), ...groupLines(columnGroups!, 1, columns, rows)];
    for (const lines of groups) {
      const block = await data.run(gather(original, lines));
      const shape = { rows: block.count, columns: block.length };
      const { values, left } = await data.decompose({ data: block.data, ...shape }, { vectors: true });
      const kept = withoutRounding(values).filter((value) => value > 0);
      await data.run(applyInverseRoot(cells, lines, kept, left));
    }
    return { data: cells, rows, columns };
  });
}
