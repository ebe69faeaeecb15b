import type { ComparedEstimate, ComparedMethod, CompareOptions, CompareResult } from '../../types/estimators.js';
import type { Warning } from '../../types/index.js';
import { describe, FlipPAError, invalidOption } from '../core/errors.js';
import { resolveBlocks } from '../core/options/blocks.js';
import { booleanOption, knownOptions, nearName, seedOption } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { resolveControls, resolveSettings } from '../core/options/settings.js';
import { type Reporter, reporterFor } from '../core/runtime/reporter.js';
import { violationsOf } from './assumptions.js';
import { CATALOGUE } from './catalogue.js';
import { Data, DATA_OPTIONS, PROJECTION_OPTIONS } from './data.js';
import { maxVarianceOption } from './thresholds.js';
import { attachParts, option, partsOf, text } from '../core/support/message.js';

const OPTION_NAMES = [
  'methods',
  'seed',
  'trials',
  'quantile',
  'deflate',
  'blocks',
  'maxVariance',
  'counts',
  'onProgress',
  'onEstimate',
  ...PROJECTION_OPTIONS,
  ...DATA_OPTIONS,
];
const METHODS = Object.keys(CATALOGUE) as ComparedMethod[];

function chooseMethods(options: Unchecked): ComparedMethod[] {
  const given = {
    blocks: options.blocks !== undefined,
    maxVariance: maxVarianceOption(options) !== undefined,
    counts: booleanOption(options, 'counts'),
  };
  const lacking = (method: ComparedMethod): string | undefined => {
    const { needs } = CATALOGUE[method];
    return needs && !given[needs] ? needs : undefined;
  };
  const { methods } = options;
  // With a preset, FlipPA takes the blocks itself.
  const isUsual = (method: ComparedMethod): boolean => method !== 'blockFlippa' || options.preset === undefined;
  if (methods === undefined) return METHODS.filter((method) => !lacking(method) && isUsual(method));
  if (!Array.isArray(methods) || methods.length === 0) {
    throw invalidOption(
      text`${option('methods')} must list one or more of ${METHODS.join(', ')}; got ${describe(methods)}.`,
    );
  }
  return Array.from(new Set<unknown>(methods), (name) => {
    const method = METHODS.find((known) => known === name);
    if (!method) {
      const near = nearName(typeof name === 'string' ? name : '', METHODS);
      const remedy = near ? `Did you mean "${near}"?` : `The methods are ${METHODS.join(', ')}.`;
      throw invalidOption(text`${option('methods')} has an unknown method, ${describe(name)}. ${remedy}`);
    }
    const lacked = lacking(method);
    if (lacked) {
      throw invalidOption(
        text`"${method}" needs ${option(lacked)}. Give it, or take the method out of ${option('methods')}.`,
      );
    }
    return method;
  });
}

/** Bad cells would fail every method alike, so they fail the call. Sparse data too large to expand fail only some. */
async function refuseBadCells(data: Data): Promise<void> {
  try {
    await data.matrix();
  } catch (error) {
    if (!(error instanceof FlipPAError && (error.code === 'TOO_LARGE' || error.code === 'BUSY'))) throw error;
  }
}

/** The marks are an aid, so data too large to check still get their ranks. */
function checkAssumptions(method: ComparedMethod, data: Data, warnings: Warning[]): Promise<string[]> {
  return violationsOf(CATALOGUE[method].checks, data, warnings).catch((error: unknown) => {
    if (error instanceof FlipPAError && !data.controls.signal?.aborted) return [];
    throw error;
  });
}

async function attempt(
  method: ComparedMethod,
  data: Data,
  options: Unchecked,
  earlier: Warning[],
): Promise<ComparedEstimate> {
  const entry = CATALOGUE[method];
  const heading = { method, label: entry.label, assumption: entry.assumption };
  try {
    const { rank, warnings = [] } = await entry.run(data, options);
    const violations = await checkAssumptions(method, data, method === 'flippa' ? warnings : [...earlier, ...warnings]);
    return { ...heading, rank, error: null, violations, warnings };
  } catch (error) {
    if (!(error instanceof FlipPAError) || data.controls.signal?.aborted) throw error;
    const plain = attachParts({ code: error.code, message: error.message }, partsOf(error));
    return { ...heading, rank: null, error: plain, violations: [], warnings: [] };
  }
}

const stepsOf = (method: ComparedMethod): number => CATALOGUE[method].steps ?? 1;

async function attemptAll(
  methods: ComparedMethod[],
  data: Data,
  options: Unchecked,
  reporter?: Reporter,
): Promise<ComparedEstimate[]> {
  const total = methods.reduce((sum, method) => sum + stepsOf(method), 0);
  const estimates = new Map<ComparedMethod, ComparedEstimate>();
  let completed = 0;
  // The slowest go last, so that the others' answers do not wait for them.
  for (const method of methods.toSorted((a, b) => stepsOf(a) - stepsOf(b))) {
    const end = completed + stepsOf(method);
    data.onDecompose = () => reporter?.report({ completed: Math.min(completed++, end - 1), total });
    const estimate = await attempt(
      method,
      data,
      options,
      [...estimates.values()].flatMap(({ warnings }) => warnings),
    );
    estimates.set(method, estimate);
    reporter?.report({ completed: (completed = end), total });
    (options as CompareOptions).onEstimate?.(estimate);
  }
  return methods.map((method) => estimates.get(method)!);
}

export async function compare(input: unknown, unchecked: unknown): Promise<CompareResult> {
  const given = knownOptions(unchecked, OPTION_NAMES);
  const methods = chooseMethods(given);
  const seed = seedOption(given);
  const reporter = reporterFor(resolveControls(given).onProgress);
  if (given.onEstimate !== undefined && typeof given.onEstimate !== 'function') {
    throw invalidOption(text`${option('onEstimate')} must be a function; got ${describe(given.onEstimate)}.`);
  }
  return Data.use(input, given, async (data) => {
    // Options are checked and copied now, as the caller may change them once the call returns.
    const { preset } = given;
    const { trials } = resolveSettings(
      'flippa',
      {
        preset,
        trials: given.trials,
        quantile: given.quantile,
        deflate: given.deflate,
        blocks: preset && given.blocks,
      },
      data.input,
    );
    const { rows, columns } = data.input;
    const blocks = given.blocks === undefined ? undefined : resolveBlocks(given.blocks, rows, columns);
    const options = { ...given, seed, trials, blocks };
    await refuseBadCells(data);
    return { estimates: await attemptAll(methods, data, options, reporter), seed };
  });
}
