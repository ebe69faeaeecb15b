import type { Warning, WarningCode } from '../../../types/index.js';
import { onlyOneValueIn } from '../errors.js';
import { sumOf } from '../numerics/packed.js';
import { timesPowerOfTwo } from '../numerics/units.js';
import { balancesNoise, centersColumns, centersRows } from '../options/centring.js';
import { MAX_TRIALS } from '../options/settings.js';
import type { Procedure } from '../runtime/call.js';
import { comparedWith, SLACK, typeIErrorBound } from '../statistics/decision.js';
import { countFreeSigns } from '../statistics/free-signs.js';
import { columnsAt, joined, option, rowsAt, type Text, text, warning } from '../support/message.js';
import type { Analysis } from './analysis.js';
import type { Analysed, FinishedFit, Stop } from './corrections/correction.js';
import { ROUNDING } from './corrections/projected.js';
import { dataWarnings } from './data-warnings/index.js';
import { gatherEvidence } from './evidence.js';
import type { PreparedData } from './prepare.js';
import type { Round } from './round.js';

/** How an analysis ended. */
export interface Ending {
  analysis: Analysis;
  rank: number;
  /** Whether `maxRank` stopped the count. */
  capped: boolean;
  /** The last round's cutoff for the first component that it did not keep. */
  cutoff: number;
  /** The listed components' values and cutoffs, and the last round's null values; absent where those were only bounded. */
  round?: Pick<Round, 'cutoffs' | 'sample'> & { sigma: number[] };
  fit?: FinishedFit;
  stop?: Stop;
}

interface Evidence extends Ending, PreparedData, Pick<Analysed, 'columnSums' | 'columnSquares'> {
  sigma: Float64Array;
  /** The analysed matrix's sum of squares. */
  total: number;
}

/** Gives the warning's message where it applies. docs/warnings.md states each rule. */
type Check = (evidence: Evidence) => Text | undefined;

/** Centring or scaling alone often leaves a strong component to hide the rest, so a preset is the better remedy. */
const orPreset = ({ workload, settings }: Evidence): Text =>
  workload.method === 'flippa' && !settings.correction ? text`a ${option('preset')} for your kind of data, or ` : '';

const percent = (share: number): string => `${Math.round(100 * Math.min(1, share))}%`;

function indexOfLargest(values: Float64Array): number {
  let best = 0;
  for (let k = 1; k < values.length; k++) if (values[k] > values[best]) best = k;
  return best;
}

const uncentered: Check = (evidence) => {
  const { columnSums, rows, sigma, settings, workload, rank, total } = evidence;
  if (centersColumns(settings) || columnSums.length === 0 || rows < 3) return undefined;
  // At rank 0 no test has vouched for the first component, and the means of a few columns often double by chance.
  // PermPA's null matrices keep the means, so its rank says nothing of them.
  const margin = rank === 0 && workload.method !== 'permpa' ? 10 : 2;
  const inMeans = columnSums.reduce((sum, value) => sum + value * value, 0) / rows;
  const byChance = (total - inMeans) / (rows - 1);
  if (!(inMeans - byChance > 0.5 * (sigma[0] ** 2 - byChance) && inMeans > margin * byChance)) return undefined;
  return text`The first component is mostly the column means (${percent(inMeans / sigma[0] ** 2)} of it), and may hide
    others. Use ${orPreset(evidence)}${option('center')}, unless the means are part of the signal.`;
};

const dominantColumn: Check = (evidence) => {
  const { columnSquares, columns, kept, settings, total } = evidence;
  const column = indexOfLargest(columnSquares);
  const share = columnSquares[column] / total;
  if (settings.scale || settings.weights || columns < 2 || !(share > Math.max(0.5, 4 / (columns + 3))))
    return undefined;
  const scale =
    settings.center === 'totals' || settings.center === 'profile' ? option('scale', 'both') : option('scale');
  const centring = centersRows(settings) ? text` with ${option('center', 'columns')}` : '';
  return text`Most of the variance (${percent(share)}) is in ${columnsAt(kept.columns.toInput(column))}, which then sets
    the cutoff. Use ${orPreset(evidence)}${scale}${centring} if the columns have different units, or leave that column
    out.`;
};

