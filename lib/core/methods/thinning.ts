// When `fast` flips a sparse stand-in for the null matrices. docs/method.md defines the stand-in.
import type { Source } from '../../../types/backend.js';
import type { Settings } from '../../../types/index.js';

type Shape = Pick<Source, 'rows' | 'columns'>;

/** Thinning lowers the largest value by up to √(np) / 2b for b cells, so this many times √(np) hold that to 0.2%. */
const CELLS_PER_ROOT = 250;

/** So that next to no line of a narrow matrix is left empty. */
const CELLS_PER_LINE = 16;

/** A kept cell costs several times what a dense one does, so thinning pays only if it keeps at most this share. */
const MOST_KEPT = 1 / 8;

/** About how many cells the stand-in has, or 0 where thinning would not pay, or cells share their signs. */
function standInCells({ blocks }: Settings, { rows, columns }: Shape): number {
  if (blocks && ('labels' in blocks || blocks.rows !== 1 || blocks.columns !== 1)) return 0;
  const cells = Math.ceil(
    Math.max(CELLS_PER_ROOT * Math.sqrt(rows * columns), CELLS_PER_LINE * Math.max(rows, columns)),
  );
  return cells <= MOST_KEPT * rows * columns ? cells : 0;
}

/** The cells that a round's trials keep, or 0 if they keep all. */
export const thinningTarget = (settings: Settings, shape: Shape): number =>
  settings.fast ? standInCells(settings, shape) : 0;

/** Cells times trials that take two cores about ten seconds without `fast`, by the timings in docs/performance.md. */
const LONG_WORK = 3e9;

/** Deflation takes at least two rounds where there is a component, and often four. */
const USUAL_ROUNDS = 3;

/** Whether a call by FlipPA with `solver: 'auto'` will be long, and `fast` would make it many times shorter. */
export function gainsByFast(settings: Settings, shape: Shape): boolean {
  const work = shape.rows * shape.columns * settings.trials * (settings.deflate ? USUAL_ROUNDS : 1);
  return (
    !settings.fast && settings.comparison === 'upper-edge' && work >= LONG_WORK && standInCells(settings, shape) > 0
  );
}
