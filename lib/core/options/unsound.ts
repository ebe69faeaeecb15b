import type { Method, Settings } from '../../../types/index.js';
import { invalidOption } from '../errors.js';
import { type Message, option, phrase, text } from '../support/message.js';
import { balancesNoise, centersColumns, centersRows } from './centring.js';

const INVENTS = 'invents a component in pure noise';
const PROJECTION = option('correction', 'projection');
const BLOCK_FLIPPA = phrase('blockFlippa', option('method', 'block-flippa'));

/** The first option that only the projection correction can serve. */
export function needsProjection({ covariates, center, scale }: Settings): Message | undefined {
  if (covariates) return option('covariates');
  if (center === 'totals' || center === 'profile') return option('center', center);
  return balancesNoise({ scale }) ? option('scale', scale) : undefined;
}

function faultOfPreparation(settings: Settings): Message | undefined {
  const { center, scale, missing, blocks } = settings;
  if (scale && centersRows(settings)) {
    return text`${option('scale')} with row centring ${INVENTS}. Use ${option('center', 'columns')}, or leave out
      ${option('scale')}.`;
  }
  if (scale === true && (center === 'totals' || center === 'profile')) {
    return text`${option('scale', true)} does not work with ${option('center', center)}, which acts on rows as well as
      columns. Use ${option('scale', 'both')}.`;
  }
  if (scale === 'totals' && center !== 'totals') {
    return text`${option('scale', scale)} is for counts, and needs ${option('center', 'totals')}. Add that, or use
      ${option('scale', 'both')}.`;
  }
  if (missing === 'mean' && center === 'totals') {
    return text`${option('missing', 'mean')} does not work with ${option('center', 'totals')}: a column's mean ignores
      the row's depth. Use ${option('missing', 'zero')} or ${option('missing', 'drop-rows')}.`;
  }
  if (missing === 'mean' && !centersColumns(settings)) {
    return text`${option('missing', 'mean')} without column centring ${INVENTS}. Add ${option('center', 'columns')}, or
      use ${option('missing', 'zero')}.`;
  }
  if (center && blocks && 'labels' in blocks) {
    return text`${option('center')} with free ${option('blocks.labels')} ${INVENTS}. Use a grid
      (${option('blocks.rows')}, ${option('blocks.columns')}), or do not centre.`;
  }
  return undefined;
}

function faultOfCorrection(method: Method, settings: Settings): Message | undefined {
  const { correction, blocks } = settings;
  const cause = needsProjection(settings);
  if (!correction) {
    if (cause) return text`${cause} does not work with ${option('correction', 'leverage')}. Use ${PROJECTION}.`;
    if (!blocks || method === 'blockFlippa') return undefined;
    return text`${option('blocks')} is for ${BLOCK_FLIPPA}, not ${method}. Use that method.`;
  }
  if (method === 'permpa') return text`${cause ?? PROJECTION} does not work with PermPA. Use FlipPA, or leave it out.`;
  if (!blocks || ('rows' in blocks && blocks.rows === 1)) return undefined;
  return text`${option('labels' in blocks ? 'blocks.labels' : 'blocks.rows')} does not work with ${cause ?? PROJECTION},
    or a preset, which take only blocks of columns. Use ${BLOCK_FLIPPA} with ${option('center')}, ${option('scale')}
    and ${option('deflate')} instead.`;
}

function faultOfDeflation(method: Method, { deflate, comparison }: Settings): Message | undefined {
  if (!deflate) return undefined;
  if (method === 'permpa')
    return text`${option('deflate')} does not work with PermPA. Use FlipPA or BlockFlipPA, or leave it out.`;
  if (comparison !== 'pairwise') return undefined;
  return text`${option('deflate')} does not work with ${option('comparison', 'pairwise')}. Leave out one of them.`;
}

/** Refuses options that are each valid, but give wrong ranks together. */
export function refuseUnsound(method: Method, settings: Settings): void {
  const fault =
    faultOfPreparation(settings) ?? faultOfCorrection(method, settings) ?? faultOfDeflation(method, settings);
  if (fault) throw invalidOption(fault);
}
