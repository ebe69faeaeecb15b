import type { DenseMatrix } from '../../types/index.js';
import type { PlantedOptions, Simulation } from '../../types/simulate.js';
import { addScaled, dot } from '../core/numerics/rows.js';
import { describe, invalidOption } from '../core/errors.js';
import { isCells } from '../core/support/unchecked.js';
import { knownOptions, seedOption } from '../core/options/check.js';
import { blankMatrix, SIMULATION_OPTIONS } from './blank.js';
import { correlateBlocks, resolveDependence } from './dependence.js';
import { fillWithNoise, resolveNoise } from './noise.js';
import { resolveProfile } from './profile.js';
import { Random } from './random.js';
import { option, text } from '../core/support/message.js';

const OPTION_NAMES = [...SIMULATION_OPTIONS, 'strengths', 'variance', 'noise', 'shape', 'dependence'];

/** Leaves room for the components to add up without overflow. */
const LARGEST_STRENGTH = 1e300;

function resolveStrengths(given: unknown = []): number[] {
  if (!isCells(given)) {
    throw invalidOption(
      text`${option('strengths')} must be an array with a number for each component; got ${describe(given)}.`,
    );
  }
  return Array.from(given as ArrayLike<unknown>, (strength, k) => {
    if (typeof strength === 'number' && strength >= 0 && strength <= LARGEST_STRENGTH) return strength;
    throw invalidOption(
      text`${option('strengths')} has ${describe(strength)} at index ${k}. Give numbers from 0 to ${LARGEST_STRENGTH}.`,
    );
  });
}

function unitVector(length: number, random: Random): Float64Array {
  const vector = new Float64Array(length).map(() => random.normal());
  const norm = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / norm);
}

function addComponent({ data, rows, columns }: DenseMatrix, strength: number, random: Random): void {
  const left = unitVector(rows, random);
  const right = unitVector(columns, random);
  left.forEach((weight, i) => addScaled(data.subarray(i * columns, (i + 1) * columns), strength * weight, right));
}

/**
 * Σ θₖ uₖ zₖᵀ plus noise, with each u and z uniform on its unit sphere.
 *
 * @example const { matrix, rank } = planted({ strengths: [3, 2], variance: blockProfile(0.9), seed: 1 });
 */
export function planted(options?: PlantedOptions): Simulation {
  const given = knownOptions(options, OPTION_NAMES);
  const seed = seedOption(given);
  const strengths = resolveStrengths(given.strengths);
  const noise = resolveNoise(given);
  const dependence = resolveDependence(given.dependence);
  const matrix = blankMatrix(given);

  fillWithNoise(matrix, noise, resolveProfile(given.variance, matrix), new Random(seed, 'noise'));
  if (dependence) correlateBlocks(matrix, dependence);
  strengths.forEach((strength, k) => addComponent(matrix, strength, new Random(seed, 'component', k)));
  const components = strengths.filter((strength) => strength > 0).length;
  return { matrix, rank: Math.min(components, matrix.rows, matrix.columns), seed };
}
