import { integerOption, knownOptions, numberOption } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { Data, DATA_OPTIONS } from './data.js';

export interface Estimator<Result> {
  /** The names of its own options. */
  options: readonly string[];
  /** Checks those options, before any data are read, and returns the work to do. */
  plan(options: Unchecked): (data: Data) => Promise<Result>;
}

export async function estimate<Result>(estimator: Estimator<Result>, input: unknown, given: unknown): Promise<Result> {
  const options = knownOptions(given, [...estimator.options, ...DATA_OPTIONS]);
  return Data.use(input, options, estimator.plan(options));
}

const MAX_DRAWS = 100_000;

export const drawsOption = (options: Unchecked, name: string): number | undefined =>
  integerOption(options, name, 1, MAX_DRAWS);

export const marginOption = (options: Unchecked, name: string): number | undefined =>
  numberOption(options, name, 'from 0 to 100', (x) => x >= 0 && x <= 100);
