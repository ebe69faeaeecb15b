import type { Result } from '../../types/index.js';
import { SLACK } from '../core/statistics/decision.js';
import { scaleOf } from '../present/scale.js';

export interface Axis {
  /** A value's height, from 0 to 1. What a logarithmic axis cannot show rests at 0. */
  share: (value: number) => number;
  ticks: { value: number; label: string }[];
}

/** Past this ratio, a linear axis squeezes the components that decide the rank into its lowest twentieth. */
const LINEAR_RATIO = 20;

/** Whether the values near the decision are too small to see beside the largest. */
export function needsLogAxis(result: Result): boolean {
  const { singularValues, cutoffs, rank } = result;
  const { of } = scaleOf(result);
  const k = Math.min(rank, singularValues.length - 1);
  const near = [singularValues[k], cutoffs[k]].filter((value) => value > SLACK * singularValues[0]);
  return of(singularValues[0]) > LINEAR_RATIO * Math.min(...near.map(of));
}

/** The least of 1, 2 or 5 times a power of ten that is at least `rough`. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

export function multiplesIn(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step + 0);
}

function tick(given: number): Axis['ticks'][number] {
  const value = Number(given.toPrecision(12));
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e6);
  return { value, label: (isPlain ? String(value) : value.toExponential().replace('e+', 'e')).replaceAll('-', '−') };
}

function extent(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

export function linearAxis(values: number[], mostTicks: number): Axis {
  const [least, most] = extent(values);
  // Values that differ only by rounding should look equal.
  const margin = 0.07 * (most > 1e-300 ? Math.max(most - least, most / 100) : 1);
  const low = least < most / 3 ? 0 : Math.max(0, least - margin);
  const high = Math.min(most + margin, Number.MAX_VALUE);
  return {
    share: (value) => (value - low) / (high - low),
    ticks: multiplesIn(low, high, roundStep((high - low) / mostTicks)).map(tick),
  };
}

/** For values of either sign. They are halved first, so that their range cannot overflow. */
export function signedAxis(values: number[], mostTicks: number): Axis {
  const [least, most] = extent(values.map((value) => value / 2));
  const margin = 0.05 * (Math.max(most - least, Math.abs(most) / 100) || 1);
  const [low, high] = [least - margin, most + margin];
  return {
    share: (value) => (value / 2 - low) / (high - low),
    ticks: multiplesIn(low, high, roundStep(2 * ((high - low) / mostTicks)) / 2).map((half) => tick(2 * half)),
  };
}

export function logAxis(values: number[], largestValue: number, mostTicks: number): Axis {
  const visible = values.filter((value) => value > SLACK * largestValue);
  if (visible.length === 0) return linearAxis(values, mostTicks);
  const [least, most] = extent(visible.map(Math.log10));
  const margin = Math.max(0.06 * (most - least), 0.5 * (1 - (most - least)));
  const [low, high] = [least - margin * (visible.length < values.length ? 3 : 1), most + margin];
  const factors = 3 * (high - low) <= mostTicks + 1 ? [1, 2, 5] : [1];
  const ticks = multiplesIn(Math.floor(low), high, Math.max(1, Math.ceil((high - low) / mostTicks)))
    .flatMap((power) => factors.map((factor) => factor * 10 ** power))
    .filter((value) => Math.log10(value) >= low && Math.log10(value) <= high);
  return { share: (value) => Math.max(0, (Math.log10(value) - low) / (high - low)), ticks: ticks.map(tick) };
}
