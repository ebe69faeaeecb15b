import type { BasisCopy } from '../operators.js';
import { type Arena, type Kernels, padded } from './arena.js';
import type { DensePart } from './layouts.js';

/**
 * Lanczos vectors in single precision. They keep the next one orthogonal to about 10⁻⁷, which is as exact as the products
 * that made it.
 */
export class SingleBasis implements BasisCopy {
  readonly capacity: number;
  private readonly at: Record<DensePart, number>;
  private readonly doubles: Float64Array;
  private readonly stride: number;

  constructor(
    arena: Arena<DensePart>,
    private readonly kernels: Kernels<'products'> & Kernels<'cells'>,
    size: number,
  ) {
    this.at = arena.at;
    this.doubles = arena.view('basisSums', Float64Array);
    this.stride = 4 * padded(size);
    this.capacity = arena.view('basis', Uint8Array).length / this.stride;
  }

  set(index: number, vector: Float64Array): void {
    this.doubles.set(vector);
    this.kernels.narrow(this.at.basisSums, this.stride / 4, this.at.basis + index * this.stride);
  }

  removeFrom(vector: Float64Array, norm: number, count: number): void {
    const { at, doubles, kernels, stride } = this;
    // At unit length, which is well inside single precision's range.
    for (let k = 0, factor = 1 / norm; k < vector.length; k++) doubles[k] = factor * vector[k];
    kernels.narrow(at.basisSums, stride / 4, at.basisVector);
    kernels.dotRows(at.basis, count, stride, at.basisVector, at.basisSums);
    kernels.narrow(at.basisSums, padded(count), at.basisVector);
    kernels.addRows(at.basis, count, stride, at.basisVector, at.basisSums);
    for (let k = 0; k < vector.length; k++) vector[k] -= norm * doubles[k];
  }
}
