import { failure, FlipPAError, invalidInput } from '../../core/errors.js';
import { partsOf, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { baseName, type Bytes } from './bytes.js';
import { BYTES_PER_TEXT, checkMemory } from './limits.js';
import { forEachLine } from './text.js';

/** The matrix of a 10x folder. GEO puts a sample's name before those of the three files. */
export const MATRIX_NAME = /matrix\.mtx(\.gz)?$/;

/**
 * Visits the filled lines of a text file that belongs beside a matrix, such as its barcodes. It is the first of `paths`
 * that exists, gzipped or not. Returns its name.
 */
export async function readCompanion(
  matrix: Bytes,
  paths: readonly string[],
  context: Context,
  visit: (content: string, line: number) => void,
): Promise<string> {
  for (const path of paths.flatMap((plain) => [plain, `${plain}.gz`])) {
    const bytes = await matrix.whence.openBeside?.(path);
    if (!bytes) continue;
    matrix.companions.push(path);
    const name = JSON.stringify(baseName(path));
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
  const names = paths.map((one) => JSON.stringify(baseName(one))).join(' or ');
  throw invalidInput(
    `The matrix needs the file ${names} beside it. ${matrix.whence.missingFileRemedy ?? 'Add it to the folder.'}`,
  );
}
