import type { ComparedMethod, Estimate } from '../../types/estimators.js';
import type { Method, Warning } from '../../types/index.js';
import { estimate } from '../core/methods/estimate.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { runAsync } from '../core/runtime/call.js';
import { runtime } from '../backends/node.js';
import { act } from './act.js';
import type { Assumption } from './assumptions.js';
import { bema, bema0 } from './bema.js';
import { biwhitening } from './biwhitening.js';
import { bcf, gic } from './criteria.js';
import type { Data } from './data.js';
import { dpa } from './dpa.js';
import type { Estimator } from './estimator.js';
import { horn, kaiser } from './horn.js';
import { map } from './map.js';
import { gavishDonoho, usvt } from './thresholds.js';

export interface Entry {
  label: string;
  assumption: string;
  /** The parts of the assumption that the data can show to be broken. */
  checks: readonly Assumption[];
  /** The option of `compare` without which the method is left out. */
  needs?: 'blocks' | 'maxVariance' | 'counts';
  /** About how many matrices it decomposes, if more than one: its share of the progress. */
  steps?: number;
  run(data: Data, options: Unchecked): Promise<Estimate & { warnings?: Warning[] }>;
}

/**
 * The core methods get the input as it came, since they correct for their own preparation. PermPA has no correction for
 * a projection, so it then gets the matrix that the estimators get.
 */
const core =
  (method: Method): Entry['run'] =>
  async (data, { seed, trials, quantile, deflate, blocks, preset }) => {
    const isPrepared = method === 'permpa' && data.isProjected;
    const input = isPrepared ? await data.matrix() : data.input;
    const takesBlocks = method === 'blockFlippa' || (method === 'flippa' && preset !== undefined);
    const options = {
      ...data.controls,
      ...(!isPrepared && data.preparation),
      ...(takesBlocks && { blocks }),
      ...(method !== 'permpa' && { deflate }),
      quantile,
      seed,
      trials,
      leading: 1,
    };
    const { rank, warnings } = await runAsync(runtime, (call) => estimate(call, method, input, options));
    // Their places would be those of the prepared matrix, and their remedies options that were not used.
    return { rank, warnings: isPrepared ? [] : warnings };
  };

const using =
  (estimator: Estimator<Estimate>, fixed?: Unchecked): Entry['run'] =>
  (data, options) =>
    // Horn's analysis and DPA have options of these names, with other meanings.
    estimator.plan({ ...options, quantile: undefined, deflate: undefined, ...fixed })(data);

type Needs = Pick<Entry, 'assumption' | 'checks'>;

const ONE_VARIANCE: Needs = {
  assumption: 'independent noise of one variance',
  checks: ['independence', 'evenRows', 'evenColumns'],
};
const BY_COLUMN: Needs = {
  assumption: 'independent noise whose variance differs only between columns',
  checks: ['independence', 'evenRows'],
};
const STANDARDISES = ' (always centres and scales)';

export const CATALOGUE: Record<ComparedMethod, Entry> = {
  flippa: {
    label: 'FlipPA',
    assumption: 'independent, symmetric noise of any variances',
    checks: ['independence'],
    run: core('flippa'),
  },
  blockFlippa: {
    label: 'BlockFlipPA',
    assumption: 'symmetric noise, independent between blocks',
    checks: [],
    needs: 'blocks',
    run: core('blockFlippa'),
  },
  permpa: { label: 'PermPA', ...BY_COLUMN, run: core('permpa') },
  bcf: { label: 'BCF', ...ONE_VARIANCE, run: using(bcf) },
  gic: {
    label: 'GIC',
    assumption: `${ONE_VARIANCE.assumption}, and clearly more rows than columns`,
    checks: [...ONE_VARIANCE.checks, 'tall'],
    run: using(gic),
  },
  act: {
    label: 'ACT',
    assumption: BY_COLUMN.assumption + STANDARDISES,
    checks: [...BY_COLUMN.checks, 'shortSearch'],
    run: using(act),
  },
  bema0: { label: 'BEMA0', ...ONE_VARIANCE, run: using(bema0) },
  bema: {
    label: 'BEMA',
    assumption: 'independent noise with gamma-distributed column variances',
    checks: BY_COLUMN.checks,
    steps: 700,
    run: using(bema),
  },
  biwhitening: {
    label: 'Biwhitening',
    assumption: 'independent noise that outweighs the signal in each cell',
    checks: ['independence', 'weakSignal'],
    run: using(biwhitening),
  },
  poissonBiwhitening: {
    label: 'Poisson biwhitening',
    assumption: 'independent Poisson counts',
    checks: ['independence'],
    needs: 'counts',
    run: using(biwhitening, { variance: 'poisson' }),
  },
  usvt: {
    label: 'USVT',
    assumption: 'independent noise whose largest variance is known',
    checks: ['independence'],
    needs: 'maxVariance',
    run: using(usvt),
  },
  gavishDonoho: { label: 'Gavish–Donoho', ...ONE_VARIANCE, run: using(gavishDonoho) },
  horn: {
    label: 'Horn',
    assumption: `Gaussian noise whose variance differs only between columns${STANDARDISES}`,
    checks: BY_COLUMN.checks,
    steps: 20,
    run: using(horn),
  },
  dpa: { label: 'DPA', ...BY_COLUMN, run: using(dpa) },
  map: {
    label: 'Velicer’s MAP',
    assumption: `several columns with large loadings for each component${STANDARDISES}`,
    checks: BY_COLUMN.checks,
    steps: 2,
    run: using(map),
  },
  kaiser: {
    label: 'Kaiser’s rule',
    assumption: `so many rows that the correlations have no sampling error${STANDARDISES}`,
    checks: ['independence', 'tall'],
    run: using(kaiser),
  },
};
