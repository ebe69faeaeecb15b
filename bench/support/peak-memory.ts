import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { readMatrix } from '../../lib/io/index.js';
import type { Runtime } from '../../lib/core/runtime/runtime.js';
import { DATA_KINDS, library } from './data.js';
import { type Footprint, type MemoryJob, timeOnce } from './measure.js';
import { watch } from './watch.js';

const statusBytes = (field: string): number =>
  1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))![1]);

async function measure({
  rows,
  columns,
  data: kind = 'dense',
  file,
  method = 'flippa',
  options,
  memoryLimit,
}: MemoryJob): Promise<void> {
  const data = file ? await readMatrix(file.path, file.options) : DATA_KINDS[kind](rows, columns);
  // Loads the code and starts the threads, which the process keeps whatever the call.
  await library.flippa(DATA_KINDS.dense(70, 70), { preset: 'omics', trials: 4, backend: options?.backend });
  library.configure({ memoryLimit });
  const { runtime } = createRequire(__filename)('../../dist/lib/backends/node.js') as { runtime: Runtime };
  const seen = watch(runtime, options?.backend);
  globalThis.gc!();
  await new Promise((resolve) => setTimeout(resolve, 100));
  writeFileSync('/proc/self/clear_refs', '5'); // Resets the peak.
  const before = statusBytes('VmRSS');
  let result = { rank: 0, rounds: [{}] };
  const ms = await timeOnce(
    async () => (result = await (library[method] as typeof library.findRank)(data, { seed: 1, ...options })),
  );
  const footprint: Footprint = {
    ms,
    bytes: statusBytes('VmHWM') - before,
    reserved: seen.reserved,
    routes: [...new Set(seen.reports.map(({ route }) => route))],
    rank: result.rank,
    rounds: result.rounds.length,
  };
  process.stdout.write(JSON.stringify(footprint));
}

void measure(JSON.parse(process.argv[2]) as MemoryJob);
