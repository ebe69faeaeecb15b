import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cli, cliJson, resultOf, scratchFolder, toCsv } from './support.js';

const file = scratchFolder();
const csv = file('data.csv', toCsv());
let written = 0;

async function shards(parts: string[], ...flags: string[]): Promise<string[]> {
  const paths: string[] = [];
  for (const part of parts)
    paths.push(file(`shard-${++written}.json`, (await cli(csv, '--shard', part, ...flags)).stdout));
  return paths;
}

test('--shard 3/8 is the third of eight equal parts', async () => {
  expect(await cliJson(csv, '--seed', '1', '--trials', '80', '--shard', '3/8')).toMatchObject({ start: 20, end: 30 });
});

test.each([
  [['--alpha', '0.05', '--center'], []],
  [['--method', 'permpa'], ['--transpose']],
  [
    ['--comparison', 'pairwise'],
    ['--block-by', 'group'],
  ],
])("shards merge to the single run's result: %j %j", async (settings, reading) => {
  const flags = ['--seed', '1', '--solver', 'gram', ...settings, ...reading];
  const paths = await shards(['3/3', '1/3', '2/3', '1/3'], ...flags);
  const merged = await cliJson('merge', csv, ...paths, ...reading, '--vectors');
  const single = await cliJson(csv, ...flags, '--vectors');
  expect([resultOf(merged), merged.warnings]).toEqual([resultOf(single), single.warnings]);
});

test('merge writes outputs, but not over a shard', async () => {
  const [shard] = await shards(['1/1'], '--seed', '1');
  expect((await cli('merge', csv, shard, '--scores', file('scores.csv'))).stdout).toMatch(/^Rank 2\n/);
  expect(readFileSync(file('scores.csv'), 'utf8')).toMatch(/^name,PC1,PC2\ns0,/);
  expect((await cli('merge', csv, shard, '--scores', shard)).stderr).toContain('would replace an input');
});

test('shallow pairwise shards name the --leading that is enough', async () => {
  const flags = ['--seed', '1', '--comparison', 'pairwise', '--leading'];
  const { stderr } = await cli('merge', csv, ...(await shards(['1/1'], ...flags, '1')));
  const leading = /--leading (\d+)/.exec(stderr)![1];
  expect((await cliJson('merge', csv, ...(await shards(['1/1'], ...flags, leading)))).rank).toBe(2);
});

test('faults name the file or the part', async () => {
  const [first, last] = await shards(['1/4', '4/4'], '--seed', '1');
  const [other] = await shards(['2/4'], '--seed', '2');
  const fault = async (...args: string[]) => (await cli(...args)).stderr;
  expect(await fault('merge', csv, first, last)).toContain('Run --shard 2/4, 3/4, and merge again');
  expect(await fault('merge', csv, first, other)).toContain(
    `"${other}" has other settings than "${first}": --seed is 2`,
  );
  expect(await fault('merge', csv, first, '--exclude', 'f0')).toContain(`"${first}" was made from other data`);
  expect(await fault('merge', csv, file('empty.json', ''))).toContain('empty.json" is empty');
  expect(await fault('merge', csv, file('else.json', '{}'))).toContain('else.json" is not the output of --shard');
  expect(await fault('merge', csv, first, '--center')).toContain('merge takes --center from the shards');
  expect(await fault('merge', first, last)).toContain(`"${first}" is a shard. Put the data file first`);
  expect(await fault('merge', first)).toContain('Put the data file first');
  expect(await fault('merge', csv)).toContain('Name the shards after the data file');
  expect(await fault('--json', 'merge', csv, first)).toContain('Put --json after the word merge');
  expect(await fault(csv, '--shard', '1/2')).toContain('--shard needs --seed');
  expect(await fault(csv, '--seed', '1', '--shard', '0/2')).toContain('counting from 1');
  expect(await fault(csv, '--seed', '1', '--shard', '1/2', '--plot', 'x.svg')).toContain('cannot be used with');
});
