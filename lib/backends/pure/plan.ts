import type { Plan, Sizes, Storage } from '../../../types/backend.js';
import { NULL_TRAITS } from '../../core/statistics/null-traits.js';
import { panelLength } from './panels.js';
import {
  basisBytes,
  chooseRoute,
  type DoubleRoute,
  gramPays,
  mayCopy,
  shortSide,
  singleBytes,
  type TrialSizes,
} from './route.js';
import { gramPanelLength } from './spectrum.js';

// The memory that the routes of route.ts hold.

const BYTES_PER_CELL: Record<Storage, number> = { float64: 8, float32: 4, int8: 1, uint8: 1, sparse: 0 };

/** Vectors as long as a side that are held at once while the cells are prepared and measured. */
const SIDE_VECTORS = 16;

function doubleBytes(sizes: Sizes, { form, slots, holdsView }: DoubleRoute): number {
  const { rows, columns, solver } = sizes;
  const short = shortSide(sizes);
  const matrixBytes = {
    sparse: 8 * sizes.stored,
    dense: 8 * rows * columns,
    gram: 8 * rows * columns + 8 * short * short,
    panels: 16 * short * panelLength(sizes),
  }[form];
  const solverBytes = solver === 'lanczos' ? basisBytes(short, sizes.count) : form === 'panels' ? 8 * short * short : 0;
  return (holdsView ? 8 * rows * columns : 0) + matrixBytes + slots * (solverBytes + 16 * (rows + columns));
}

function trialBytes(sizes: Sizes & TrialSizes): number {
  const { rows, columns, count } = sizes;
  const { single, double, threads } = chooseRoute(sizes);
  const inSingle = single ? singleBytes(sizes, single) + single.slots * basisBytes(shortSide(sizes), count) : 0;
  // Each other thread gets a copy of the view, the projection and the null model.
  const copied =
    8 * (rows + columns) * (2 + 2 * sizes.terms) + (NULL_TRAITS[sizes.kind].labelsCells ? 4 * rows * columns : 0);
  const outcome = 16 * sizes.trials * (count + (sizes.bounded ? 2 : 0));
  return threads * (inSingle + doubleBytes(sizes, double) + copied) + outcome;
}

function componentBytes(sizes: Sizes, simd: boolean): number {
  const { rows, columns, storage, vectors } = sizes;
  const short = shortSide(sizes);
  const count = Math.min(short, sizes.components);
  const copied = sizes.solver === 'svd' || mayCopy(sizes, count, storage) ? 8 * rows * columns : 0;
  const gram = gramPays(short, count, simd, storage) ? 8 * short * (short + gramPanelLength(sizes)) : 0;
  // The vectors are held twice, as they are sorted.
  return (vectors ? 2 : 1) * copied + gram + 1.5 * basisBytes(short, count) + 16 * count * (rows + columns);
}

export function plan(sizes: Sizes, simd: boolean): Plan {
  const { rows, columns, storage, stored } = sizes;
  // A float64 value has a bit beside it that says whether it was missing.
  const flags = storage === 'float64' ? (rows * columns) / 8 : stored / 8;
  const cellBytes = BYTES_PER_CELL[storage] * rows * columns + 12 * stored + flags;
  const vectorBytes = 8 * (rows + columns) * (SIDE_VECTORS + sizes.terms);
  const full = { ...sizes, simd, precise: false, steps: Infinity };
  // Trials that stop at a bar may take another route, and so may those of an early round, with fewer terms.
  const variants = [full, { ...full, steps: sizes.bounded ? 1 : Infinity }, { ...full, terms: 0 }];
  const trials = sizes.trials > 0 ? Math.max(...variants.map(trialBytes)) : 0;
  // Balancing, which never runs beside the rest, holds a number for each stored value.
  const working = Math.max(componentBytes(sizes, simd) + trials, sizes.projected ? 8 * stored : 0);
  return { sharesWork: false, iterates: false, bytes: Math.ceil(cellBytes + vectorBytes + working) };
}
