import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Checkpoints } from '../../bench/reproduce/checkpoints.js';
import { asCounted, atLeast, boundedBy, type Claim, fails, unchanged } from '../../bench/reproduce/claims.js';
import { describeFinding, describeVerdict } from '../../bench/reproduce/claims.js';
import { EXPERIMENTS } from '../../bench/reproduce/experiments.js';
import { measure } from '../../bench/reproduce/measure.js';
import {
  atQuantile,
  evenly,
  FULL,
  keyOf,
  type Point,
  QUICK,
  type Results,
  runsOf,
} from '../../bench/reproduce/point.js';
import { measureAll } from '../../bench/reproduce/pool.js';
import { resultsMarkdown, writeFigures } from '../../bench/reproduce/report.js';
import { correct, findsAny } from '../../bench/reproduce/tally.js';
import { writeBlock } from '../../scripts/support/markdown.js';

const folder = mkdtempSync(join(tmpdir(), 'flippa-reproduce-'));
afterAll(() => rmSync(folder, { recursive: true }));

const small: Point = {
  model: { kind: 'planted', rows: 30, columns: 20, strengths: [5], delta: 0.5 },
  methods: ['flippa', 'deflation', 'bema', 'usvt'],
  quantiles: [0, 1],
  runs: 4,
};
const effort = { ...QUICK, share: 1 };

describe('running', () => {
  test('workers give what this process gives, and an interrupted run resumes', async () => {
    const path = join(folder, 'cache', 'runs.jsonl');
    const runs = runsOf(small, effort);
    const first = new Checkpoints(path);
    first.add(runs[1], await measure(runs[1]));
    appendFileSync(path, '["cut sho');

    const second = new Checkpoints(path);
    const missing = second.missing([...runs, ...runs]);
    expect(missing.map(({ index }) => index)).toEqual([0, 2, 3]);
    await measureAll(missing.values(), 2, (run, outcome) => second.add(run, outcome));

    const third = new Checkpoints(path);
    expect(runs.map((run) => third.get(run))).toEqual(await Promise.all(runs.map(measure)));
    expect(third.get(runs[0])).toMatchObject({ truth: 1, ranks: { flippa: 1, usvt: 1, bema: 1, 'q = 1': 1 } });
    expect(third.get(runs[1])?.ranks).not.toHaveProperty('bema');
    expect(third.missing(runsOf(small, FULL))).toHaveLength(4);
  });

  test('a time limit leaves the points with equal shares of their runs, and none without any', () => {
    const runs = [small, { ...small, runs: 8 }].flatMap((point) => runsOf(point, effort));
    const takenWhile = (allowed: number) =>
      Array.from(
        evenly(runs, () => allowed-- <= 0),
        ({ point, index }) => `${index}/${point.runs}`,
      );
    expect(takenWhile(0)).toEqual(['0/4', '0/8']);
    expect(takenWhile(4)).toEqual(['0/4', '0/8', '1/8', '1/4', '2/8', '3/8']);
  });

  test('a method that refuses the data is recorded as failed', async () => {
    const model = { ...small.model, strengths: [], delta: 1 };
    const [run] = runsOf({ model, methods: ['biwhitening'], runs: 1 }, effort);
    expect(await measure(run)).toEqual({ truth: 0, ranks: { biwhitening: null } });
  });
});

describe('verdicts', () => {
  const other = { ...small };
  const repeat = (count: number, rank: number | null) => Array(count).fill({ truth: 1, ranks: { flippa: rank } });
  /** Of 100 runs, `ones` have rank 1 at the first point, and all do at the other. */
  const judge = (check: Claim['check'], ones: number) =>
    check((point) => (point === other ? repeat(100, 1) : [...repeat(ones, 1), ...repeat(100 - ones, 0)]))[0].verdict;

  test.each<[string, Claim['check'], Record<number, string>]>([
    ['a share', atLeast(0.8, correct, ['flippa'], [other, small]), { 95: 'yes', 82: 'unclear', 60: 'no' }],
    ['a failure', fails(atLeast(0.8, correct, ['flippa'], [other, small])), { 95: 'no', 82: 'unclear', 60: 'yes' }],
    ["the paper's count", asCounted(correct, { flippa: 61 }, [small]), { 56: 'yes', 30: 'no', 90: 'no' }],
    ['a bound', boundedBy(findsAny, { flippa: 0.05 }, [small]), { 0: 'yes', 7: 'yes', 15: 'no' }],
    ['another point', unchanged(['flippa'], small, other), { 98: 'yes', 70: 'no' }],
  ])('against %s', (_, check, expected) => {
    for (const [ones, verdict] of Object.entries(expected)) expect(judge(check, Number(ones))).toBe(verdict);
  });

  test('failures count against a method and are shown, and dissenters are named', () => {
    const [finding] = atLeast(0.8, correct, ['flippa'], [small])(() => [...repeat(61, 1), ...repeat(39, null)]);
    expect(describeFinding(finding)).toBe('FlipPA 61/100 (51–70%; 39 failed)');
    expect(describeVerdict([finding])).toBe('**no**');
    expect(describeVerdict([finding, { ...finding, method: 'act', verdict: 'yes' }])).toBe(
      '**no** for FlipPA; otherwise yes',
    );
  });
});

describe('the report', () => {
  const keysOf = (points: Point[]) => points.map((point) => keyOf(runsOf(point, QUICK)[0]));
  const allOnes: Results = ({ methods, quantiles = [] }) => {
    const ranks = Object.fromEntries([...methods, ...quantiles.map(atQuantile)].map((name) => [name, 1]));
    return Array(100).fill({ truth: 1, ranks });
  };

  test.each(EXPERIMENTS)('$name draws and judges only the points that it runs', (experiment) => {
    const asked: Point[] = [];
    const results: Results = (point) => (asked.push(point), allOnes(point));
    expect(resultsMarkdown([experiment], results, FULL)).toContain(`(figures/paper-${experiment.name}.svg)`);
    writeFigures(folder, [experiment], results);
    expect(readFileSync(join(folder, `figures/paper-${experiment.name}.svg`), 'utf8')).not.toMatch(/NaN|undefined/);
    expect(new Set(keysOf(asked))).toEqual(new Set(keysOf(experiment.points)));
  });

  test("it replaces only what is between the page's markers", async () => {
    const page = readFileSync(join(__dirname, '../../docs/paper.md'), 'utf8');
    const path = join(folder, 'paper.md');
    writeFileSync(path, page);
    await writeBlock(path, 'reproduce', resultsMarkdown(EXPERIMENTS, allOnes, FULL));
    await writeBlock(path, 'reproduce', 'Replaced.');
    expect(readFileSync(path, 'utf8')).toBe(page.replace(/(?<=<!-- reproduce -->).*(?=<!--)/s, '\n\nReplaced.\n\n'));

    writeFileSync(path, 'No markers.');
    await expect(writeBlock(path, 'reproduce', 'Replaced.')).rejects.toThrow(/has no <!-- reproduce -->/);
  });
});
