import type { Components, RankResult, Result, Solver } from '../../../types/index.js';
import { invalidOption } from '../errors.js';
import { sumOf, unpack } from '../numerics/packed.js';
import { balancesNoise } from '../options/centring.js';
import { fitOption } from '../options/unsound.js';
import { computed, type Procedure } from '../runtime/call.js';
import { CLEAR_RATIO, typeIErrorBound } from '../statistics/decision.js';
import { requireHeap } from '../support/heap.js';
import { option, text } from '../support/message.js';
import type { Analysis } from './analysis.js';
import type { ComponentVectors, FinishedFit, Stop } from './corrections/correction.js';
import { eigenvalueOf } from './eigenvalues.js';
import { cutoffInDataUnits, type History, keptIn } from './history.js';
import type { Round } from './round.js';
import { findWarnings } from './warnings.js';

/** The sign that makes a vector's largest entry positive. Near ties go to the first, so rounding cannot decide. */
function leadingSign(vector: Float64Array): number {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return Math.sign(vector.find((value) => Math.abs(value) >= largest * (1 - 1e-9)) ?? 1);
}

function* singularVectors(analysis: Analysis, count: number, rank: number): Procedure<ComponentVectors> {
  const { rows, columns } = analysis.data;
  const { values, left, right } = yield* analysis.spectrum.leading(count, count > rank ? 'any' : 'kept');
  const scores = unpack(left, rows).map((own, k) => own.map((entry) => analysis.toDataUnits(values[k] * entry)));
  return { loadings: unpack(right, columns), scores };
}

function componentCount({ rank, clearRank, rows, columns, settings }: Result): number {
  const count = settings.components === 'clear' ? clearRank : (settings.components ?? rank);
  const isFitted = settings.missing === 'fit';
  const most = isFitted ? rank : Math.min(rows, columns);
  if (count <= most) return count;
  const reason = isFitted
    ? text`With ${fitOption(settings)}, only the components that were kept are fitted`
    : `Only ${rows} rows and ${columns} columns are left to analyse`;
  throw invalidOption(text`${option('components', count)} is too many. ${reason}, so use at most ${most}.`);
}

function* components(
  analysis: Analysis,
  result: Result,
  fit?: FinishedFit,
): Procedure<Components & Pick<Result, 'rowNames' | 'columnNames'>> {
  const { rows, kept, input, settings } = analysis.data;
  const count = componentCount(result);
  const arrays = count + (settings.covariates?.[0].length ?? 0);
  requireHeap(rows + kept.columns.inputSize, arrays, 'The scores and loadings', text`Leave out ${option('vectors')}`);
  const { loadings, scores } = yield* fit ? fit.components(count) : singularVectors(analysis, count, result.rank);
  const signs = loadings.map(leadingSign);
  const { rowNames, columnNames } = input.names;
  return {
    loadings: loadings.map((vector, k) => kept.columns.spread(vector.map((value) => value * signs[k]))),
    // Adding 0 turns −0, which JSON cannot hold, into 0.
    scores: Array.from({ length: rows }, (_, i) => signs.map((sign, k) => sign * scores[k][i] + 0)),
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

/** From the analysed matrix's values and its sum of squares. A fitted component has the share that its fit gained. */
function varianceShares(values: number[], total: number, lacks: number, fit?: FinishedFit): number[] {
  const shares = values.map((value) => (total > 0 ? Math.min(1, value ** 2 / total) : 0));
  if (!fit) return shares;
  const { sharesLeft } = fit;
  const gained = sharesLeft.slice(1).map((left, k) => Math.max(0, sharesLeft[k] - left));
  return [...gained, ...shares.slice(gained.length - lacks).map((share) => share * sharesLeft[lacks])];
}

/** The result, from the last round and the history that ends with it. */
export function* buildResult(
  analysis: Analysis,
  { added, kept }: History,
  round: Round,
  stop?: Stop,
): Procedure<Result> {
  const { settings, correction, toDataUnits } = analysis;
  const { rank, capped } = round;
  const earlier = kept.slice(0, keptIn(added.slice(0, -1)));
  const listed = Math.min(
    analysis.spectrum.size,
    Math.max(rank + 1, settings.leading),
    earlier.length + round.cutoffs.length,
  );
  const { lacks = 0, columnSquares } = correction.analysed;
  const own = Array.from(analysis.spectrum.sigma.subarray(0, listed - lacks));
  const taken = earlier.slice(0, lacks).map(({ value }) => value);
  const singularValues = [...taken, ...own.map(toDataUnits)];
  const fit = correction.finish && (yield* correction.finish(rank));
  // Balancing changes the values from round to round, and a cutoff keeps its ratio to its value.
  const rescaled = earlier.map(({ value, cutoff }, k) =>
    balancesNoise(settings) ? (cutoff / value) * singularValues[k] : cutoff,
  );
  const cutoffs = rescaled.concat(round.cutoffs.map((cutoff) => cutoffInDataUnits(analysis, cutoff))).slice(0, listed);
  const rounds = added.map((kept, index) => ({ kept, cutoff: cutoffs[keptIn(added.slice(0, index))] }));
  const lowest = Math.min(...rounds.map(({ cutoff }) => cutoff));
  const isClear = (value: number, k: number): boolean =>
    k < rank && value >= CLEAR_RATIO * (settings.comparison === 'pairwise' ? cutoffs[k] : lowest);
  const isProven =
    analysis.data.workload.method !== 'permpa' && !settings.center && !settings.covariates && !balancesNoise(settings);
  const working = rescaled.map(analysis.toWorkingUnits).concat(round.cutoffs).slice(0, listed);
  let highest = 0;
  const result: Result = {
    rank,
    clearRank: singularValues.filter(isClear).length,
    rounds,
    singularValues,
    eigenvalues:
      fit?.eigenvalues ??
      singularValues.map((value) => eigenvalueOf(value, analysis.data.rows - analysis.directions.rows)),
    cutoffs,
    explainedVariance: varianceShares(own, sumOf(columnSquares), lacks, fit),
    pValues: [...earlier.map(({ pValue }) => pValue), ...round.pValues]
      .slice(0, listed)
      .map((p) => (highest = Math.max(highest, p))),
    nullValues: yield* computed(round.sample.toArrays(settings.comparison === 'pairwise' ? listed : 1, toDataUnits)),
    typeIErrorBound: isProven && !analysis.thinned ? typeIErrorBound(settings) : null,
    ...describeRun(analysis, round.solver),
    warnings: yield* findWarnings({
      analysis,
      rank,
      capped,
      stop,
      fit,
      round: { sigma: [...taken.map(analysis.toWorkingUnits), ...own], cutoffs: working, sample: round.sample },
      cutoff: working[Math.min(rank, working.length - 1)],
    }),
  };
  return settings.vectors ? { ...result, ...(yield* components(analysis, result, fit)) } : result;
}
