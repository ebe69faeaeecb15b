import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { failure, FlipPAError, invalidInput } from '../../core/errors.js';
import { partsOf, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { BYTES_PER_TEXT, checkMemory } from './limits.js';
import { openBytes } from './open.js';
import { forEachLine } from './text.js';

/**
 * Visits the filled lines of a text file that belongs beside a matrix, such as its barcodes. It is the first of `paths`
 * that exists, gzipped or not. Returns its name.
 */
export async function readCompanion(
  paths: readonly string[],
  context: Context,
  visit: (content: string, line: number) => void,
): Promise<string> {
  const path = paths.flatMap((plain) => [plain, `${plain}.gz`]).find((candidate) => existsSync(candidate));
  if (path === undefined) {
    const names = paths.map((one) => JSON.stringify(basename(one))).join(' or ');
    throw invalidInput(`The matrix needs the file ${names} beside it, which is not there. Copy it there too.`);
  }
  const name = JSON.stringify(basename(path));
  const bytes = await openBytes(path, context.options);
  try {
    await forEachLine(bytes, context, (content, line) => {
      checkMemory(BYTES_PER_TEXT * line, 'The list of names', context.options);
      if (/\S/.test(content)) visit(content, line);
    });
  } catch (error) {
    throw error instanceof FlipPAError ? failure(error.code, text`In ${name}: ${partsOf(error)}`) : error;
  } finally {
    await bytes.close();
  }
  return name;
}
