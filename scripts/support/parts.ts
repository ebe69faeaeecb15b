import { format } from 'prettier';
import { headlines } from './headlines.js';
import { writeBlock } from './markdown.js';

/** Each part measures something and returns it as Markdown. */
export type Parts = Record<string, () => string | undefined | Promise<string>>;

/** Runs the parts named on the command line, or all. With --write, each also replaces its block of the page, and the README follows. */
export function runParts(parts: Parts, pageOf: (name: string) => string | undefined): void {
  const given = process.argv.slice(2).filter((word) => word !== '--write');
  const run = async (): Promise<void> => {
    const unknown = given.find((name) => !(name in parts));
    if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(parts).join(', ')}.`);
    for (const name of given.length > 0 ? given : Object.keys(parts)) {
      console.log(`\n## ${name}\n`);
      const text = await parts[name]();
      console.log(text === undefined ? 'This cannot run on this machine.' : await format(text, { parser: 'markdown' }));
      const page = pageOf(name);
      if (text === undefined || !page || !process.argv.includes('--write')) continue;
      await writeBlock(page, name, text);
      for (const [block, table] of Object.entries(headlines())) await writeBlock('README.md', block, table);
    }
  };
  run().catch((error: unknown) => {
    console.error(error);
    process.exitCode = 1;
  });
}
