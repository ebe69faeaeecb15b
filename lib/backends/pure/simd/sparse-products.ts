import { VISIT_COST } from '../cells/cells.js';
import type { SparseRows } from '../cells/matrix.js';
import { inSteps, type Work } from '../../../core/support/work.js';
import { SHUFFLE_COST } from '../null-model.js';
import { isTall } from '../panels.js';
import type { NullMatrices, Products } from '../products.js';
import { Arena, type Memory } from './arena.js';
import { SPARSE_SLOTS, sparseLayout, type SparsePart } from './layouts.js';
import { writeKeys } from './null-panels.js';

/** As in assembly/cells.ts: smaller values become 0, since subnormal products are slow. */
const NEGLIGIBLE = 1e-13;

/**
 * Products with sparse null matrices that have no projection and no free labels, in single precision. The trials share
 * one copy of the values, and each value has a byte with their signs. Nothing comes back if there is no memory for that.
 */
export function singleSparseProducts(
  { panels, model }: NullMatrices,
  stored: SparseRows,
  scale: number,
  memory?: Memory,
): Products | undefined {
  const { rows, columns, short } = panels;
  const { indptr, indices } = stored;
  const arena = Arena.of(sparseLayout(panels, indices.length), memory);
  if (!arena) return undefined;
  const { at } = arena;
  const kernels = { ...arena.kernels('nulls'), ...arena.kernels('products'), ...arena.kernels('cells') };
  const columnStarts = arena.view('columnStarts', Uint32Array);
  const [rowSigns, columnSigns] = [arena.view('rowSigns', Uint8Array), arena.view('columnSigns', Uint8Array)];
  const sums = arena.view('sums', Float64Array);
  const perRow = 1 + indices.length / rows;
  let copied = false;

  function* copyValues(arena: Arena<SparsePart>): Work<void> {
    kernels.writeSignMasks();
    writeKeys(arena.view('rowKeys', Uint32Array), model.rowGroups);
    writeKeys(arena.view('columnKeys', Uint32Array), model.columnGroups);
    arena.view('rowStarts', Uint32Array).set(indptr);
    const [rowIndices, columnIndices] = [
      arena.view('rowIndices', Uint32Array),
      arena.view('columnIndices', Uint32Array),
    ];
    const [rowValues, columnValues] = [arena.view('rowValues', Float32Array), arena.view('columnValues', Float32Array)];
    yield* inSteps(indices.length, VISIT_COST, (from, to) => {
      for (let k = from; k < to; k++) columnStarts[(rowIndices[k] = indices[k]) + 1]++;
    });
    for (let j = 0; j < columns; j++) columnStarts[j + 1] += columnStarts[j];
    const next = columnStarts.slice();
    yield* panels.forEachRow((i, values) => {
      for (let k = indptr[i]; k < indptr[i + 1]; k++) {
        const value = scale * values[k - indptr[i]];
        const place = next[indices[k]]++;
        rowValues[k] = columnValues[place] = Math.abs(value) < NEGLIGIBLE ? 0 : value;
        columnIndices[place] = i;
      }
    }, VISIT_COST);
    copied = true;
  }

  /** Adds to the sums the products of all rows, or of all columns, with the vectors at a pointer. */
  function multiply(side: 'row' | 'column', vectors: number): Work<void> {
    const lines = side === 'row' ? rows : columns;
    const [starts, ...entries] = (['Starts', 'Indices', 'Values', 'Signs'] as const).map(
      (part) => at[`${side}${part}`],
    );
    return inSteps(lines, 1 + (2 * indices.length) / lines, (from, to) =>
      kernels.sparseProduct(starts + 4 * from, to - from, ...entries, vectors, at.sums + 8 * SPARSE_SLOTS * from),
    );
  }

  return {
    slots: SPARSE_SLOTS,
    *load(trials) {
      if (!copied) yield* copyValues(arena);
      rowSigns.fill(0);
      for (const [slot, streams] of trials.entries()) {
        kernels.selectStream(...streams.signStream);
        yield* inSteps(rows, SHUFFLE_COST * perRow, (from, to) => {
          const [keys, starts] = [at.rowKeys + 4 * from, at.rowStarts + 4 * from];
          kernels.drawStoredSigns(keys, starts, to - from, at.rowIndices, at.columnKeys, slot, at.rowSigns);
        });
      }
      const next = columnStarts.slice();
      yield* inSteps(indices.length, VISIT_COST, (from, to) => {
        for (let k = from; k < to; k++) columnSigns[next[indices[k]]++] = rowSigns[k];
      });
    },
    *apply(products) {
      for (const { slot, vector } of products)
        for (let k = 0; k < short; k++) sums[k * SPARSE_SLOTS + slot] = vector[k];
      kernels.narrow(at.sums, SPARSE_SLOTS * short, at.vectors);
      yield* multiply(isTall(panels) ? 'row' : 'column', at.vectors);
      kernels.narrow(at.sums, SPARSE_SLOTS * panels.long, at.image);
      yield* multiply(isTall(panels) ? 'column' : 'row', at.image);
      const unit = 1 / scale / scale;
      for (const { slot, out } of products)
        for (let k = 0; k < short; k++) out[k] = unit * sums[k * SPARSE_SLOTS + slot];
      sums.fill(0, 0, SPARSE_SLOTS * short);
    },
  };
}
