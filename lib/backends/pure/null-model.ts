import type { NullModel } from '../../../types/backend.js';
import type { Shape, ShortRows } from './cells/matrix.js';
import { eachInSteps, type Work } from '../../core/support/work.js';
import type { Panel, Panels } from './panels.js';
import type { TrialStreams } from './streams.js';

/** About how many multiplications it costs to move one cell in a shuffle. */
export const SHUFFLE_COST = 16;

/** The signs of one trial: one for each cell, block of a grid, or label. */
export class Signs {
  constructor(
    private readonly model: NullModel,
    private readonly shape: Shape,
    private readonly streams: TrialStreams,
  ) {}

  /** 1 or −1. */
  of(i: number, j: number): number {
    const { rowGroups, columnGroups, labels } = this.model;
    if (labels) return this.streams.sign(0, labels[i * this.shape.columns + j]);
    return this.streams.sign(rowGroups ? rowGroups[i] : i, columnGroups ? columnGroups[j] : j);
  }

  /** Writes a panel's part of row i, with its signs, to its place in `target`. */
  flipRow(panel: Panel, i: number, values: Float64Array, { data, rowStep, columnStep }: ShortRows): void {
    const { rowGroups, columnGroups, labels } = this.model;
    let at = (i - panel.top) * rowStep;
    if (labels || columnGroups) {
      for (let k = 0; k < values.length; k++, at += columnStep) data[at] = values[k] * this.of(i, panel.left + k);
      return;
    }
    for (let start = 0; start < values.length; start += 128) {
      const words = this.streams.signBits(rowGroups ? rowGroups[i] : i, (panel.left + start) / 128);
      for (let k = 0, end = Math.min(128, values.length - start); k < end; k++, at += columnStep) {
        data[at] = values[start + k] * (1 - 2 * ((words[k >>> 5] >>> k) & 1));
      }
    }
  }
}

function shuffleColumns({ rows, columns }: Shape, streams: TrialStreams, target: ShortRows): Work<void> {
  const { data, rowStep, columnStep } = target;
  const column = new Float64Array(rows);
  return eachInSteps(columns, SHUFFLE_COST * rows, (j) => {
    for (let i = 0; i < rows; i++) column[i] = data[i * rowStep + j * columnStep];
    streams.shuffle(column, j);
    for (let i = 0; i < rows; i++) data[i * rowStep + j * columnStep] = column[i];
  });
}

/** Writes out all of a trial's flipped or shuffled cells. */
export function* drawDense(panels: Panels, model: NullModel, streams: TrialStreams, target: ShortRows): Work<void> {
  const { whole } = panels;
  if (model.kind === 'shuffles') {
    yield* panels.readShortRows(whole, target);
    yield* shuffleColumns(panels, streams, target);
  } else {
    const signs = new Signs(model, panels, streams);
    yield* panels.forEachRowOf(whole, (i, values) => signs.flipRow(whole, i, values, target));
  }
}

/** Writes a trial's flipped values, in the order in which a sparse view stores them. */
export function drawSparse(panels: Panels, model: NullModel, streams: TrialStreams, out: Float64Array): Work<void> {
  const signs = new Signs(model, panels, streams);
  let at = 0;
  return panels.forEachRow((i, values, indices) => {
    for (let k = 0; k < values.length; k++) out[at++] = values[k] * signs.of(i, indices ? indices[k] : k);
  }, SHUFFLE_COST);
}
