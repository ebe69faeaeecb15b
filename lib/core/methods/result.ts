import type { Components, RankResult, Result, Solver } from '../../../types/index.js';
import { invalidOption } from '../errors.js';
import { sumOf, unpack } from '../numerics/packed.js';
import { balancesNoise, centersColumns } from '../options/centring.js';
import { computed, type Procedure } from '../runtime/call.js';
import { CLEAR_RATIO, typeIErrorBound } from '../statistics/decision.js';
import { requireHeap } from '../support/heap.js';
import { option, text } from '../support/message.js';
import type { Analysis } from './analysis.js';
import type { Stop } from './corrections/correction.js';
import { ProjectionCorrection } from './corrections/projection.js';
import { eigenvalueOf } from './eigenvalues.js';
import { cutoffInDataUnits, type History, keptIn } from './history.js';
import type { Round } from './round.js';
import { findWarnings } from './warnings.js';

/** The sign that makes a vector's largest entry positive. Near ties go to the first, so rounding cannot decide. */
function leadingSign(vector: Float64Array): number {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return Math.sign(vector.find((value) => Math.abs(value) >= largest * (1 - 1e-9)) ?? 1);
}

function* components(
  analysis: Analysis,
  { rank, clearRank }: Result,
): Procedure<Components & Pick<Result, 'rowNames' | 'columnNames'>> {
  const { rows, columns, kept, input, settings } = analysis.data;
  const count = settings.components === 'clear' ? clearRank : (settings.components ?? rank);
  if (count > analysis.spectrum.size) {
    throw invalidOption(text`The ${rows}×${columns} matrix that is left to analyse has too few components for
      ${option('components', count)}. Use at most ${analysis.spectrum.size}.`);
  }
  const arrays = count + (settings.covariates?.[0].length ?? 0);
  requireHeap(rows + kept.columns.inputSize, arrays, 'The scores and loadings', text`Leave out ${option('vectors')}`);
  const { values, left, right } = yield* analysis.spectrum.leading(count, count > rank ? 'any' : 'kept');
  const vectors = unpack(right, columns);
  const signs = vectors.map(leadingSign);
  const { rowNames, columnNames } = input.names;
  return {
    loadings: vectors.map((vector, k) => kept.columns.spread(vector.map((value) => value * signs[k]))),
    scores: Array.from({ length: rows }, (_, i) =>
      signs.map((sign, k) => analysis.toDataUnits(sign * values[k] * left[k * rows + i])),
    ),
    preparation: analysis.correction.describe(),
    ...(rowNames && { rowNames: [...rowNames] }),
    ...(columnNames && { columnNames: [...columnNames] }),
  };
}

/** What every result says of the run. */
export function describeRun(
  { data, settings }: Analysis,
  solver: Solver,
): Omit<RankResult, 'rank' | 'rounds' | 'warnings'> {
  return {
    method: data.workload.method,
    rows: data.rows,
    columns: data.columns,
    droppedRows: [...data.kept.rows.dropped],
    droppedColumns: [...data.kept.columns.dropped],
    settings,
    backend: data.backend.name,
    solver,
  };
}

/** The result, from the last round and the history that ends with it. */
export function* buildResult(
  analysis: Analysis,
  { added, kept }: History,
  round: Round,
  stop?: Stop,
): Procedure<Result> {
  const { settings, toDataUnits } = analysis;
  const { rank, capped } = round;
  const { correction } = analysis;
  const directions = {
    rows:
      correction instanceof ProjectionCorrection
        ? correction.known.rows.vectors.count
        : Number(centersColumns(settings)),
  };
  const earlier = kept.slice(0, keptIn(added.slice(0, -1)));
  const sigma = Array.from(analysis.spectrum.sigma.subarray(0, earlier.length + round.cutoffs.length));
  const singularValues = sigma.map(toDataUnits);
  const total = sumOf(analysis.correction.analysed.columnSquares);
  // Balancing changes the values from round to round, and a cutoff keeps its ratio to its value.
  const rescaled = earlier.map(({ value, cutoff }, k) =>
    balancesNoise(settings) ? (cutoff / value) * singularValues[k] : cutoff,
  );
  const cutoffs = rescaled.concat(round.cutoffs.map((cutoff) => cutoffInDataUnits(analysis, cutoff)));
  const rounds = added.map((kept, index) => ({ kept, cutoff: cutoffs[keptIn(added.slice(0, index))] }));
  const lowest = Math.min(...rounds.map(({ cutoff }) => cutoff));
  const isClear = (value: number, k: number): boolean =>
    k < rank && value >= CLEAR_RATIO * (settings.comparison === 'pairwise' ? cutoffs[k] : lowest);
  const isProven =
    analysis.data.workload.method !== 'permpa' && !settings.center && !settings.covariates && !balancesNoise(settings);
  const working = rescaled.map(analysis.toWorkingUnits).concat(round.cutoffs);
  let highest = 0;
  const result: Result = {
    rank,
    clearRank: singularValues.filter(isClear).length,
    rounds,
    singularValues,
    eigenvalues: singularValues.map((value) => eigenvalueOf(value, analysis.data.rows - directions.rows)),
    cutoffs,
    explainedVariance: sigma.map((value) => (total > 0 ? Math.min(1, value ** 2 / total) : 0)),
    pValues: [...earlier.map(({ pValue }) => pValue), ...round.pValues].map((p) => (highest = Math.max(highest, p))),
    nullValues: yield* computed(
      round.sample.toArrays(settings.comparison === 'pairwise' ? sigma.length : 1, toDataUnits),
    ),
    typeIErrorBound: isProven ? typeIErrorBound(settings) : null,
    ...describeRun(analysis, round.solver),
    warnings: yield* findWarnings({
      analysis,
      rank,
      capped,
      stop,
      round: { cutoffs: working, sample: round.sample },
      cutoff: working[Math.min(rank, working.length - 1)],
    }),
  };
  return settings.vectors ? { ...result, ...(yield* components(analysis, result)) } : result;
}
