import type { DenseMatrix } from '../../../types/index.js';
import { knownOptions } from '../options/check.js';
import { OPTION_NAMES } from '../options/settings.js';
import { outcomeOf, runAsync } from '../runtime/call.js';
import type { Runtime } from '../runtime/runtime.js';
import { RAISE_MEMORY_LIMIT, text } from '../support/message.js';
import { Analysis, trialRange } from './analysis.js';
import { readRequest } from './request.js';

export interface FirstRoundMatrix extends DenseMatrix {
  droppedRows: number[];
  droppedColumns: number[];
  /** How many directions were removed from each side, which the matrix's degrees of freedom lack. */
  rowDirections: number;
  columnDirections: number;
}

/** The matrix whose components `flippa` counts in its first round, for other estimators to work on. */
export const firstRoundMatrix = (runtime: Runtime, input: unknown, options: unknown): Promise<FirstRoundMatrix> =>
  runAsync(runtime, function* (call) {
    const request = readRequest(call, 'flippa', input, knownOptions(options, OPTION_NAMES));
    const { data, dataset, correction, directions, toDataUnits } = yield* Analysis.open(call, {
      ...request,
      trials: 0,
    });
    const { rows, columns, kept } = data;
    const { view } = correction.analysed;
    // Once in the backend, and once here.
    call.reserve(
      2 * 8 * rows * columns,
      () =>
        text`The estimators need the ${rows}×${columns} matrix in dense form. Analyse part of it, or ${RAISE_MEMORY_LIMIT}.`,
    );
    const all = { rows: trialRange(0, rows), columns: trialRange(0, columns), markMissing: false };
    const cells = yield* outcomeOf(dataset.read({ ...all, view }));
    if (correction.analysed.exponent !== 0) cells.forEach((cell, k) => (cells[k] = toDataUnits(cell)));
    return {
      data: cells,
      rows,
      columns,
      droppedRows: [...kept.rows.dropped],
      droppedColumns: [...kept.columns.dropped],
      rowDirections: directions.rows,
      columnDirections: directions.columns,
    };
  });
