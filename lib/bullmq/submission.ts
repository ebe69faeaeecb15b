import { randomUUID } from 'node:crypto';
import type { FlowJob } from 'bullmq';
import type { Settings } from '../../types/index.js';
import { readInput } from '../core/input/source.js';
import { staysSparse } from '../core/methods/workload.js';
import { booleanOption, integerOption, knownOptions } from '../core/options/check.js';
import {
  type Controls,
  formatFor,
  methodOption,
  OPTION_NAMES,
  resolveControls,
  resolveSettings,
} from '../core/options/settings.js';
import { readWeights } from '../core/options/weights.js';
import { explainAllocation, invalidOption } from '../core/errors.js';
import { option, text } from '../core/support/message.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { type AnalysisData, analysisFlow, FORMAT_1_BYTES } from './job-format.js';
import { type Arrays, bytesOf, refuseOversized } from './layout.js';
import type { Link } from './link.js';
import { narrowLayout, pack, wideLayout } from './packing.js';
import { MAX_SHARDS, rangesFor, usefulWorkers } from './plan.js';
import { InputStore } from './store.js';

/** A checked request, with its own copy of the input. */
export interface Submission {
  /** Without one, it is `whole` or `merge`, by the number of shards. */
  name?: 'rank' | 'rounds';
  data: AnalysisData;
  arrays: Arrays;
  controls: Controls;
  /** The cells that one trial works on. */
  cells: number;
  shards?: number;
}

function shardsOption(options: Unchecked, settings: Settings, rankOnly: boolean): number | undefined {
  const shards = integerOption(options, 'shards', 1, MAX_SHARDS);
  if (rankOnly && (shards ?? 1) > 1) {
    throw invalidOption(text`${option('shards')} cannot go with ${option('rankOnly')}, where each trial decides
      whether the next one runs. Leave out one of them.`);
  }
  // Deflation that workers of format 1 can run stays one job for them, unless the caller says otherwise.
  return shards ?? (settings.deflate && formatFor(settings) === 1 ? 1 : undefined);
}

export function readSubmission(matrix: unknown, given: unknown): Submission {
  const options = knownOptions(given, [...OPTION_NAMES, 'method', 'shards', 'rankOnly']);
  const input = readInput(matrix);
  const { source } = input;
  // Before the block labels are read too, as there may be one per cell.
  refuseOversized(narrowLayout(source));
  const method = methodOption(options);
  const settings = resolveSettings(method, options, source);
  const controls = resolveControls(options);
  const rankOnly = booleanOption(options, 'rankOnly');
  const shards = shardsOption(options, settings, rankOnly);

  const { backend, solver = 'auto', threads } = controls;
  const sparse = source.kind === 'sparse' && staysSparse({ source, method, settings, solver });
  const cells = sparse ? source.stored + source.rows + source.columns : source.rows * source.columns;
  const inRounds = settings.deflate && (shards ?? usefulWorkers(cells, settings.trials)) > 1;
  const name = rankOnly ? 'rank' : inRounds ? 'rounds' : undefined;

  const { blocks, covariates, weights, ...stored } = settings;
  const attachments = { blocks, covariates, weights: weights && readWeights(options.weights, source) };
  const [wide, narrow] = [wideLayout(source, attachments), narrowLayout(source, attachments)];
  const isFormat1 =
    !name && formatFor(settings) === 1 && narrow.missingValue === undefined && bytesOf(wide) <= FORMAT_1_BYTES;
  try {
    const { layout, arrays } = pack(input, isFormat1 ? wide : narrow, attachments);
    const data: AnalysisData = {
      formatVersion: isFormat1 ? 1 : Math.max(2, formatFor(settings)),
      analysis: randomUUID(),
      method,
      layout,
      options: { ...stored, backend, solver, threads },
      shards: inRounds ? shards : undefined,
    };
    return { name, data, arrays, controls, cells, shards };
  } catch (error) {
    throw explainAllocation(error);
  }
}

async function flowOf(link: Link, { name, data, cells, shards }: Submission): Promise<FlowJob> {
  const queueName = link.queue.name;
  if (name) return analysisFlow(queueName, name, data, []);
  const ranges = await rangesFor(link, cells, data.options.trials, shards);
  return ranges.length > 1
    ? analysisFlow(queueName, 'merge', data, ranges)
    : analysisFlow(queueName, 'whole', data, []);
}

/** Stores the input, then adds all of the jobs in one transaction. */
export async function enqueue(link: Link, submission: Submission): Promise<void> {
  const { data, arrays, controls } = submission;
  await new InputStore(link).save(data.analysis, arrays, controls.signal);
  // The caller may now wait for hours, and need not hold the copy.
  submission.arrays = {};
  const flow = await flowOf(link, submission);
  controls.signal?.throwIfAborted();
  await link.ask(link.flows.add(flow));
}
