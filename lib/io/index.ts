import type {
  AnyNamedMatrix,
  NamedGenotypes,
  NamedMatrix,
  NamedTable,
  ReadInput,
  ReadOptions,
  TablePath,
} from '../../types/io.js';
import { readWithOrigin } from './read.js';

export type * from '../../types/io.js';

/** Reads a PLINK `.bed` file, with the `.bim` and `.fam` beside it, as people × variants at a byte a cell. */
export function readMatrix(
  input: `${string}.bed`,
  options?: ReadOptions & { format?: undefined },
): Promise<NamedGenotypes>;
export function readMatrix(input: string | URL, options: ReadOptions & { format: 'bed' }): Promise<NamedGenotypes>;
/** Reads a table, whose cells are in `data`, row by row. */
export function readMatrix(input: TablePath, options?: ReadOptions & { format?: undefined }): Promise<NamedTable>;
/**
 * Reads a matrix from CSV, TSV, a whitespace table, `.xlsx`, SPSS, Parquet, JSON, `.npy`, `.npz`, Matrix Market,
 * `.h5ad` or 10x, gzipped or not. The format and layout come from the content; `warnings` tells what was left out or
 * guessed. Where the path may also be a PLINK `.bed` file's, declare the result as `AnyNamedMatrix`.
 *
 * @example const { rank } = await flippa(await readMatrix('data.csv', { exclude: 'id' }), { center: true });
 */
export function readMatrix(input: ReadInput, options?: ReadOptions): Promise<NamedMatrix>;
export async function readMatrix(input: ReadInput, options?: ReadOptions): Promise<AnyNamedMatrix> {
  return (await readWithOrigin(input, options)).matrix;
}
