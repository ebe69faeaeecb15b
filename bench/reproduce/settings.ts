/** The paper's data models and parameter ranges. */
import type { Noise } from '../../types/simulate.js';
import type { Model } from '../support/paper-data.js';
import type { Grid, Sweep } from './figures.js';
import type { Method, Point } from './point.js';

type Planted = Extract<Model, { kind: 'planted' }>;

const RUNS = 100;
export const COMPARED: readonly Method[] = 'flippa permpa bcf gic act bema0 bema biwhitening'.split(' ') as Method[];

/** A shape of matrix, with the strengths and blocks that the paper gives it. */
export interface Regime {
  name: string;
  size: { rows: number; columns: number };
  methods: readonly Method[];
  strengths: readonly number[];
  profileStrength: number;
  dependentStrength: number;
  blocks: { rows: number; columns: number };
}

export const TALL: Regime = {
  name: '500×300',
  size: { rows: 500, columns: 300 },
  methods: COMPARED,
  strengths: [0, 0.5, 0.8, 1, 1.2, 1.5, 2],
  profileStrength: 1.5,
  dependentStrength: 6,
  blocks: { rows: 25, columns: 15 },
};

export const WIDE: Regime = {
  name: '60×5000',
  size: { rows: 60, columns: 5000 },
  // The paper leaves BEMA out here, as too slow.
  methods: COMPARED.filter((method) => method !== 'bema'),
  strengths: [0, 2, 3, 4, 6, 8],
  profileStrength: 12,
  dependentStrength: 48,
  blocks: { rows: 3, columns: 250 },
};

const TO_ONE = [0, 0.2, 0.4, 0.6, 0.8, 1];
/** The block profile's Δ wherever another parameter varies. */
const FIXED_DELTA = 0.75;

const point = (model: Partial<Planted>, methods: readonly Method[]): Point => ({
  model: { kind: 'planted', ...TALL.size, strengths: [], delta: 0, ...model },
  methods,
  runs: RUNS,
});

/** USVT costs nothing beside the others, so it runs with them and its own experiment reuses their runs. */
const gaussianPoint = ({ size, methods }: Regime, strength: number, delta: number): Point =>
  point({ ...size, strengths: [strength], delta }, [...methods, 'usvt']);

export const homogeneous = (regime: Regime): Sweep => ({
  title: 'Noise of one variance',
  parameter: 'θ',
  values: regime.strengths,
  methods: regime.methods,
  at: (strength) => gaussianPoint(regime, strength, 0),
});

export const profile = (regime: Regime): Sweep => ({
  title: `Block profile, θ = ${regime.profileStrength}`,
  parameter: 'Δ',
  values: TO_ONE,
  methods: regime.methods,
  at: (delta) => gaussianPoint(regime, regime.profileStrength, delta),
});

export const dependent = ({ size, methods, dependentStrength, blocks }: Regime, prewhiten: boolean): Sweep => ({
  title: `Blocks of ${blocks.rows}×${blocks.columns}, θ = ${dependentStrength}${prewhiten ? ', prewhitened' : ''}`,
  parameter: 'γ',
  values: [0, 0.1, 0.2, 0.3, 0.4, 0.5],
  at: (correlation) => ({
    ...point(
      { ...size, strengths: [dependentStrength], delta: FIXED_DELTA, dependence: { ...blocks, correlation } },
      prewhiten ? methods : [...methods, 'blockFlippa'],
    ),
    prewhiten,
  }),
});

/** The model is the same with two strengths swapped, so a grid's mirrored cells share their runs. */
const descending = (first: number, second: number) => [Math.max(first, second), Math.min(first, second)];

export const twoComponents: Grid = {
  parameters: ['θ₁', 'θ₂'],
  values: [0, 3, 10, 20],
  at: (first, second) => point({ strengths: descending(first, second) }, COMPARED),
};

export const shadowing: Sweep = {
  title: 'θ₁ = 20',
  parameter: 'θ₂/θ₁',
  values: [0, 0.1, 0.2, 0.225, 0.25, 0.275, 0.3, 0.4, 0.5],
  ticks: [0, 0.1, 0.2, 0.3, 0.4, 0.5],
  at: (ratio) => point({ strengths: [20, 20 * ratio] }, ['flippa', 'deflation']),
};

export const fourComponents: Grid = {
  parameters: ['θ₃', 'θ₄'],
  values: [0, 3, 6.5, 10],
  at: (third, fourth) => point({ strengths: [20, 20, ...descending(third, fourth)] }, ['flippa']),
};

const asymmetricSweep = (title: string, noise: Noise, shape?: number): Sweep => ({
  title,
  parameter: 'Δ',
  values: TO_ONE,
  at: (delta) => point({ strengths: [TALL.profileStrength], delta, noise, shape }, COMPARED),
});

export const asymmetric = [
  asymmetricSweep('Bernoulli', 'bernoulli'),
  asymmetricSweep('Poisson', 'poisson'),
  asymmetricSweep('Skew normal, shape 2', 'skew-normal', 2),
  asymmetricSweep('Skew normal, shape 10', 'skew-normal', 10),
];

export const skewness: Sweep = {
  title: `Block profile, Δ = ${FIXED_DELTA}, θ = ${TALL.profileStrength}`,
  parameter: 'shape',
  values: [-20, -10, -2, 0, 2, 10, 20],
  ticks: [-20, -10, 0, 10, 20],
  at: (shape) =>
    point({ strengths: [TALL.profileStrength], delta: FIXED_DELTA, noise: 'skew-normal', shape }, COMPARED),
};

export const COUNT_METHODS: readonly Method[] = [...COMPARED, 'poissonBiwhitening'];

export const countSweeps = (['bernoulli', 'poisson'] as const).map((distribution): Sweep => ({
  title: distribution === 'poisson' ? 'Poisson' : 'Bernoulli',
  parameter: 'χ',
  values: TO_ONE,
  at: (spread) => ({ model: { kind: 'counts', distribution, spread }, methods: COUNT_METHODS, runs: RUNS }),
}));

export const powerCurves = [50, 100, 250, 500].map((rows) => {
  const columns = (3 * rows) / 5;
  const [noise, signal] = [0, TALL.profileStrength].map((strength): Point => ({
    ...point({ rows, columns, strengths: [strength], delta: FIXED_DELTA }, []),
    quantiles: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1],
    runs: 1000,
  }));
  return { name: `${rows}×${columns}`, noise, signal };
});
