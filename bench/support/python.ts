import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CompressedRows } from '../../types/backend.js';
import type { DenseMatrix } from '../../types/index.js';
import type { Csr } from './data.js';

export type PeerMatrix = DenseMatrix | Csr | (CompressedRows & { rows: number; columns: number });

export interface PeerRun {
  /** Milliseconds for 100 trials, scaled up from `trials`. */
  times: number[];
  trials: number;
  threads: number;
  peakBytes?: number;
  libraries?: string;
}

/** Debian's Python with NumPy and SciPy on OpenBLAS, unpacked locally. */
async function pythonEnvironment(): Promise<NodeJS.ProcessEnv> {
  const { environmentFor, unpack } = await import('../../scripts/setup/debian.mjs');
  const packages = [
    'python3',
    'python3-minimal',
    'python3-numpy',
    'python3-scipy',
    'python3-threadpoolctl',
    'libopenblas0-pthread',
  ];
  const folder = unpack('python', packages);
  const { LD_LIBRARY_PATH } = environmentFor(folder, ['openblas-pthread']);
  const PATH = `/usr/bin:${join(folder, 'usr/bin')}`;
  return { ...process.env, PATH, LD_LIBRARY_PATH, PYTHONPATH: join(folder, 'usr/lib/python3/dist-packages') };
}

export async function pythonPeer(
  peer: 'svd' | 'gram' | 'svds' | 'permute' | 'pca',
  matrix: PeerMatrix,
): Promise<PeerRun> {
  const env = await pythonEnvironment();
  const folder = mkdtempSync(join(tmpdir(), 'flippa-'));
  try {
    const path = join(folder, 'matrix');
    const sparse = 'indptr' in matrix;
    writeFileSync(path, sparse ? matrix.values : matrix.data);
    if (sparse) for (const part of ['indices', 'indptr'] as const) writeFileSync(`${path}.${part}`, matrix[part]);
    const job = { peer, path, sparse, rows: matrix.rows, columns: matrix.columns, cores: availableParallelism() };
    const output = execFileSync('python3', [join(__dirname, '../speed/peers.py'), JSON.stringify(job)], {
      env,
      encoding: 'utf8',
    });
    const run = JSON.parse(output) as PeerRun;
    return { ...run, times: run.times.map((each) => 100 * each) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
