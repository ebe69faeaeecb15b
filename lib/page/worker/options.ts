import type { Blocks, Options } from '../../../types/index.js';
import type { ReadOptions } from '../../../types/io.js';
import type { CommandOptions } from '../../present/advice/command.js';
import { READ_OPTIONS } from '../../io/options.js';

// The readers and the analysis check every option themselves, hence the casts.

export const readingOptions = (options: CommandOptions): ReadOptions =>
  Object.fromEntries(READ_OPTIONS.map((name) => [name, options[name]]));

export function analysisOptions({
  blockRows,
  blockColumns,
  ...options
}: CommandOptions): Options & { blocks?: Blocks } {
  const given = Object.entries(options).filter(([name, value]) => value !== undefined && !READ_OPTIONS.includes(name));
  const blocks = { rows: blockRows, columns: blockColumns } as Blocks;
  return { ...Object.fromEntries(given), ...((blockRows ?? blockColumns) !== undefined && { blocks }) };
}
