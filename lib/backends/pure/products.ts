import type { NullModel } from '../../../types/backend.js';
import { VISIT_COST } from './cells/cells.js';
import { shortRows, type ShortRows, type SparseRows } from './cells/matrix.js';
import { addScaled, type Rows } from '../../core/numerics/rows.js';
import { eachInSteps, type Work } from '../../core/support/work.js';
import { gramKernels } from './gram-kernels.js';
import { Gram } from './gram.js';
import { drawDense, drawSparse, Signs } from './null-model.js';
import { type BasisCopy, denseMap, type LinearMap, matrixOperator, sparseMap } from './operators.js';
import { type Panel, panelRows, type Panels } from './panels.js';
import type { Projection } from './projection.js';
import type { TrialStreams } from './streams.js';

/** A request for out = AᵀA · vector, where A is the null matrix in a slot and both vectors span its short side. */
export interface Product {
  slot: number;
  vector: Float64Array;
  out: Float64Array;
}

/** The null matrices of several trials at once, one in each slot. A slot's products never depend on the others. */
export interface Products {
  slots: number;
  /** It has room only where there is never more than one slot, so that no value depends on their number. */
  basisCopy?: BasisCopy;
  /** Puts the null matrices of these trials in the first slots. */
  load(trials: TrialStreams[]): Work<void>;
  apply(products: Product[]): Work<void>;
}

/** What null matrices are made of. */
export interface NullMatrices {
  panels: Panels;
  model: NullModel;
  projection: Projection;
}

/** One slot, which holds a null matrix before its projection. */
export function oneSlot(map: LinearMap, projection: Projection, draw: (streams: TrialStreams) => Work<void>): Products {
  const [projected, image] = [new Float64Array(map.short), new Float64Array(map.long)];
  return {
    slots: 1,
    load: ([streams]) => draw(streams),
    *apply([{ vector, out }]) {
      projected.set(vector);
      yield* projection.onShortSide(projected);
      yield* map.forward(projected, image);
      yield* projection.onLongSide(image);
      yield* map.backward(image, out);
      yield* projection.onShortSide(out);
    },
  };
}

export function sparseProducts({ panels, model, projection }: NullMatrices, stored: SparseRows): Products {
  const values = new Float64Array(stored.values.length);
  return oneSlot(sparseMap({ ...stored, values }), projection, (streams) => drawSparse(panels, model, streams, values));
}

export function denseProducts({ panels, model, projection }: NullMatrices): Products {
  const matrix = shortRows(panels);
  return oneSlot(denseMap(matrix), projection, (streams) => drawDense(panels, model, streams, matrix));
}

/** Writes out a whole null matrix, projection included. */
export function* drawProjected(nulls: NullMatrices, streams: TrialStreams, matrix: ShortRows): Work<Rows> {
  yield* drawDense(nulls.panels, nulls.model, streams, matrix);
  yield* nulls.projection.onMatrix(matrix);
  return matrix;
}

/** Room for a whole null matrix and its Gram matrix. */
export function newGram({ panels: { short, long } }: NullMatrices, simd: boolean): Gram {
  return new Gram(gramKernels(short, short * long, simd));
}

export function* drawGram(nulls: NullMatrices, streams: TrialStreams, gram: Gram): Work<void> {
  const { panels } = nulls;
  yield* drawProjected(nulls, streams, panelRows(panels, panels, gram.cells));
  gram.clear();
  yield* gram.add(panels.long);
}

export function gramProducts(nulls: NullMatrices, simd: boolean): Products {
  const gram = newGram(nulls, simd);
  const operator = matrixOperator(gram.matrix);
  return {
    slots: 1,
    *load([streams]) {
      yield* drawGram(nulls, streams, gram);
      yield* gram.mirrored();
    },
    apply: ([{ vector, out }]) => operator.apply(vector, out),
  };
}

/** Holds no null matrix: makes each panel when it is needed, and runs every slot over it while it is in cache. */
export function panelProducts({ panels, model, projection }: NullMatrices, slots: number): Products {
  const [cells, flipped] = [panels.newPanel(), panels.newPanel()];
  const part = new Float64Array(panels.short);
  let signs: Signs[] = [];
  const [projected, images] = [panels.short, panels.long].map((length) =>
    Array.from({ length: slots }, () => new Float64Array(length)),
  );

  function flip(panel: Panel, slot: number, target: ShortRows): Work<void> {
    const { top, rows, columns } = panel;
    return eachInSteps(rows, VISIT_COST * columns, (r) =>
      signs[slot].flipRow(panel, top + r, cells.subarray(r * columns, (r + 1) * columns), target),
    );
  }

  function* pass(products: Product[], forward: boolean, backward: boolean): Work<void> {
    for (const panel of panels) {
      yield* panels.read(panel, cells);
      const target = panelRows(panels, panel, flipped);
      const map = denseMap(target);
      for (const { slot, out } of products) {
        const image = images[slot].subarray(panel.offset, panel.offset + map.long);
        yield* flip(panel, slot, target);
        if (forward) yield* map.forward(projected[slot], image);
        if (backward) {
          yield* map.backward(image, part);
          addScaled(out, 1, part);
        }
        yield;
      }
    }
  }

  return {
    slots,
    *load(trials) {
      signs = trials.map((streams) => new Signs(model, panels, streams));
      yield;
    },
    *apply(products) {
      for (const { slot, vector, out } of products) {
        projected[slot].set(vector);
        yield* projection.onShortSide(projected[slot]);
        out.fill(0);
      }
      // A projection on the long side needs the whole image before any of it can be mapped back.
      yield* pass(products, true, !projection.hasLongSide);
      if (projection.hasLongSide) {
        for (const { slot } of products) yield* projection.onLongSide(images[slot]);
        yield* pass(products, false, true);
      }
      for (const { out } of products) yield* projection.onShortSide(out);
    },
  };
}
