import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';
import { configure } from '../../lib/index.js';
import { run } from '../../lib/cli/program.js';

/** Two components and some noise. */
export const DATA = Array.from({ length: 40 }, (_, i) =>
  Array.from(
    { length: 24 },
    (_, j) => 3 * Math.sin(i) * Math.cos(j) + 3 * Math.cos(2 * i) * Math.sin(2 * j) + Math.sin((24 * i + j) ** 2),
  ),
);

/** The rows are s0, s1, …, in the groups g0, g1, …; the columns are f0, f1, …. The header is on line 2. */
export function toCsv(data: (number | string)[][] = DATA): string {
  const header = ['name', 'group', ...data[0].map((_, j) => `f${j}`)];
  return `# a comment\n${[header, ...data.map((row, i) => [`s${i}`, `g${i >> 1}`, ...row])].join('\n')}\n`;
}

/** A folder that lasts for the test file. The function gives a path in it, and writes the content if there is any. */
export function scratchFolder(): (name: string, content?: string | Uint8Array) => string {
  const folder = mkdtempSync(join(tmpdir(), 'flippa-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** Runs a command line in this process. */
export async function cli(...args: string[]) {
  const output = { stdout: '', stderr: '' };
  const limits = configure();
  vi.stubEnv('FORCE_COLOR', '0');
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      // Node prints the backend's fallback warning whenever it gets round to it.
      if (!String(text).startsWith('(node:')) output[name] += String(text);
      return true;
    }),
  );
  try {
    return { code: await run(args), ...output };
  } finally {
    for (const spy of spies) spy.mockRestore();
    configure(limits);
  }
}

export async function cliJson(...args: string[]) {
  const { code, stdout, stderr } = await cli(...args, '--json');
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** What the library and the command line's JSON have in common. */
export function resultOf(output: object): object {
  const added = [
    'warnings',
    'rowNames',
    'columnNames',
    'advice',
    'version',
    'file',
    'preset',
    'covariateNames',
    'columnsUsed',
    'columnsSetAside',
  ];
  return Object.fromEntries(Object.entries(output).filter(([name]) => !added.includes(name)));
}
