// Memory and time of readMatrix on large CSV files, each read in a process of its own.
// Usage: npm run build && npx tsx bench/speed/read-csv.ts [MEGABYTES]
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const COLUMNS = 500;
const ROWS_PER_WRITE = 100;

const MEASURE = `
const before = process.memoryUsage.rss();
const start = performance.now();
require(process.argv[1]).readMatrix(process.argv[2]).then(({ data }) => {
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, matrix: data.byteLength, grown: 1024 * process.resourceUsage().maxRSS - before }));
});`;

const megabytes = (bytes: number): number => Math.round(bytes / 1e6);

function main(largest: number): void {
  const folder = mkdtempSync(join(tmpdir(), 'flippa-bench-'));
  const path = join(folder, 'table.csv');
  const cells = (cell: (j: number) => string): string => Array.from({ length: COLUMNS }, (_, j) => cell(j)).join(',');
  const numbers = Array.from({ length: ROWS_PER_WRITE }, () => cells(() => (200 * Math.random() - 100).toFixed(5)));
  const table: Record<string, number>[] = [];
  let rows = 0;
  let firstRate: number | undefined;
  try {
    appendFileSync(path, `sample,${cells((j) => `feature_${j}`)}\n`);
    for (const size of [largest / 4, largest / 2, largest]) {
      while (statSync(path).size < size * 1e6)
        appendFileSync(path, numbers.map((row) => `sample_number_${rows++},${row}\n`).join(''));
      const output = execFileSync(process.execPath, ['-e', MEASURE, resolve(__dirname, '../../dist/lib/io'), path]);
      const { seconds, matrix, grown } = JSON.parse(output.toString()) as Record<string, number>;
      firstRate ??= seconds / size;
      table.push({
        'file MB': size,
        'matrix MB': megabytes(matrix),
        'peak growth MB': megabytes(grown),
        'growth / matrix': Number((grown / matrix).toFixed(2)),
        seconds: Number(seconds.toFixed(2)),
        'time per MB / first': Number((seconds / size / firstRate).toFixed(2)),
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.table(table);
}

main(Number(process.argv[2] ?? 200));
