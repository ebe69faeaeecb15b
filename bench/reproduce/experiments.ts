/** Each experiment of the paper: what to run, what to draw, and what the paper says of it. */
import { snapToInteger } from '../../lib/core/statistics/quantile.js';
import { asCounted, atLeast, boundedBy, type Claim, fails, MOSTLY, unchanged, USUALLY } from './claims.js';
import { type Figure, type Grid, gridFigure, gridPoints, pointsOf, powerFigure } from './figures.js';
import { type Sweep, sweepFigure } from './figures.js';
import { atQuantile, type Method, type Point, type Results } from './point.js';
import * as settings from './settings.js';
import { COMPARED, type Regime, TALL, WIDE } from './settings.js';
import { correct, findsAny, labelOf, tooHigh, tooLow } from './tally.js';

export interface Experiment {
  /** What it is called on the command line and in its figure's file name. */
  name: string;
  title: string;
  points: Point[];
  figure(results: Results): Figure;
  claims: Claim[];
}

const ofSweeps = (name: string, title: string, sweeps: Sweep[], claims: Claim[]): Experiment => ({
  ...{ name, title, claims },
  points: sweeps.flatMap(pointsOf),
  figure: (results) => sweepFigure(sweeps, results),
});

const ofGrid = (name: string, title: string, grid: Grid, claims: Claim[]): Experiment => ({
  ...{ name, title, claims },
  points: gridPoints(grid),
  figure: (results) => gridFigure(grid, results),
});

const claim = (measure: string, paper: string, check: Claim['check']): Claim => ({ measure, paper, check });
const without = (methods: readonly Method[], left: readonly Method[]) => methods.filter((one) => !left.includes(one));
const within = (setting: string, claims: Claim[]): Claim[] =>
  claims.map((one) => ({ ...one, measure: `${setting}, ${one.measure}` }));

function homogeneousClaims(regime: Regime, rejections: Record<string, number>, winners: readonly Method[]): Claim[] {
  const { at } = settings.homogeneous(regime);
  const counted = Object.entries(rejections).map(([method, count]) => `${labelOf(method)} ${count}%`);
  const strongest = regime.strengths.slice(-2);
  return [
    claim('rank above 0 at θ = 0', counted.join(', '), asCounted(findsAny, rejections, [at(0)])),
    claim(`rank 1 at θ = ${strongest.join(' and ')}`, 'find it', atLeast(USUALLY, correct, winners, strongest.map(at))),
  ];
}

const stayAtOne = (sweep: Sweep, methods: readonly Method[]): Claim =>
  claim(`rank 1 at the worst ${sweep.parameter}`, 'stay at 1', atLeast(USUALLY, correct, methods, pointsOf(sweep)));

function leaveOne(sweep: Sweep, methods: readonly Method[]): Claim {
  const { measure, check } = stayAtOne(sweep, methods);
  return claim(measure, 'do not stay at 1', fails(check));
}

function profileClaims(sweep: Sweep, { methods }: Regime): Claim[] {
  const winners: Method[] = ['flippa', 'biwhitening'];
  const over = atLeast(MOSTLY, tooHigh, without(methods, [...winners, 'bema']), [sweep.at(1)]);
  const under = atLeast(MOSTLY, tooLow, ['bema'], [0.8, 1].map(sweep.at));
  return [
    stayAtOne(sweep, winners),
    claim('rank above 1 at Δ = 1', 'overestimate', over),
    ...(methods.includes('bema') ? [claim('rank 0 at Δ = 0.8 and 1', 'underestimates', under)] : []),
  ];
}

const dependentSweeps = (regime: Regime) => [false, true].map((prewhiten) => settings.dependent(regime, prewhiten));

function dependenceClaims(regime: Regime): Claim[] {
  const [plain, prewhitened] = dependentSweeps(regime);
  return [
    stayAtOne(plain, ['blockFlippa']),
    leaveOne(plain, regime.methods),
    ...within('prewhitened', [leaveOne(prewhitened, regime.methods)]),
  ];
}

function wide(): Experiment {
  const rejections = { flippa: 1, permpa: 1, biwhitening: 3, bema0: 4, bcf: 100, gic: 100, act: 100 };
  const sweeps = [settings.homogeneous(WIDE), settings.profile(WIDE), ...dependentSweeps(WIDE)];
  return ofSweeps('wide', `Wide data, ${WIDE.name}`, sweeps, [
    ...within('one variance', homogeneousClaims(WIDE, rejections, without(WIDE.methods, ['bcf', 'gic', 'act']))),
    ...within('block profile', profileClaims(sweeps[1], WIDE)),
    ...within('block dependence', dependenceClaims(WIDE)),
  ]);
}

function twoComponents(): Experiment {
  const shadowed: Method[] = ['flippa', 'permpa'];
  const points = [settings.twoComponents.at(20, 3)];
  return ofGrid('two-components', 'Two components', settings.twoComponents, [
    claim('rank below 2 at θ = (20, 3)', 'miss the weak one', atLeast(MOSTLY, tooLow, shadowed, points)),
    claim(
      'rank at least 2 at θ = (20, 3)',
      'do not miss it',
      atLeast(MOSTLY, (rank) => rank >= 2, without(COMPARED, shadowed), points),
    ),
  ]);
}

