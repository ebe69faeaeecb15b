// npm run check:platforms [-- TARGET… --untimed --write]: builds the binaries, packs them into one tarball, and runs that
// tarball on each system that this machine can stand in for. With --write, the figures go into docs/install.md.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { markdownTable, writeBlock } from './support/markdown.js';
import { inspectLinux, inspectMac, inspectWindows } from './platforms/binaries.js';
import type { Host } from './platforms/installed.mjs' with { 'resolution-mode': 'import' };

const MOST_BINARY_MB = 10;
const MOST_TARBALL_MB = 25;
const MOST_SLOWDOWN = 1.3;
const TIMING_ROUNDS = 3;

const megabytes = (path: string): number => statSync(path).size / 1e6;

type Times = Record<string, number>;

/** The hosts take turns, so that a busy moment does not fall on one alone. */
async function shortestTimes(timers: (() => Promise<string>)[]): Promise<Times[]> {
  const shortest: Times[] = timers.map(() => ({}));
  for (let round = 0; round < TIMING_ROUNDS; round++) {
    for (const [k, timer] of timers.entries()) {
      for (const [name, time] of Object.entries(JSON.parse(await timer()) as Times))
        shortest[k][name] = Math.min(shortest[k][name] ?? Infinity, time);
    }
  }
  return shortest;
}

async function check(): Promise<void> {
  const { HOSTS, muslLibrary } = await import('./platforms/hosts.mjs');
  const { checksFor, install, runCheck } = await import('./platforms/installed.mjs');
  const { fromCondaForge } = await import('./setup/conda.mjs');
  const { chooseTargets, prebuild, prebuildPath } = await import('./setup/prebuild.mjs');
  const { onAllCores, readPackage, root, run, say } = await import('./setup/shell.mjs');
  const { crossCompile } = await import('./setup/targets.mjs');

  const flags = { untimed: { type: 'boolean' }, write: { type: 'boolean' } } as const;
  const { values, positionals } = parseArgs({ options: flags, allowPositionals: true });
  const targets = chooseTargets(positionals);

  run(join(fromCondaForge('actionlint', ['actionlint']), 'bin/actionlint'), []);
  for (const target of targets) {
    prebuild(target);
    const path = join(root, prebuildPath(target));
    if (target.startsWith('win32')) inspectWindows(path);
    else inspectLinux(path, target.endsWith('musl') ? muslLibrary() : undefined);
    assert.ok(megabytes(path) < MOST_BINARY_MB, `${path} is over ${MOST_BINARY_MB} MB.`);
  }
  if (positionals.length === 0) inspectMac(crossCompile('darwin-arm64'));

  run('npm', ['pack', '--loglevel=warn']);
  const tarball = join(root, `flippa-${readPackage().version}.tgz`);
  assert.ok(megabytes(tarball) < MOST_TARBALL_MB, `${tarball} is over ${MOST_TARBALL_MB} MB.`);
  const folder = install(tarball);

  // The emulated one is by far the slowest, so it starts first.
  const hosts = targets.map((target) => ({ target, ...HOSTS[target]() }));
  const queue = hosts.toSorted((a, b) => Number(b.emulated ?? 0) - Number(a.emulated ?? 0));
  const failures: string[] = [];
  await onAllCores(
    queue.flatMap((host) =>
      checksFor(host).map((own) => async () => {
        const start = Date.now();
        await runCheck(folder, host, own).then(
          () => say(`${host.target} passed: ${own.name} (${Math.round((Date.now() - start) / 1000)} s)`),
          (error: Error) => failures.push(`${host.target}: ${error.message}`),
        );
      }),
    ),
  );
  if (failures.length > 0) throw new Error(failures.join('\n'));
  say(`${tarball} passed, and takes ${megabytes(tarball).toFixed(1)} MB`);
  if (values.untimed) return;

  const timed = hosts.filter((host) => !host.emulated);
  const timer = (where: string, host: Host) => () =>
    runCheck(where, host, { name: 'timing', args: ['test/process/timing.cjs'] });
  const [usual, ...others] = await shortestTimes([
    timer(root, { platform: 'linux', command: [process.execPath] }),
    ...timed.map((host) => timer(folder, host)),
  ]);
  const analyses = Object.keys(usual);
  const ratios = others.map((times) => analyses.map((name) => times[name] / usual[name]));
  const rows = hosts.map((host) => [
    `\`${host.target}\``,
    `${megabytes(join(root, prebuildPath(host.target))).toFixed(1)} MB`,
    ...(ratios[timed.indexOf(host)]?.map((ratio) => `${ratio.toFixed(2)}×`) ?? analyses.map(() => 'Not timed')),
  ]);
  const table = markdownTable(['Binary', 'Size', ...analyses], rows);
  const figures = `${table}\n\nThe tarball with these four takes ${megabytes(tarball).toFixed(1)} MB.`;
  console.log(figures);
  if (values.write && positionals.length === 0) await writeBlock('docs/install.md', 'platforms', figures);
  assert.ok(Math.max(...ratios.flat()) <= MOST_SLOWDOWN, `A binary takes over ${MOST_SLOWDOWN} times the usual time.`);
}

check().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
