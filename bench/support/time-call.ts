// Says which kernels run here, then makes each call that its parent asks for, and answers with the milliseconds. The
// environment decides the kernels, so each kind gets a process.
import type { DenseMatrix } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from './data.js';
import { timeOnce } from './measure.js';

export interface TimedCall {
  shape: Shape;
  threads: number;
}

const matrices: Record<string, DenseMatrix> = {};

process.on('message', ({ shape, threads }: TimedCall) => {
  const X = (matrices[nameOf(shape)] ??= denseData(...shape));
  void timeOnce(() => library.flippa(X, { seed: 1, threads })).then((ms) => process.send?.(ms));
});
process.send?.({ simd: library.backendInfo().simd });
