import type { DenseMatrix } from '../../types/index.js';
import type { Noise, VarianceProfile } from '../../types/simulate.js';
import { describe, invalidOption } from '../core/errors.js';
import { choiceOption, numberOption } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import type { Random } from './random.js';
import { cellAt, type Message, option, text } from '../core/support/message.js';

/** Draws a value with mean 0 and the given variance. */
type Draw = (random: Random, variance: number) => number;

export interface NoiseModel {
  name: Noise;
  draw: Draw;
  largestVariance: number;
}

const gaussian: Draw = (random, variance) => Math.sqrt(variance) * random.normal();

const poisson: Draw = (random, variance) => random.poisson(variance) - variance;

const bernoulli: Draw = (random, variance) => {
  const chance = 0.5 + 0.5 * Math.sqrt(1 - variance / 2);
  return Math.sqrt(8) * (Number(random.uniform() < chance) - chance);
};

function skewNormal(shape: number): Draw {
  const plain = 1 / Math.hypot(1, shape);
  const folded = shape * plain;
  const mean = folded * Math.sqrt(2 / Math.PI);
  const spread = 1 - mean * mean;
  return (random, variance) =>
    Math.sqrt(variance / spread) * (folded * Math.abs(random.normal()) + plain * random.normal() - mean);
}

export function resolveNoise(options: Unchecked): NoiseModel {
  const name = choiceOption(options, 'noise', ['gaussian', 'bernoulli', 'poisson', 'skew-normal']) ?? 'gaussian';
  const shape = numberOption(options, 'shape', 'a finite number', Number.isFinite);
  const skewed = option('noise', 'skew-normal');
  if (name === 'skew-normal') {
    if (shape === undefined) throw invalidOption(text`${skewed} needs ${option('shape')}, such as 2 or 10.`);
    return { name, draw: skewNormal(shape), largestVariance: Number.MAX_VALUE };
  }
  if (shape !== undefined) throw invalidOption(text`${option('shape')} is for ${skewed}. Add that, or leave it out.`);
  if (name === 'bernoulli') return { name, draw: bernoulli, largestVariance: 2 };
  // A Poisson draw takes time in proportion to its mean.
  if (name === 'poisson') return { name, draw: poisson, largestVariance: 1000 };
  return { name, draw: gaussian, largestVariance: Number.MAX_VALUE };
}

function refuseVariance({ name, largestVariance }: NoiseModel, found: unknown, where: Message): never {
  const expected =
    largestVariance === Number.MAX_VALUE
      ? 'a finite number of at least 0'
      : text`from 0 to ${largestVariance} with ${option('noise', name)}`;
  throw invalidOption(text`${option('variance')} must be ${expected}; got ${describe(found)} at ${where}.`);
}

/** Fills the matrix, row by row, with independent noise of variance V / rows. */
export function fillWithNoise(matrix: DenseMatrix, noise: NoiseModel, profile: VarianceProfile, random: Random): void {
  const { data, rows, columns } = matrix;
  const { draw, largestVariance } = noise;
  const unit = 1 / Math.sqrt(rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const variance = profile(i, j, rows, columns);
      if (typeof variance !== 'number' || !(variance >= 0 && variance <= largestVariance)) {
        refuseVariance(noise, variance, cellAt(i, j));
      }
      data[i * columns + j] = unit * draw(random, variance);
    }
  }
}
