import type { Method, Settings } from '../../../types/index.js';
import { invalidOption } from '../errors.js';
import { type Message, option, phrase, type Text, text } from '../support/message.js';
import { balancesNoise, centersColumns, centersRows } from './centring.js';
import type { Blame } from './presets.js';

const INVENTS = 'invents a component in pure noise';
const PROJECTION = option('correction', 'projection');
const BLOCK_FLIPPA = phrase('blockFlippa', option('method', 'block-flippa'));

/** What asked for the weighted fit. */
export const fitOption = ({ weights }: Settings): Message => (weights ? option('weights') : option('missing', 'fit'));

/** The first option that only the projection correction can serve. */
export function needsProjection(settings: Settings, blame: Blame = option): Message | undefined {
  const { covariates, center, scale, missing } = settings;
  if (missing === 'fit') return fitOption(settings);
  if (covariates) return option('covariates');
  if (center === 'totals' || center === 'profile') return blame('center', center);
  return balancesNoise({ scale }) ? blame('scale', scale) : undefined;
}

function faultOfFit(method: Method, settings: Settings, blame: Blame): Message | undefined {
  const { weights, missing, center, scale, comparison, deflate } = settings;
  if (!weights && missing !== 'fit') return undefined;
  const clash = (other: Message, remedy: Text = text`Leave out ${other}`): Message =>
    text`${other} does not work with ${fitOption(settings)}, where each round fits the observed cells. ${remedy}.`;
  const centreColumns = text`Use ${option('center', 'columns')} in its place`;
  if (method === 'permpa') return clash(text`PermPA`, 'Use FlipPA');
  if (missing !== 'fit') return clash(option('missing', missing));
  if (center && center !== 'columns') return clash(blame('center', center), centreColumns);
  if (comparison === 'pairwise') return clash(blame('comparison', comparison));
  if (scale && weights) {
    return text`${blame('scale', scale)} does not work with ${option('weights')}, which give each cell's scale already.
      Leave it out, and keep ${option('center', 'columns')} if you need it.`;
  }
  if (balancesNoise(settings)) return clash(blame('scale', scale), text`Use ${option('scale', true)} in its place`);
  return deflate ? undefined : clash(option('deflate', false));
}

function faultOfPreparation(settings: Settings, blame: Blame): Message | undefined {
  const { center, scale, missing, blocks } = settings;
  if (scale && centersRows(settings)) {
    return text`${blame('scale')} with row centring ${INVENTS}. Use ${option('center', 'columns')}, or leave out
      ${blame('scale')}.`;
  }
  if (scale === true && (center === 'totals' || center === 'profile')) {
    return text`${blame('scale', true)} does not work with ${blame('center', center)}, which acts on rows as well as
      columns. Use ${option('scale', 'both')}.`;
  }
  if (scale === 'totals' && center !== 'totals') {
    return text`${option('scale', scale)} is for counts, and needs ${option('center', 'totals')}. Add that, or use
      ${option('scale', 'both')}.`;
  }
  if (missing === 'mean' && center === 'totals') {
    return text`${option('missing', 'mean')} does not work with ${blame('center', 'totals')}: a column's mean ignores
      the row's depth. Use ${option('missing', 'zero')} or ${option('missing', 'drop-rows')}.`;
  }
  if (missing === 'mean' && !centersColumns(settings)) {
    return text`${option('missing', 'mean')} without column centring ${INVENTS}. Add ${option('center', 'columns')}, or
      use ${option('missing', 'zero')}.`;
  }
  if (center && blocks && 'labels' in blocks) {
    return text`${blame('center')} with free ${option('blocks.labels')} ${INVENTS}. Use a grid
      (${option('blocks.rows')}, ${option('blocks.columns')}), or do not centre.`;
  }
  return undefined;
}

function faultOfCorrection(method: Method, settings: Settings, blame: Blame): Message | undefined {
  const { correction, blocks } = settings;
  const cause = needsProjection(settings, blame);
  if (!correction) {
    if (cause) return text`${cause} does not work with ${option('correction', 'leverage')}. Use ${PROJECTION}.`;
    if (!blocks || method === 'blockFlippa') return undefined;
    return text`${option('blocks')} is for ${BLOCK_FLIPPA}, not ${method}. Use that method.`;
  }
  if (method === 'permpa') return text`${cause ?? PROJECTION} does not work with PermPA. Use FlipPA, or leave it out.`;
  if (!blocks || ('rows' in blocks && blocks.rows === 1)) return undefined;
  const obstacle = cause ?? blame('correction', 'projection');
  return text`${option('labels' in blocks ? 'blocks.labels' : 'blocks.rows')} does not work with ${obstacle}, which takes
    only blocks of columns. Leave out ${obstacle}, and use ${BLOCK_FLIPPA} with ${option('center')}, ${option('scale')}
    and ${option('deflate')}.`;
}

function faultOfDeflation(method: Method, { deflate, comparison }: Settings): Message | undefined {
  if (!deflate) return undefined;
  if (method === 'permpa')
    return text`${option('deflate')} does not work with PermPA. Use FlipPA or BlockFlipPA, or leave it out.`;
  if (comparison !== 'pairwise') return undefined;
  return text`${option('deflate')} does not work with ${option('comparison', 'pairwise')}. Leave out one of them.`;
}

/** Refuses options that are each valid, but give wrong ranks together. */
export function refuseUnsound(method: Method, settings: Settings, blame: Blame): void {
  const fault =
    faultOfFit(method, settings, blame) ??
    faultOfPreparation(settings, blame) ??
    faultOfCorrection(method, settings, blame) ??
    faultOfDeflation(method, settings);
  if (fault) throw invalidOption(fault);
}
