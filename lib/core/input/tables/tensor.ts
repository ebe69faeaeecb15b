import type { FlatMatrix, NumericArray } from '../../../../types/index.js';
import type { Tensor } from '../../../../types/tables.js';
import { describe, invalidInput } from '../../errors.js';
import { hasMethods } from './table.js';

const REAL_TYPES = ['float32', 'int32', 'bool'];

export const isTensor = (data: object): data is Tensor =>
  hasMethods(data, 'dataSync') && Array.isArray((data as Partial<Tensor>).shape);

export function fromTensor(tensor: Tensor & { isDisposed?: boolean }): FlatMatrix {
  const { shape, dtype } = tensor;
  if (tensor.isDisposed) throw invalidInput('The tensor was disposed. Pass it before dispose() or the end of tidy().');
  if (shape.length !== 2) {
    throw invalidInput(`The tensor's shape is [${shape.join(', ')}]. Reshape it to [rows, columns].`);
  }
  if (!REAL_TYPES.includes(dtype)) {
    throw invalidInput(`The tensor's dtype is ${describe(dtype)}. Pass one of ${REAL_TYPES.join(', ')}.`);
  }
  return { data: tensor.dataSync() as NumericArray, rows: shape[0], columns: shape[1] };
}
