import type { Plan, Sizes, Storage } from '../../../types/backend.js';
import { NULL_TRAITS } from '../../core/statistics/null-traits.js';
import { davidsonLayout, measureLayout, standInLayout, teamSize, THINNED_SLOTS } from './lines/layouts.js';
import { panelLength } from './panels.js';
import {
  basisBytes,
  chooseRoute,
  type DoubleRoute,
  gramPays,
  isThinned,
  mayCopy,
  shortSide,
  singleBytes,
  takesBlocks,
  thinnedThreads,
  type TrialSizes,
} from './route.js';
import { arenaBytes, type Layout } from './simd/arena.js';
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

/** Beside the workspace: Lanczos's four vectors in each slot, and the values of a trial that is done in double precision. */
function thinnedBytes(sizes: Sizes, simd: boolean): number {
  const { rows, columns, count, trials, terms } = sizes;
  const short = shortSide(sizes);
  const lanczos = count > 1 ? basisBytes(short, count) : 8 * 4 * short;
  const each = THINNED_SLOTS * lanczos + 8 * sizes.thinTo + 8 * (rows + columns) * (4 + 3 * terms);
  return thinnedThreads(sizes.threads, trials, simd) * each + 16 * trials * (count + 2);
}

/** Whether a request for this many of the data's components would go to the block method. */
const mayTakeBlocks = (sizes: Sizes, count: number, separated: boolean, simd: boolean): boolean =>
  takesBlocks(sizes, { count, least: count, above: 0, separated, svd: sizes.solver === 'svd', fast: sizes.fast }, simd);

/** The workspace stays as large as its largest job made it. */
function workspaceBytes(sizes: Sizes, simd: boolean): number {
  const lines = { ...sizes, threads: teamSize(sizes, sizes.threads) };
  const layouts: Layout<string>[] = [];
  if (sizes.viewed || sizes.projected) layouts.push(measureLayout(lines));
  if (mayTakeBlocks(sizes, 1, true, simd))
    layouts.push(davidsonLayout(lines, Math.min(sizes.components, shortSide(sizes) / 2)));
  if (isThinned(sizes)) layouts.push(standInLayout(lines, sizes.thinTo, sizes.projected ? sizes.terms : 0));
  return Math.max(0, ...layouts.map(arenaBytes));
}

function componentBytes(sizes: Sizes, simd: boolean): number {
  const { rows, columns, storage, vectors } = sizes;
  const short = shortSide(sizes);
  const count = Math.min(short, sizes.components);
  const copied = sizes.solver === 'svd' || mayCopy(sizes, count, storage) ? 8 * rows * columns : 0;
  const gram = gramPays(short, count, simd, storage) ? 8 * short * (short + gramPanelLength(sizes)) : 0;
  // The vectors are held twice, as they are sorted.
  return (vectors ? 2 : 1) * copied + gram + basisBytes(short, count) + 16 * count * (rows + columns);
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
  const trials =
    sizes.trials === 0 ? 0 : isThinned(sizes) ? thinnedBytes(sizes, simd) : Math.max(...variants.map(trialBytes));
  const bytes = cellBytes + vectorBytes + workspaceBytes(sizes, simd) + componentBytes(sizes, simd) + trials;
  return {
    sharesWork: !isThinned(sizes) && chooseRoute(full).single?.form === 'block gram',
    iterates: mayTakeBlocks(sizes, sizes.components, false, simd),
    bytes: Math.ceil(bytes),
  };
}
