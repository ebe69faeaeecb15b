import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { flippa } from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import type { MatrixInput, SparseMatrix } from '../../types/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { WARNED_DATA } from './breaking-data.js';
import type { Kind } from './kind.js';
import { list } from './models/model.js';

/** Public data, kept beside the checkout. */
const publicFile = (name: string): string => join(__dirname, '../../../shared/data', name);

async function wineFile(): Promise<string> {
  const { unpack } = await import('../../scripts/setup/debian.mjs');
  const folder = unpack('sklearn', ['python3-sklearn'], { dependencies: false });
  return join(folder, 'usr/lib/python3/dist-packages/sklearn/datasets/data/wine_data.csv');
}

/** The cells are sorted by type, so these are taken at even steps. */
async function someCells(path: string): Promise<MatrixInput> {
  const { rows, columns, indptr, indices, values } = (await readMatrix(path)) as SparseMatrix;
  return list(600, (k) => {
    const [i, row] = [Math.floor((k * rows) / 600), new Float64Array(columns)];
    for (let at = Number(indptr[i]); at < indptr[i + 1]; at++) row[Number(indices[at])] = Number(values[at]);
    return row;
  });
}

export async function realData(): Promise<string> {
  const cases: [string, Kind['preset'], string, (path: string) => Promise<MatrixInput>][] = [
    ['Wine', 'table', await wineFile(), (path) => readMatrix(path, { skip: 1, header: false, columns: '1-13' })],
    ['NCI-60', 'omics', publicFile('NCI60data.npy'), readMatrix],
    ['HapMap 3', 'genotypes', publicFile('hapmap3/hapmap3.bed'), readMatrix],
    ['Blood cells', 'counts', publicFile('pbmc_facs.h5ad'), someCells],
  ];
  const rows: string[][] = [];
  for (const [name, preset, path, read] of cases) {
    if (!existsSync(path)) {
      console.warn(`Skipped ${name}: there is no ${path}.`);
      continue;
    }
    const result = await flippa(await read(path), { preset, seed: 1 });
    const codes = result.warnings.filter(({ code }) => code in WARNED_DATA).map(({ code }) => `\`${code}\``);
    rows.push([
      name,
      `${result.rows}×${result.columns}`,
      `\`${preset}\``,
      String(result.rank),
      String(result.clearRank),
      result.rounds.map(({ kept }) => kept).join(', '),
      codes.join(', ') || 'none',
    ]);
  }
  return markdownTable(
    ['Data', 'Size analysed', 'Preset', '`rank`', '`clearRank`', 'Added by each round', 'Data warnings'],
    rows,
  );
}
