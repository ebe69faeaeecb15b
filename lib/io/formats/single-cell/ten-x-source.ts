import type { Loaded } from '../../context.js';

/** What either form of Cell Ranger's output holds. All lists but `barcodes` have an item for each feature. */
export interface TenXSource {
  barcodes: string[];
  /** Gene symbols, which need not be distinct. */
  names: string[];
  /** Such as "Antibody Capture". Version 2 has only genes. */
  types?: string[];
  /** Empty where the file does not say. */
  genomes: string[];
  /** Cells × the kept features, or all. */
  read(kept: readonly number[] | undefined): Promise<Loaded['matrix']>;
}
