import { rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { Argument, InvalidArgumentError, program } from 'commander';
import { backendInfo } from '../../lib/index.js';
import { usableCores } from '../../lib/backends/machine.js';
import { writeBlock } from '../../scripts/support/markdown.js';
import { Checkpoints } from './checkpoints.js';
import { describeVerdict } from './claims.js';
import { type Experiment, EXPERIMENTS } from './experiments.js';
import { evenly, FULL, type Point, QUICK, type Results, runsOf } from './point.js';
import { measureAll } from './pool.js';
import { resultsMarkdown, writeFigures } from './report.js';

interface Flags {
  quick?: boolean;
  fresh?: boolean;
  workers: number;
  minutes?: number;
}

const ROOT = resolve(__dirname, '../..');
const shown = (path: string): string => relative(process.cwd(), path);

/** Returns a function to call as each run ends. A terminal gets one line that updates, and a log a few. */
function progress(total: number): (experiment: string) => void {
  const live = process.stderr.isTTY;
  const started = Date.now();
  let done = 0;
  let reported = started;
  return (experiment) => {
    done++;
    if (done < total && Date.now() - reported < (live ? 250 : 20_000)) return;
    reported = Date.now();
    const line = `${done} of ${total} runs in ${((reported - started) / 60_000).toFixed(1)} min (${experiment})`;
    process.stderr.write(live ? `\r\x1b[K${line}${done === total ? '\n' : ''}` : `${line}\n`);
  };
}

function printVerdicts(experiments: readonly Experiment[], results: Results): void {
  for (const { title, claims } of experiments) {
    console.log(`\n${title}`);
    for (const { measure, paper, check } of claims) {
      console.log(`  ${measure} (${paper}): ${describeVerdict(check(results)).replaceAll('*', '')}`);
    }
  }
}

async function reproduce(names: string[], { quick, fresh, workers, minutes = Infinity }: Flags): Promise<void> {
  const experiments = EXPERIMENTS.filter(({ name }) => names.length === 0 || names.includes(name));
  const effort = quick ? QUICK : FULL;
  const cache = join(ROOT, '.cache/reproduce', quick ? 'quick' : 'full');
  if (fresh) rmSync(cache, { recursive: true, force: true });
  const checkpoints = new Checkpoints(join(cache, 'runs.jsonl'));

  const owners = new Map<Point, string>();
  for (const { name, points } of experiments) for (const point of points) owners.set(point, owners.get(point) ?? name);
  const runs = checkpoints.missing([...owners.keys()].flatMap((point) => runsOf(point, effort)));
  const { backend, reason } = backendInfo();
  console.error(`${runs.length} runs to do, in ${workers} processes on the ${backend} backend.`);
  if (reason) console.error(`That is far slower than the native one, which is off: ${reason}`);
  const advance = progress(runs.length);
  const deadline = Date.now() + 60_000 * minutes;
  await measureAll(
    evenly(runs, () => Date.now() >= deadline),
    Math.min(workers, runs.length),
    (run, outcome) => {
      checkpoints.add(run, outcome);
      advance(owners.get(run.point)!);
    },
  );

  const results: Results = (point) => runsOf(point, effort).flatMap((run) => checkpoints.get(run) ?? []);
  const complete = !quick && experiments.length === EXPERIMENTS.length;
  const folder = complete ? join(ROOT, 'docs') : cache;
  const page = join(folder, 'paper.md');
  const markdown = resultsMarkdown(experiments, results, effort);
  if (complete) await writeBlock(page, 'reproduce', markdown);
  else writeFileSync(page, `${markdown}\n`);
  writeFigures(folder, experiments, results);
  if (quick) console.log('A quick run shows that everything works. It has too few runs for verdicts.');
  else printVerdicts(experiments, results);
  console.log(`\nWrote ${shown(page)} and ${shown(join(folder, 'figures'))}.`);
}

const integerFrom =
  (least: number) =>
  (value: string): number => {
    if (/^\d{1,3}$/.test(value) && Number(value) >= least) return Number(value);
    throw new InvalidArgumentError(`Give an integer from ${least} to 999.`);
  };

program
  .name('npm run reproduce --')
  .description("Reruns the paper's simulations. Only a run of all of them, without --quick, rewrites docs/.")
  .addArgument(new Argument('[experiments...]', 'all by default').choices(EXPERIMENTS.map(({ name }) => name)))
  .option('--quick', 'do a few runs of each point')
  .option('--fresh', 'forget all finished runs first')
  .option('--workers <count>', 'processes, with one thread each', integerFrom(1), usableCores())
  .option('--minutes <count>', 'stop after so long, and report on the runs that are done', integerFrom(0))
  .action(reproduce)
  .parseAsync()
  .catch((error: Error) => program.error(`${error.message}\nFinished runs are kept: run the command again to resume.`));
