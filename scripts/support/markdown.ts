import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';

export const markdownTable = (header: readonly string[], rows: readonly (readonly string[])[]): string =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** Replaces what stands between a page's `<!-- name -->` and `<!-- /name -->`. */
export async function writeBlock(path: string, name: string, text: string): Promise<void> {
  const page = readFileSync(path, 'utf8');
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [from, to] = [page.indexOf(open), page.indexOf(close)];
  if (from < 0 || to < from) throw new Error(`${path} has no ${open} … ${close} to write between.`);
  const updated = `${page.slice(0, from)}${open}\n\n${text}\n\n${page.slice(to)}`;
  writeFileSync(path, await format(updated, { ...(await resolveConfig(path)), filepath: path }));
}

/** Each part measures something and returns it as Markdown. */
export type Parts = Record<string, () => string | undefined | Promise<string>>;

/** Runs the parts named on the command line, or all. With --write, each also replaces its block of the page. */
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
      if (text !== undefined && page && process.argv.includes('--write')) await writeBlock(page, name, text);
    }
  };
  run().catch((error: unknown) => {
    console.error(error);
    process.exitCode = 1;
  });
}