function shadowing(): Experiment {
  const sweep = settings.shadowing;
  const bothFound = (percentage: number, ...ratios: number[]): Claim => {
    const check = asCounted(correct, { flippa: percentage }, ratios.map(sweep.at));
    return claim(`rank 2 at θ₂/θ₁ = ${ratios.join(', ')}`, `${percentage}%`, check);
  };
  const tooMany = asCounted((rank) => rank > 2, { flippa: 0 }, pointsOf(sweep));
  const found = [bothFound(61, 0.225), bothFound(95, 0.25), bothFound(99, 0.275), bothFound(100, 0.3, 0.4, 0.5)];
  return ofSweeps('shadowing', 'Shadowing', [sweep], [...found, claim('rank above 2', '0%', tooMany)]);
}

function fourComponents(): Experiment {
  const { at } = settings.fourComponents;
  return ofGrid('four-components', 'Two strong components and two weak', settings.fourComponents, [
    claim(
      'rank 4 at θ₃, θ₄ ≥ 6.5',
      '100%',
      asCounted(correct, { flippa: 100 }, [at(6.5, 6.5), at(10, 6.5), at(10, 10)]),
    ),
  ]);
}

function skewness(): Experiment {
  const { at } = settings.skewness;
  const claims = [-20, 20].map((shape) =>
    claim(`the commonest rank of shape 0, at ${shape} against 0`, 'no change', unchanged(COMPARED, at(shape), at(0))),
  );
  return ofSweeps('skewness', 'Skewness', [settings.skewness], claims);
}

function counts(): Experiment {
  const winners: Method[] = ['flippa', 'bema', 'poissonBiwhitening'];
  const claims = settings.countSweeps.flatMap((sweep) =>
    within(sweep.title, [stayAtOne(sweep, winners), leaveOne(sweep, without(settings.COUNT_METHODS, winners))]),
  );
  return ofSweeps('counts', 'Counts', settings.countSweeps, claims);
}

function power(): Experiment {
  const curves = settings.powerCurves;
  const trials = 100;
  const bound = (q: number) => 1 - Math.floor(snapToInteger(q * trials)) / (trials + 1);
  const noise = curves.map((curve) => curve.noise);
  const withinBound = (q: number): Claim => {
    const check = boundedBy(findsAny, { [atQuantile(q)]: bound(q) }, noise);
    return claim('type I error, all sizes', `at most ${(100 * bound(q)).toFixed(2)}%`, check);
  };
  const [smallest, largest] = [curves[0], curves[curves.length - 1]];
  const strictest = [atQuantile(1)];
  return {
    name: 'power',
    title: 'Power against type I error',
    points: curves.flatMap((curve) => [curve.noise, curve.signal]),
    figure: (results) => powerFigure(curves, bound, results),
    claims: [
      ...[1, 0.95, 0.5].map(withinBound),
      claim(`rank 0 at ${smallest.name}`, 'power under ½', atLeast(MOSTLY, tooLow, strictest, [smallest.signal])),
      claim(`rank above 0 at ${largest.name}`, 'power near 1', atLeast(USUALLY, findsAny, strictest, [largest.signal])),
    ],
  };
}

function usvt(): Experiment {
  const methods: Method[] = ['flippa', 'usvt'];
  const sweeps = [settings.homogeneous(TALL), settings.profile(TALL)].map((sweep) => ({ ...sweep, methods }));
  const [even, uneven] = sweeps;
  return ofSweeps('usvt', 'USVT', sweeps, [
    claim('rank 1 at θ = 1.2', 'needs θ ≈ 1', atLeast(MOSTLY, correct, ['flippa'], [even.at(1.2)])),
    claim('rank 0 at θ = 1.2', 'needs θ ≈ 1.5', atLeast(MOSTLY, tooLow, ['usvt'], [even.at(1.2)])),
    claim('rank 1 at θ = 1.5', 'needs θ ≈ 1.5', atLeast(MOSTLY, correct, ['usvt'], [even.at(1.5)])),
    claim('rank 0 at θ = 1.5, Δ = 1', 'worse as Δ grows', atLeast(MOSTLY, tooLow, ['usvt'], [uneven.at(1)])),
  ]);
}

const TALL_REJECTIONS = { flippa: 0, bcf: 0, gic: 0, bema: 0, permpa: 2, bema0: 8, biwhitening: 8, act: 100 };

export const EXPERIMENTS: readonly Experiment[] = [
  ofSweeps(
    'homogeneous',
    'Homogeneous noise',
    [settings.homogeneous(TALL)],
    homogeneousClaims(TALL, TALL_REJECTIONS, COMPARED),
  ),
  ofSweeps('profile', 'Block profile', [settings.profile(TALL)], profileClaims(settings.profile(TALL), TALL)),
  ofSweeps('dependence', 'Block dependence', dependentSweeps(TALL), dependenceClaims(TALL)),
  wide(),
  twoComponents(),
  shadowing(),
  fourComponents(),
  ofSweeps(
    'asymmetric',
    'Asymmetric noise',
    settings.asymmetric,
    settings.asymmetric.flatMap((sweep) => within(sweep.title, profileClaims(sweep, TALL))),
  ),
  skewness(),
  counts(),
  power(),
  usvt(),
];
