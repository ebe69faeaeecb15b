import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import ts from 'typescript';
import { afterAll, describe, expect, it } from 'vitest';
import { headlines } from '../../scripts/support/headlines.js';
import { markdownTable, readTable } from '../../scripts/support/markdown.js';

const root = join(__dirname, '../..');
const docs = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const pages = ['README.md', 'examples/README.md', ...docs];
const read = (path: string) => readFileSync(join(root, path), 'utf8');

/** As GitHub makes them from the headings. */
const anchorsOf = (page: string) =>
  Array.from(read(page).matchAll(/^#+ (.*)/gm), (match) =>
    match[1]
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

// Inside the project, where 'flippa' resolves to it.
const folder = join(root, '.cache/docs-examples');
rmSync(folder, { recursive: true, force: true });
mkdirSync(join(folder, 'bin'), { recursive: true });
symlinkSync(join(root, 'dist/lib/cli/main.js'), join(folder, 'bin/flippa'));
cpSync(join(root, 'examples/data.csv'), join(folder, 'data.csv'));
cpSync(join(root, 'examples'), join(folder, 'examples'), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

function expectToRun(command: string, args: string[]) {
  // The pages show `npm start`, and the advice is worded to match.
  const env = {
    ...process.env,
    npm_lifecycle_event: 'start',
    npm_package_name: 'flippa',
    PATH: join(folder, 'bin') + delimiter + process.env.PATH,
  };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, env, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return stripVTControlCharacters(stdout);
}

const blocksIn = (page: string, language: string) =>
  Array.from(read(page).matchAll(new RegExp(`^\`{3}(?:${language})\n(.*?)^\`{3}`, 'gms')), (match) => match[1]);

/** One module in which each example sees the variables of those before it. */
function joinExamples(blocks: string[]) {
  const code = blocks.map((block) => `{\n${block}`).join('') + '}'.repeat(blocks.length);
  return code
    .replace(/^import (\{[^}]*\}) from ('.*');$/gm, 'const $1 = await import($2);')
    .replace(/^import \* as (\w+) from ('.*');$/gm, 'const $1 = await import($2);')
    .replace(/^import (\w+) from ('.*');$/gm, 'const { default: $1 } = await import($2);');
}

describe.each(pages)('%s', (page) => {
  const text = read(page);
  // The queue's examples need a Redis and a worker; test/bullmq has those.
  const scripts = blocksIn(page, 'js').filter((block) => !block.includes('flippa/bullmq'));
  const commands = blocksIn(page, 'sh').filter((block) => /^flippa .*data\.csv/m.test(block));
  const showsOutput = page === 'README.md' || page === 'docs/guides.md';

  it('links to files and headings that exist', () => {
    const links = Array.from(text.matchAll(/\]\((?!https?:)([^)]+)/g), (match) => match[1]);
    const isSound = (link: string) => {
      const [path, anchor] = link.split('#');
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
    };
    expect(links.filter((link) => !isSound(link))).toEqual([]);
  });

  if (scripts.length > 0) {
    it('has code that runs', () => {
      writeFileSync(join(folder, 'example.mjs'), joinExamples(scripts));
      const printed = expectToRun(process.execPath, ['example.mjs']);
      const shown = Array.from(text.matchAll(/^console\.log\(.*\); \/\/ (.*\n)/gm), (match) => match[1]);
      if (showsOutput) expect(printed).toBe(shown.join(''));
    });
  }

  if (commands.length > 0) it('has commands that run', () => void expectToRun('sh', ['-ec', commands.join('')]));

  if (showsOutput) {
    it('shows what its commands print', () => {
      const transcripts = blocksIn(page, 'console');
      expect(transcripts).not.toEqual([]);
      for (const transcript of transcripts) {
        const [command, ...shown] = transcript.trimEnd().split('\n');
        const printed = expectToRun('sh', ['-ec', command.replace(/^\$ (npm start --|npx flippa)/, 'flippa')]);
        expect(shown[0]).toMatch(/^Rank \d+$/);
        // A line that holds only an ellipsis stands for any lines.
        const lines = shown.map((line) => (line === '…' ? '(.*\n)*' : `${line.replace(/[$(-+.?[-^{-}]/g, '\\$&')}\n`));
        expect(printed, command).toMatch(new RegExp(`^${lines.join('')}`));
      }
    });
  }
});

it('every example compiles in strict TypeScript', () => {
  const files = pages.flatMap((page) => {
    const blocks = blocksIn(page, 'js|ts');
    const path = join(folder, `${page.replace(/\W/g, '-')}.mts`);
    writeFileSync(path, joinExamples(blocks));
    return blocks.length > 0 ? [path] : [];
  });
  const program = ts.createProgram(files, {
    strict: true,
    // The examples are JavaScript, whose parameters cannot state their types.
    noImplicitAny: false,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
    skipLibCheck: true,
  });
  const faults = files.flatMap((path) => {
    const file = program.getSourceFile(path);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  });
  const worded = faults.map(({ file, start, messageText }) => {
    const line = file!.text.split('\n')[file!.getLineAndCharacterOfPosition(start!).line];
    return `${basename(file!.fileName)}: ${line}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
  expect(worded).toEqual([]);
});

it("the README's figures are those of the manual", () => {
  for (const [name, table] of Object.entries(headlines())) {
    const shown = readTable('README.md', name);
    expect(markdownTable(Object.keys(shown[0]), shown.map(Object.values))).toBe(table);
  }
});

it('the README links to every page', () => {
  const readme = read('README.md');
  expect(docs.filter((page) => !readme.includes(`](${page})`))).toEqual([]);
});
