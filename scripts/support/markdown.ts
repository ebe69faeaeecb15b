import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';

export const markdownTable = (header: readonly string[], rows: readonly (readonly string[])[]): string =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** A page's text up to its `<!-- name -->`, from there to `<!-- /name -->`, and from there on. */
function splitAtBlock(path: string, name: string): [before: string, block: string, after: string] {
  const page = readFileSync(path, 'utf8');
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [from, to] = [page.indexOf(open), page.indexOf(close)];
  if (from < 0 || to < from) throw new Error(`${path} has no ${open} … ${close}.`);
  return [page.slice(0, from + open.length), page.slice(from + open.length, to), page.slice(to)];
}

export async function writeBlock(path: string, name: string, text: string): Promise<void> {
  const [before, , after] = splitAtBlock(path, name);
  const updated = `${before}\n\n${text}\n\n${after}`;
  writeFileSync(path, await format(updated, { ...(await resolveConfig(path)), filepath: path }));
}

/** The rows of a block's table, each with its cells under their headings, and without emphasis. */
export function readTable(path: string, name: string): Record<string, string>[] {
  const lines = splitAtBlock(path, name)[1].match(/^\|.*\|$/gm) ?? [];
  const [header, , ...rows] = lines.map((line) =>
    line
      .slice(1, -1)
      .split('|')
      .map((cell) => cell.trim().replaceAll('**', '')),
  );
  return rows.map((cells) => Object.fromEntries(header.map((heading, k) => [heading, cells[k]])));
}