/** Centring by rows spreads a column in other units over all the rest, and no scaling undoes that. */
const foreignColumn: Check = ({ prepared, columns, kept, settings }) => {
  if (!settings.scale || settings.center !== 'profile') return undefined;
  const column = indexOfLargest(prepared.columnSquares);
  const share = prepared.columnSquares[column] / sumOf(prepared.columnSquares);
  if (columns < 3 || !(share > 0.99)) return undefined;
  return text`Nearly all of the variance is in ${columnsAt(kept.columns.toInput(column))}, which cannot be in the units
    of the others. It can hide their components, or add one. Leave that column out.`;
};

/** Past these ratios between lines, rounding error decides the factors, and backends begin to differ. */
const MOST_UNEVEN = { signalToNoise: 1e3, rowNoise: 1e6 };

/** The largest ÷ the smallest of the values whose line is not zero, and the place of the largest. */
function spanOf(values: Float64Array, squares: Float64Array): { span: number; at: number } {
  let [least, at] = [Infinity, indexOfLargest(squares)];
  for (let k = 0; k < values.length; k++) {
    if (squares[k] === 0) continue;
    least = Math.min(least, values[k]);
    if (values[k] > values[at]) at = k;
  }
  return { span: values[at] / least, at };
}

/** Once the noise is even, a line's sum of squares measures its signal against its noise. */
const notBalanced: Check = ({ analysis, kept, settings, columnSquares }) => {
  const { rowFactors, analysed } = analysis.correction;
  if (!balancesNoise(settings) || !rowFactors || !analysed.rowSquares) return undefined;
  const opening = 'The noise cannot be evened out, so the rank is not to be trusted:';
  const levels = spanOf(rowFactors, analysed.rowSquares);
  if (levels.span > MOST_UNEVEN.rowNoise) {
    return text`${opening} some rows have over a million times the noise of ${rowsAt(kept.rows.toInput(levels.at))}.
      Bring the rows to like units, or take logarithms.`;
  }
  const [ofRows, ofColumns] = [analysed.rowSquares, columnSquares].map((squares) => spanOf(squares, squares));
  if (!(Math.max(ofRows.span, ofColumns.span) > MOST_UNEVEN.signalToNoise ** 2)) return undefined;
  const line =
    ofRows.span > ofColumns.span ? rowsAt(kept.rows.toInput(ofRows.at)) : columnsAt(kept.columns.toInput(ofColumns.at));
  return text`${opening} the components leave next to none of it in ${line}, as when rows or columns are copies of each
    other. Leave out the copies, and any that were worked out from others.`;
};

const possibleShadowing: Check = ({ sigma, settings, workload, rank, capped, total }) => {
  const share = sigma.subarray(0, rank).reduce((sum, value) => sum + value * value, 0) / total;
  // Where the next value was not needed, all that is left stands in for it.
  const next = sigma[rank] ?? Math.sqrt((1 - share) * total);
  // These are the questionnaire preset's options, whose purpose is to leave the minor components out.
  const wantsMainOnly = settings.comparison === 'pairwise' && settings.correction && settings.scale === true;
  if (settings.deflate || capped || wantsMainOnly || !(next > SLACK * sigma[0]) || share < 0.25) return undefined;
  const plain = workload.method !== 'permpa' && settings.comparison === 'upper-edge';
  return text`${rank === 1 ? 'The kept component holds' : `The ${rank} kept components hold`} ${percent(share)} of the
    variance, which raises the cutoff and may hide component ${rank + 1}. Try
    ${option('deflate')}${plain ? '' : ', with FlipPA and the upper-edge comparison'}.`;
};

