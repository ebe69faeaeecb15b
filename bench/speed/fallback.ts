import { nameOf, type Shape } from '../support/data.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { figure, measureInTurns, times } from '../support/measure.js';
import { startTimer } from '../support/timers.js';

const SHAPES: Shape[] = [
  [2800, 25],
  [500, 300],
  [2000, 600],
];

/** The fallback's WebAssembly kernels beside the addon's best path, and beside AVX2 where that is another. */
export async function fallback(): Promise<string> {
  const pure = await startTimer({ FLIPPA_BACKEND: 'pure', FLIPPA_SIMD: '' });
  if (pure.simd !== 'wasm') throw new Error('The fallback has no WebAssembly kernels here.');
  const addons = [await startTimer({ FLIPPA_BACKEND: '', FLIPPA_SIMD: '' })];
  if (addons[0].simd === 'avx512') addons.push(await startTimer({ FLIPPA_SIMD: 'avx2', OPENBLAS_CORETYPE: 'Haswell' }));
  const byShape: number[][] = [];
  for (const shape of SHAPES) {
    const actions = [pure, ...addons].map((timer) => timer.timing({ shape, threads: 1 }));
    byShape.push(await measureInTurns([...actions, pure.timing({ shape, threads: 2 })]));
  }
  for (const timer of [pure, ...addons]) timer.stop();
  return markdownTable(
    ['The fallback, for 100 trials', ...SHAPES.map(nameOf)],
    [
      ['Milliseconds on one thread', ...byShape.map(([ms]) => figure(ms))],
      ...addons.map(({ simd }, k) => [`… ÷ the addon's (${simd})`, ...byShape.map((ms) => times(ms[0] / ms[k + 1]))]),
      ['Gain from a second thread', ...byShape.map((ms) => times(ms[0] / ms[ms.length - 1]))],
    ],
  );
}
