import { VISIT_COST } from '../cells/cells.js';
import { eachInSteps, type Work } from '../../../core/support/work.js';
import { SHUFFLE_COST, Signs } from '../null-model.js';
import { isTall, type Panel } from '../panels.js';
import type { NullMatrices } from '../products.js';
import type { TrialStreams } from '../streams.js';
import { type Arena, type Kernels, padded } from './arena.js';
import type { DensePart, Holdings } from './layouts.js';

/** The bytes from one row of a panel to the next. */
export const strideOf = (panel: Panel): number => 4 * padded(panel.columns);

/** Gives each row or column the key of its signs: its group if there are groups, and else its own index. */
export function writeKeys(keys: Uint32Array, groups?: Uint32Array): void {
  for (let k = 0; k < keys.length; k++) keys[k] = groups ? groups[k] : k;
}

/** The panels of a view, and of its null matrices, in single precision. Its methods return pointers to them. */
export class NullPanels {
  readonly list: Panel[];
  private readonly at: Record<DensePart, number>;
  private readonly cellKernels: Kernels<'cells'>;
  private readonly kernels: Kernels<'nulls'>;
  private readonly hasColumnGroups: boolean;
  private viewIsHeld = false;

  /** Every cell is multiplied by `scale`. */
  constructor(
    private readonly nulls: NullMatrices,
    private readonly holdings: Holdings,
    private readonly arena: Arena<DensePart>,
    private readonly scale: number,
  ) {
    const { panels, model } = nulls;
    const { view, columns } = panels;
    this.list = [...panels];
    this.at = arena.at;
    this.cellKernels = arena.kernels('cells');
    this.kernels = arena.kernels('nulls');
    this.kernels.writeSignMasks();

    const factors = arena.view('columnFactors', Float64Array);
    for (let j = 0; j < columns; j++) factors[j] = scale * (view ? view.columnFactors[j] : 1);
    const right = arena.view('right', Float64Array);
    for (let l = 0; view && l < panels.terms; l++)
      right.set(view.right.subarray(l * columns, (l + 1) * columns), l * padded(columns));

    const [keys, runs] = [arena.view('columnKeys', Uint32Array), arena.view('runs', Uint32Array)];
    writeKeys(arena.view('rowKeys', Uint32Array), model.rowGroups);
    writeKeys(keys, model.columnGroups);
    for (let j = columns - 1; j >= 0; j--) runs[j] = j + 1 < columns && keys[j] === keys[j + 1] ? runs[j + 1] + 1 : 1;
    this.hasColumnGroups = keys.some((key, j) => key !== j);
  }

  /** Makes the whole view, once, if it is to be held. */
  *holdView(): Work<void> {
    if (!this.holdings.holdsView || this.viewIsHeld) return;
    for (const panel of this.list) {
      yield* this.make(panel);
      yield;
    }
    this.viewIsHeld = true;
  }

  /** Makes a panel of the view ready for `draw`. */
  *make(panel: Panel): Work<void> {
    if (this.viewIsHeld) return;
    const { at, arena, scale } = this;
    const { cells, view, terms, rows, columns } = this.nulls.panels;
    // The kernel reads on to a multiple of eight cells, where the factors and terms are zero.
    const row = arena.view('row', Float64Array).subarray(0, panel.columns);
    const weights = arena.view('weights', Float64Array);
    const [factors, right] = [at.columnFactors + 8 * panel.left, at.right + 8 * panel.left];
    const [target, stride] = [this.viewAt(panel), strideOf(panel)];
    yield* eachInSteps(panel.rows, panel.columns * (VISIT_COST + terms / 2), (r) => {
      const i = panel.top + r;
      cells.readRow(i, panel.left, row);
      for (let l = 0; view && l < terms; l++) weights[l] = scale * view.left[l * rows + i];
      const factor = view ? view.rowFactors[i] : 1;
      const out = target + r * stride;
      this.cellKernels.makeRow(at.row, row.length, factor, factors, at.weights, terms, right, 8 * padded(columns), out);
    });
  }

  /** Where a panel of the null matrix lies. Unless that is held, all panels share one place. */
  nullAt(panel: Panel): number {
    return this.at.nullMatrix + (this.holdings.holdsNull ? this.offsetOf(panel) : 0);
  }

  /** Flips a panel of the view by a trial's signs. */
  draw(panel: Panel, streams: TrialStreams): number {
    const { at, kernels } = this;
    const { top, left, rows, columns } = panel;
    const rowKeys = at.rowKeys + 4 * top;
    kernels.selectStream(...streams.signStream);
    if (this.nulls.model.labels) this.drawLabelSigns(panel, streams);
    else if (!this.hasColumnGroups) kernels.drawSigns(rowKeys, rows, left / 128, Math.ceil(columns / 128), at.signs);
    else kernels.drawGroupSigns(rowKeys, rows, at.columnKeys + 4 * left, at.runs + 4 * left, columns, at.signs);
    kernels.flip(this.viewAt(panel), rows, strideOf(panel), at.signs, this.nullAt(panel));
    return this.nullAt(panel);
  }

  /** Shuffles every column of the view into the null matrix. Both must be held. */
  *shuffle(streams: TrialStreams): Work<void> {
    const { panels } = this.nulls;
    // The panels of a tall matrix follow each other like the rows of one.
    for (const panel of isTall(panels) ? [panels.whole] : this.list) {
      const [source, target] = [this.viewAt(panel), this.nullAt(panel)];
      this.kernels.selectStream(...streams.shuffleStream);
      yield* eachInSteps(panel.columns, (SHUFFLE_COST * panel.rows) / 2, (c) =>
        this.kernels.shuffleColumn(
          source + 4 * c,
          panel.rows,
          strideOf(panel),
          panel.left + c,
          this.at.column,
          target + 4 * c,
        ),
      );
      yield;
    }
  }

  private drawLabelSigns({ top, left, rows, columns }: Panel, streams: TrialStreams): void {
    const signs = new Signs(this.nulls.model, this.nulls.panels, streams);
    const bytes = this.arena.view('signs', Uint8Array).fill(0);
    for (let r = 0, start = 0; r < rows; r++, start += 16 * Math.ceil(columns / 128)) {
      for (let k = 0; k < columns; k++) bytes[start + (k >>> 3)] |= ((1 - signs.of(top + r, left + k)) >> 1) << (k & 7);
    }
  }

  private viewAt(panel: Panel): number {
    return this.at.view + (this.holdings.holdsView ? this.offsetOf(panel) : 0);
  }

  private offsetOf(panel: Panel): number {
    return panel.top * strideOf(panel) + 4 * panel.left * panel.rows;
  }
}