/** The standard error of a sample quantile, taking the null values to be about logistic. */
function cutoffError(nulls: Float64Array, quantile: number): number {
  const trials = nulls.length;
  const mean = nulls.reduce((sum, value) => sum + value, 0) / trials;
  const spread = Math.sqrt(nulls.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (trials - 1));
  const level = (1 + quantile * (trials - 1)) / (trials + 1);
  return spread / ((Math.PI / Math.sqrt(3)) * Math.sqrt(trials * level * (1 - level)));
}

const borderline: Check = ({ settings, rank, capped, round }) => {
  if (!round || capped) return undefined;
  const { sigma, cutoffs, sample } = round;
  const k = [rank - 1, rank].find((k) => {
    if (k < 0 || k >= cutoffs.length) return false;
    const error = cutoffError(sample.sorted(comparedWith(settings, k)), settings.quantile);
    // Null values that differ by rounding alone are a tie, which no seed changes.
    return error > 10 * SLACK * sigma[0] && Math.abs(sigma[k] - cutoffs[k]) < error;
  });
  if (k === undefined) return undefined;
  // Ten times the trials at the same error level put several null values beyond the quantile.
  const level = Number(typeIErrorBound(settings).toPrecision(1));
  const trials = Math.min(MAX_TRIALS, 10 * settings.trials);
  const steadier =
    level < 1 && trials > settings.trials
      ? text`For a steadier cutoff at about this error level, use ${option('trials', trials)} with ${option('alpha', level)}. `
      : '';
  return text`Component ${k + 1} is just ${k < rank ? 'above' : 'below'} its cutoff, so another seed could well change the
    rank. ${steadier}Report its p-value.`;
};

const constantColumns: Check = ({ prepared, rows, kept, settings }) => {
  const found: number[] = [];
  const { constantColumns, columnSquares, columnMeans, columnScales, exponent } = prepared;
  // A projection takes a column that varies only in its last digit for rounding error.
  const hardlyVaries = (j: number): boolean =>
    timesPowerOfTwo(Math.sqrt(columnSquares[j] / rows), exponent) * (columnScales[j] ?? 1) <
    2 * ROUNDING * Math.abs(columnMeans[j]);
  for (let j = 0; j < constantColumns.length; j++)
    if (constantColumns[j] || (settings.correction && hardlyVaries(j))) found.push(kept.columns.toInput(j));
  if (found.length === 0 || rows < 2) return undefined;
  return text`${onlyOneValueIn(found)}. Leave ${found.length === 1 ? 'it' : 'them'} out, unless that is expected.`;
};

const emptyLines: Check = ({ empty }) => {
  const { rows, columns } = empty;
  const listed = (at: typeof rowsAt, all: readonly number[]): Text =>
    text`${at(...all.slice(0, 5))}${all.length > 5 ? ` and ${all.length - 5} more` : ''}`;
  const found = [
    ...(columns.length > 0 ? [listed(columnsAt, columns)] : []),
    ...(rows.length > 0 ? [listed(rowsAt, rows)] : []),
  ];
  if (found.length === 0) return undefined;
  return text`There is no value in ${joined(found, ', nor in ')}, so ${rows.length + columns.length > 1 ? 'they were' : 'it was'} left out.`;
};

const manyMissing: Check = ({ prepared, columns, kept, settings, workload, rows: complete }) => {
  if (settings.missing === 'fit') return undefined;
  const rows = complete + prepared.droppedRows.length;
  const worst = indexOfLargest(prepared.missingCounts);
  const worstShare = prepared.missingCounts[worst] / rows;
  const most = text`most often in ${columnsAt(kept.columns.toInput(worst))}, at ${percent(worstShare)}`;
  if (settings.missing === 'drop-rows') {
    if (prepared.droppedRows.length <= 0.2 * rows) return undefined;
    return text`${prepared.droppedRows.length} of ${rows} rows were dropped for missing values, ${most}. Leave out the
      emptiest columns, or use ${option('missing', 'mean')} with ${option('center')}.`;
  }
  const share = sumOf(prepared.missingCounts) / (rows * columns);
  if (share <= 0.2 && worstShare <= 0.5) return undefined;
  const { center, scale, comparison } = settings;
  const canFit =
    workload.method === 'flippa' &&
    (!center || center === 'columns') &&
    !balancesNoise({ scale }) &&
    comparison === 'upper-edge';
  const fit = canFit
    ? text`Use ${option('missing', 'fit')}, which goes by the observed cells alone. Or leave`
    : 'Leave';
  return text`${percent(share)} of the cells are missing, ${most}. Filling them weakens real components, and a pattern in
    the gaps can pass for one. ${fit} out the emptiest columns or rows.`;
};

