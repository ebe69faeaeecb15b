import type { Method, Settings, Shard, Solver } from '../../../types/index.js';
import { describe, FlipPAError, invalidInput } from '../errors.js';
import { knownOptions } from '../options/check.js';
import { option, partsOf, phrase, shardAt, type Text, text } from '../support/message.js';
import type { Unchecked } from '../support/unchecked.js';
import { METHODS, NEWEST_FORMAT, OPTION_NAMES, resolveSettings, SOLVERS } from '../options/settings.js';
import { NULL_ERROR } from '../statistics/decision.js';

/** No shard has the trials from `start` up to, but not including, `end`. */
export class MissingTrialsError extends FlipPAError {
  constructor(
    readonly start: number,
    readonly end: number,
  ) {
    super(
      'INVALID_INPUT',
      `No shard has trials ${start} to ${end - 1}. Run them (start ${start}, end ${end}) and merge again.`,
    );
  }
}

const FIRST_SHARD = phrase('shard 0', shardAt(0));

/** Shards that were checked against each other and put in order. */
export interface JoinedShards {
  method: Method;
  settings: Settings;
  fingerprint: string;
  solver: Solver;
  /** Values per trial. */
  count: number;
  values: Float64Array;
}

export const valuesPerTrial = ({ comparison, leading }: Settings): number => (comparison === 'pairwise' ? leading : 1);

function settingsOf(shard: Unchecked, name: Text, shape: { rows: number; columns: number }): Settings {
  try {
    return resolveSettings(shard.method as Method, knownOptions(shard.settings, OPTION_NAMES), shape);
  } catch (error) {
    if (!(error instanceof FlipPAError)) throw error;
    throw invalidInput(text`${name} has settings that are not valid for these data: ${partsOf(error)}`);
  }
}

function readShard(given: unknown, name: Text, shape: { rows: number; columns: number }): Shard {
  const damaged = (field: string): FlipPAError =>
    invalidInput(
      text`${name} ${phrase('is not what runTrials returns', 'is not the output of --shard')}: its ${field} is missing or damaged. Run that shard again.`,
    );
  if (typeof given !== 'object' || given === null) {
    throw invalidInput(
      text`${name} is ${describe(given)}. Pass the objects that runTrials returns, parsed if they were JSON.`,
    );
  }
  const shard = given as Shard;
  if (!Number.isInteger(shard.formatVersion) || shard.formatVersion < 1) throw damaged('formatVersion');
  if (shard.formatVersion > NEWEST_FORMAT) {
    throw invalidInput(
      text`${name} has format version ${shard.formatVersion}, and this release reads up to ${NEWEST_FORMAT}. Upgrade flippa.`,
    );
  }
  if (!METHODS.includes(shard.method)) throw damaged('method');
  if (!SOLVERS.includes(shard.solver)) throw damaged('solver');
  if (typeof shard.fingerprint !== 'string') throw damaged('fingerprint');
  if (!shard.fingerprint.startsWith(`${shape.rows}x${shape.columns}-`)) throw otherData(name);
  if (shard.settings?.seed === undefined || shard.settings.deflate) throw damaged('settings');
  const settings = settingsOf(given as Unchecked, name, shape);
  const { start, end, nullValues } = shard;
  if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= settings.trials)) {
    throw damaged('range of trials');
  }
  const isTrial = (values: unknown): boolean =>
    Array.isArray(values) &&
    values.length === valuesPerTrial(settings) &&
    [...(values as unknown[])].every((value) => Number.isFinite(value) && (value as number) >= 0);
  if (!Array.isArray(nullValues) || nullValues.length !== end - start || ![...nullValues].every(isTrial)) {
    throw damaged('nullValues');
  }
  return { ...shard, settings };
}

export const otherData = (name: Text): FlipPAError =>
  invalidInput(text`${name} was made from other data. Run and merge all shards with the same matrix.`);

function refuseMismatch(shard: Shard, name: Text, first: Shard): void {
  if (shard.fingerprint !== first.fingerprint) {
    throw invalidInput(
      text`${name} was made from other data than ${FIRST_SHARD}. Run all shards with the same matrix.`,
    );
  }
  const [own, expected] = [shard, first].map(({ method, settings }): Unchecked => ({ method, ...settings }));
  const key = Object.keys({ ...own, ...expected }).find(
    (key) => JSON.stringify(own[key]) !== JSON.stringify(expected[key]),
  );
  if (key) {
    throw invalidInput(
      text`${name} has other settings than ${FIRST_SHARD}: ${option(key)} is ${describe(own[key])}, not
        ${describe(expected[key])}. Run all shards with the same options.`,
    );
  }
}

/** Checks shards for data of this shape, and copies their values into one array. */
export function joinShards(given: unknown, shape: { rows: number; columns: number }): JoinedShards {
  if (!Array.isArray(given) || given.length === 0) {
    throw invalidInput(`mergeTrials needs an array of at least one shard; got ${describe(given)}.`);
  }
  const shards = Array.from(given, (shard, index) => readShard(shard, shardAt(index), shape));
  shards.forEach((shard, index) => refuseMismatch(shard, shardAt(index), shards[0]));
  // A full order, so that the order of arrival cannot choose between overlapping shards.
  const kindOf = (shard: Shard): string => shard.backend + shard.solver;
  shards.sort((a, b) => a.start - b.start || a.end - b.end || kindOf(a).localeCompare(kindOf(b)));

  const { method, settings, fingerprint } = shards[0];
  const count = valuesPerTrial(settings);
  let covered = 0;
  for (const { start, end } of [...shards, { start: settings.trials, end: settings.trials }]) {
    if (start > covered) throw new MissingTrialsError(covered, start);
    covered = Math.max(covered, end);
  }

  const values = new Float64Array(settings.trials * count).fill(NaN);
  for (const { start, nullValues } of shards) {
    nullValues.forEach((own, index) => {
      const at = (start + index) * count;
      if (Number.isNaN(values[at])) return values.set(own, at);
      const k = own.findIndex((value, k) => Math.abs(value - values[at + k]) > NULL_ERROR * values[at]);
      if (k >= 0) {
        throw invalidInput(
          `Two shards disagree on trial ${start + index}: ${values[at + k]} and ${own[k]}. Run both again.`,
        );
      }
    });
  }
  const solver = shards.some((shard) => shard.solver === 'lanczos') ? 'lanczos' : shards[0].solver;
  return { method, settings, fingerprint, solver, count, values };
}
