import { describe, invalidOption } from '../../core/errors.js';
import { isNumber, parseEitherWay, parseNumber } from '../../core/support/parse-number.js';
import type { ReadOptions } from '../../../types/io.js';

/** Splits lists such as -999,-99. A wrong split would blank good cells, so what may be one number is refused. */
export function splitMissingValues({ missingValues, decimal }: ReadOptions): string[] | undefined {
  return missingValues?.flatMap((text) => {
    if (!text.includes(',')) return [text];
    const isOneNumber = isNumber(decimal ? parseNumber(text, decimal) : parseEitherWay(text));
    // The whole text stays too, for a cell such as "lost, not measured".
    if (!isOneNumber) return [text, ...text.split(',')];
    if (decimal === ',') return [text];
    throw invalidOption(
      `--missing-values ${describe(text)} could be one number or a list. For a list, repeat the flag; ` +
        'for one number, write it without a comma.',
    );
  });
}
