import type { FileFormat, GenotypeMatrix } from '../../types/io.js';
import type { Bytes } from './bytes/bytes.js';
import type { Context, Loaded, Origin } from './context.js';

export interface FileOrigin extends Origin {
  format: FileFormat;
  /** For single-cell files: whether every value is a whole number and none is negative. */
  counts?: boolean;
  /** For an h5ad file whose matrix does not hold counts: the values of `layer` that do. */
  countsIn?: string[];
}

/** What the reader of any format returns. */
export interface Contents extends Omit<Loaded, 'matrix' | 'origin'> {
  matrix: Loaded['matrix'] | GenotypeMatrix;
  origin: Omit<FileOrigin, 'format'>;
}

export type Reader = (bytes: Bytes, context: Context) => Promise<Contents>;