const fewBlocks: Check = ({ groups, settings, columns }) => {
  if (!settings.blocks) return undefined;
  // Flipping whole rows or columns changes no singular value, so those signs do not count.
  const { rowGroupCount, columnGroupCount, model } = groups;
  const freeSigns = model.labels ? countFreeSigns(model.labels, columns) : (rowGroupCount - 1) * (columnGroupCount - 1);
  const toleratedTies = 1 - settings.quantile + 1 / (settings.trials + 1);
  if (2 ** -freeSigns < toleratedTies / 10) return undefined;
  return text`With ${model.labels ? columnGroupCount : `${rowGroupCount}×${columnGroupCount}`} blocks, some trials are
      likely to repeat the data's own singular values, and then no component can pass. Use smaller
      ${option('blocks')}, which cut both the rows and the columns.`;
};

const deflationStopped: Check = ({ kept, rank, stop }) => {
  if (!stop || stop.axis === 'all') return undefined;
  const line =
    stop.axis === 'row' ? rowsAt(kept.rows.toInput(stop.index)) : columnsAt(kept.columns.toInput(stop.index));
  return text`Deflation stopped at rank ${rank}: the kept components explain ${line} entirely, leaving no noise to flip.
    The true rank may be higher; leave that ${stop.axis} out to look further.`;
};

const rankCapped: Check = ({ rank, capped }) =>
  capped
    ? text`Counting stopped at ${option('maxRank', rank)}, and the next component passes too, so there are at least
        ${rank + 1}. Raise it, or leave it out, for the whole count.`
    : undefined;

const CHECKS: [WarningCode, Check][] = [
  ['RANK_CAPPED', rankCapped],
  ['UNCENTERED', uncentered],
  ['DOMINANT_COLUMN', dominantColumn],
  ['DOMINANT_COLUMN', foreignColumn],
  ['NOT_BALANCED', notBalanced],
  ['POSSIBLE_SHADOWING', possibleShadowing],
  ['BORDERLINE', borderline],
  ['CONSTANT_COLUMNS', constantColumns],
  ['EMPTY_LINES', emptyLines],
  ['MANY_MISSING', manyMissing],
  ['FEW_BLOCKS', fewBlocks],
  ['DEFLATION_STOPPED', deflationStopped],
];

export function* findWarnings(ending: Ending): Procedure<Warning[]> {
  const { data, correction, spectrum } = ending.analysis;
  const { columnSums, columnSquares } = correction.analysed;
  const evidence = {
    columnSums,
    columnSquares,
    sigma: spectrum.sigma,
    total: sumOf(columnSquares),
    ...data,
    ...ending,
  };
  const found: { code: WarningCode; message?: Text }[] = CHECKS.map(([code, check]) => ({
    code,
    message: check(evidence),
  }));
  if (ending.fit) found.push(...(yield* ending.fit.warnings()));
  // Under a cap, what is left still holds components, and the checks would take them for faults of the noise.
  const noise = ending.capped ? undefined : yield* gatherEvidence(data, correction, ending);
  if (noise) found.push(...(yield* dataWarnings(noise)));
  const own = found.flatMap(({ code, message }) => (message ? [warning(code, message, data.input.names)] : []));
  return [...data.input.warnings, ...own];
}
