import type { BackendInfo, Result } from '../../../types/index.js';
import { counted } from '../../io/phrases.js';
import { formatValue } from '../../present/words.js';
import { factLine } from '../terminal.js';
import { forCommandLine } from '../../present/messages.js';
import type { Source } from './outcome.js';

const SIMD_PATHS = {
  avx512: 'vectorised (AVX-512)',
  avx2: 'vectorised (AVX2)',
  wasm: 'vectorised (WebAssembly)',
  portable: 'portable kernels',
};

/** The lines that say what was read, and what the flags and the format made of it. */
export function inputFacts({ input, preset, presetReason, covariates }: Source): string {
  const { name, matrix, origin } = input;
  const setAside = matrix.warnings.find(({ code }) => code === 'COLUMNS_SET_ASIDE');
  return [
    factLine(
      'Read',
      `${name}: ${counted(matrix.rows, 'row')} × ${counted(matrix.columns, 'column')} (${origin.traits.join(', ')})`,
    ),
    setAside && factLine('', forCommandLine(setAside, input)),
    covariates && factLine('', `Covariates: ${covariates.description}.`),
    preset && factLine('Preset', presetReason ? `${preset}, ${presetReason}. --preset none turns it off.` : preset),
  ].join('');
}

interface Rounds {
  rounds: readonly { kept: number; cutoff?: number }[];
  cutoffs?: readonly number[];
}

/** Such as "14 kept at cutoff 123.4, then 3 at 110.2, then none at 108.0". Rescaling can give a round a range of cutoffs. */
export function describeRounds({ rounds, cutoffs }: Rounds): string {
  let end = 0;
  const words = rounds.map(({ kept, cutoff }, k) => {
    end += kept;
    const count = `${kept || 'none'}${k === 0 ? ' kept' : ''}`;
    if (cutoff === undefined) return count;
    const [first, last] = [cutoff, (kept > 0 && cutoffs?.[end - 1]) || cutoff].map((value) => formatValue(value));
    const noun = first === last ? 'cutoff ' : 'cutoffs ';
    return `${count} at ${k === 0 ? noun : ''}${first === last ? first : `${first} to ${last}`}`;
  });
  return words.join(', then ');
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
