// Says which kernels run here, then makes each call that its parent asks for, and answers with the milliseconds. The
// environment decides the kernels, so each kind gets a process.
import type { DenseMatrix } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from './data.js';
import { timeOnce } from './measure.js';

export interface TimedCall {
  shape: Shape;
  threads?: number;
  /** How many calls are pending at once. */
  together?: number;
}

const matrices: Record<string, DenseMatrix> = {};

process.on('message', ({ shape, threads, together = 1 }: TimedCall) => {
  const X = (matrices[nameOf(shape)] ??= denseData(...shape));
  const call = (): unknown => library.flippa(X, { seed: 1, threads });
  void timeOnce(() => Promise.all(Array.from({ length: together }, call))).then((ms) => process.send?.(ms));
});
process.send?.({ simd: library.backendInfo().simd });
