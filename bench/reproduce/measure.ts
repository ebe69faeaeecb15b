import { bema, compare, prewhiten } from '../../lib/estimators/index.js';
import { flippa } from '../../lib/index.js';
import { SLACK } from '../../lib/core/statistics/decision.js';
import { quantile } from '../../lib/core/statistics/quantile.js';
import { type Model, simulate } from '../support/paper-data.js';
import { atQuantile, type Outcome, type Run, seedOf } from './point.js';

/** What some methods are told about the model. */
function knowledgeOf(model: Model) {
  if (model.kind === 'counts') return { counts: true };
  const blocks = { rows: model.dependence?.rows, columns: model.dependence?.columns };
  return { blocks, maxVariance: (1 + model.delta) / model.rows };
}

/** Draws a run's matrix and asks each method for its rank, on one thread. */
export async function measure(run: Run): Promise<Outcome> {
  const { point, index, effort } = run;
  const common = { seed: seedOf(run), threads: 1 };
  const known = knowledgeOf(point.model);
  const { matrix: drawn, rank: truth } = simulate(point.model, common.seed);
  const matrix = point.prewhiten && known.blocks ? await prewhiten(drawn, known.blocks, { threads: 1 }) : drawn;

  const ranks: Outcome['ranks'] = {};
  const methods = point.methods.filter((method) => method !== 'bema' && method !== 'deflation');
  if (methods.length > 0) {
    for (const { method, rank, error } of (await compare(matrix, { ...common, ...known, methods })).estimates) {
      // A method may refuse the data, which is a result. Anything else is a fault of this machine.
      if (error && error.code !== 'INVALID_INPUT') throw new Error(`${method}: ${error.message}`);
      ranks[method] = rank;
    }
  }
  if (point.methods.includes('deflation')) {
    ranks.deflation = (await flippa(matrix, { ...common, deflate: true, leading: 1 })).rank;
  }
  const { runs, ...draws } = effort.bema;
  if (point.methods.includes('bema') && index < runs) ranks.bema = (await bema(matrix, { ...common, ...draws })).rank;
  if (point.quantiles) {
    // One set of trials serves every quantile.
    const { singularValues, nullValues } = await flippa(matrix, { ...common, leading: 1 });
    const sorted = Float64Array.from(nullValues, ([value]) => value).sort();
    const lead = (1 - SLACK) * singularValues[0];
    for (const q of point.quantiles) ranks[atQuantile(q)] = Number(lead > quantile(sorted, q));
  }
  return { truth, ranks };
}
