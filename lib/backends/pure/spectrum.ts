import type { Spectrum, SpectrumRequest } from '../../../types/backend.js';
import { type Shape, shortRows } from './cells/matrix.js';
import { dot, newRows, rowOf, type Rows, scale } from '../../core/numerics/rows.js';
import type { Work } from '../../core/support/work.js';
import { orthogonalizeRows, svdValues } from './direct.js';
import { gramKernels } from './gram-kernels.js';
import { Gram } from './gram.js';
import { lanczos } from './lanczos.js';
import { type LinearMap, matrixOperator, normalOperator, type Operator } from './operators.js';
import { isTall, panelLength, panelRows, type Panels } from './panels.js';
import { formsGram, mayCopy } from './route.js';
import { NEVER, TIGHT } from './stopping-rule.js';
import { TrialStreams } from './streams.js';
import { viewMap } from './view-map.js';

const NONE = new Float64Array(0);

/** A Gram matrix squares the values, so those below this share of σ₁ lose too many digits in it. */
const GRAM_RANGE = 1e-3;
/** Squaring blurs the vectors of values between these shares of σ₁. Lower ones count as zero in the decision. */
const BLURRED = { from: 1e-7, to: 1e-4 };

/** The best components within the span of `basis`, which works on the data and not on their square. */
function* componentsWithin(map: LinearMap, basis: Rows, tall: boolean): Work<Spectrum> {
  const images = newRows(basis.count, map.long);
  for (let k = 0; k < basis.count; k++) {
    yield* map.forward(rowOf(basis, k), rowOf(images, k));
    yield;
  }
  yield* orthogonalizeRows(images, basis);
  const norms = Float64Array.from({ length: basis.count }, (_, k) =>
    Math.sqrt(dot(rowOf(images, k), rowOf(images, k))),
  );
  norms.forEach((norm, k) => scale(rowOf(images, k), norm > 0 ? 1 / norm : 0));
  const order = Array.from(norms.keys()).sort((a, b) => norms[b] - norms[a]);
  const [long, short] = [images, basis].map((rows) => {
    const sorted = new Float64Array(rows.data.length);
    order.forEach((from, to) => sorted.set(rowOf(rows, from), to * rows.length));
    return sorted;
  });
  return { values: Float64Array.from(order, (k) => norms[k]), left: tall ? long : short, right: tall ? short : long };
}

/** Vectors after the first `least` are left out if their singular values do not exceed `above`. */
function* leadingBasis(operator: Operator, count: number, above = 0, least = 1): Work<Rows> {
  const { randomize } = new TrialStreams(0, 0, 0);
  const rule = {
    tolerance: TIGHT,
    trustsResidualUpTo: NEVER,
    ignores: above > 0 ? { upTo: above * above, least } : undefined,
  };
  const { pairs } = yield* lanczos(operator, { count, rule, vectors: true, randomize });
  const basis = newRows(pairs.length, operator.size);
  pairs.forEach(({ vector }, k) => basis.data.set(vector, k * operator.size));
  return basis;
}

/** Below this many multiplications, setting up WebAssembly memory takes longer than it saves. */
const SIMD_WORTHWHILE = 200_000;
/** Shorter panels than this would spend more on reaching the Gram matrix's entries than on their products. */
const LEAST_GRAM_PANEL = 128;

export const gramPanelLength = (shape: Shape): number =>
  Math.min(Math.max(shape.rows, shape.columns), Math.max(LEAST_GRAM_PANEL, panelLength(shape)));

function* gramOf(panels: Panels, simd: boolean): Work<Gram> {
  const { short, long } = panels;
  const length = gramPanelLength(panels);
  const gram = new Gram(gramKernels(short, short * length, simd && short * short * long >= SIMD_WORTHWHILE));
  for (const panel of panels.split(length)) {
    const rows = panelRows(panels, panel, gram.cells);
    yield* panels.readShortRows(panel, rows);
    yield* gram.add(rows.length);
    yield;
  }
  return gram;
}

function* fullSvd(panels: Panels): Work<Spectrum> {
  const rows = shortRows(panels);
  yield* panels.readShortRows(panels.whole, rows);
  return { values: yield* svdValues(rows), left: NONE, right: NONE };
}

/** The leading components of a view. Only a full SVD copies its cells. */
export function* spectrum(panels: Panels, request: SpectrumRequest, simd: boolean): Work<Spectrum> {
  const { count, vectors, svd, above, least } = request;
  if (count === 0) return { values: NONE, left: NONE, right: NONE };
  if (svd && !vectors) return yield* fullSvd(panels);
  const { storage } = panels.cells;
  const hasRoom = svd || mayCopy(panels, count, storage);
  let gram = formsGram(panels.short, request, simd, storage) ? yield* gramOf(panels, simd) : undefined;
  if (gram && !vectors) {
    const values = (yield* gram.singularValues()).filter((value, _, all) => value >= GRAM_RANGE * all[0]);
    if (values.length >= count || (values.length >= least && above >= GRAM_RANGE * values[0]))
      return { values, left: NONE, right: NONE };
    if (hasRoom) return yield* fullSvd(panels);
    gram = undefined;
  }

  const map = viewMap(panels);
  const operator = gram ? matrixOperator(yield* gram.mirrored()) : normalOperator(map);
  const found = yield* componentsWithin(map, yield* leadingBasis(operator, count, above, least), isTall(panels));
  const [largest] = found.values;
  const blurred = found.values.some((value) => value < BLURRED.to * largest && value > BLURRED.from * largest);
  if (!vectors || !blurred || !hasRoom || count === panels.short) return found;
  // Nothing is blurred within a span that is everything.
  return yield* componentsWithin(map, yield* leadingBasis(operator, panels.short), isTall(panels));
}
