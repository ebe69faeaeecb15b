import type { BackendInfo, RankResult, Result } from '../../../types/index.js';
import { counted } from '../../core/support/phrases.js';
import { formatValue, isCapped } from '../../present/words.js';
import { factLine } from '../terminal.js';
import { forCommandLine, listPlaces } from '../../present/messages.js';
import { scaleOf } from '../../present/scale.js';
import type { Outcome, Source } from './outcome.js';

const SIMD_PATHS = {
  avx512: 'vectorised (AVX-512)',
  avx2: 'vectorised (AVX2)',
  wasm: 'vectorised (WebAssembly)',
  portable: 'portable kernels',
};

/** The lines that say what was read, and what the flags and the format made of it. */
export function inputFacts({ input, preset, presetReason, covariates, weights, colours }: Source): string {
  const { name, matrix, origin } = input;
  const setAside = matrix.warnings.find(({ code }) => code === 'COLUMNS_SET_ASIDE');
  return [
    factLine(
      'Read',
      `${name}: ${counted(matrix.rows, 'row')} × ${counted(matrix.columns, 'column')} (${origin.traits.join(', ')})`,
    ),
    setAside && factLine('', forCommandLine(setAside, input)),
    covariates && factLine('', `Covariates: ${covariates.description}.`),
    weights && factLine('', `${weights.description}.`),
    colours && factLine('', `Colours: ${colours.name}, which is not analysed.`),
    preset && factLine('Preset', presetReason ? `${preset}, ${presetReason}. --preset none turns it off.` : preset),
  ].join('');
}

/** Enough to find them in the file. The report and the JSON have all. */
const MOST_DROPPED_ROWS = 10;

export function droppedRowsLine({ result: { droppedRows }, input }: Outcome): string {
  if (droppedRows.length === 0) return '';
  const places = droppedRows.slice(0, MOST_DROPPED_ROWS).map((row) => input.origin.row(row));
  const more = droppedRows.length - places.length;
  return factLine('', `Left out: ${listPlaces(places)}${more > 0 ? ` and ${more} more` : ''}.`);
}

/** Such as "14 kept at cutoff 123.4, then 3 at 110.2, then none at 108.0". Rescaling can give a round a range of cutoffs. */
export function describeRounds(result: RankResult, full?: Result): string {
  // A round that the cap left nothing to add did find a component.
  const rounds = result.rounds.filter(({ kept }) => kept > 0 || !isCapped(result));
  let end = 0;
  const words = rounds.map(({ kept }, k) => {
    const start = end;
    end += kept;
    const count = `${kept || 'none'}${k === 0 ? ' kept' : ''}`;
    if (!full) return count;
    const cutoffs = [start, Math.max(start, end - 1)].map((own) => full.cutoffs[own] ?? full.rounds[k].cutoff);
    const [first, last] = cutoffs.map((cutoff) => formatValue(scaleOf(full).of(cutoff)));
    const noun = first === last ? 'cutoff ' : 'cutoffs ';
    return `${count} at ${k === 0 ? noun : ''}${first === last ? first : `${first} to ${last}`}`;
  });
  return `${words.join(', then ')}${isCapped(result) ? ', where counting stopped' : ''}. Each round removes what was kept, and tests the rest.`;
}

export function describeRun(
  { backend, solver }: Pick<Result, 'backend' | 'solver'>,
  { backend: running, threads, simd }: BackendInfo,
): string {
  const threading = threads > 1 ? `threaded (${threads} threads)` : '1 thread';
  // With the addon loaded, the information is about the addon.
  const machine = backend === running ? `${threading}, ${SIMD_PATHS[simd ?? 'portable']}, ` : '';
  return `${backend === 'pure' ? 'pure TypeScript' : 'native'} backend, ${machine}${solver} solver`;
}
