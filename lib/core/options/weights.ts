import type { Source } from '../../../types/backend.js';
import { failure, FlipPAError, invalidInput, invalidOption } from '../errors.js';
import { toSource } from '../input/source.js';
import { cellAt, type Names, option, text } from '../support/message.js';

const WEIGHTS = option('weights');

/** Runs `read`, and blames the weights for its errors, whose places would otherwise be taken for the data's. */
function blamingWeights<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FlipPAError) || error.code !== 'INVALID_INPUT') throw error;
    throw invalidInput(text`${WEIGHTS} must be a matrix of numbers. ${error.message}`);
  }
}

/** The `weights` option for input of this shape, with its cells not yet read. */
export function readWeights(given: unknown, { rows, columns }: Pick<Source, 'rows' | 'columns'>): Source | undefined {
  if (given === undefined) return undefined;
  if (given === true) {
    throw invalidOption(text`${option('weights', true)} in a result's settings only records that there were weights. To
      repeat the run, pass the matrix of weights itself: { ...settings, weights }.`);
  }
  const source = blamingWeights(() => toSource(given));
  if (source.rows !== rows || source.columns !== columns) {
    const remedy = source.rows === columns && source.columns === rows ? 'Transpose them' : 'Give one for each cell';
    throw invalidInput(
      text`The ${WEIGHTS} are ${source.rows}×${source.columns}, but the data are ${rows}×${columns}. ${remedy}.`,
    );
  }
  if (source.kind === 'sparse') return { ...source, read: () => blamingWeights(() => source.read()) };
  return { ...source, read: (visit) => blamingWeights(() => source.read(visit)) };
}

/** A missing weight is like 0: the cell was not observed. */
export function refuseBadWeight(weight: number, row: number, column: number, names: Names): void {
  if (!(weight < 0 || weight === Infinity)) return;
  const remedy =
    weight < 0 ? 'Give 0 for a cell that was not observed.' : 'An error of 0 is too small: give a real one.';
  const message = text`Found a weight of ${weight} at ${cellAt(row, column)}. Each of the ${WEIGHTS} is 1 ÷ the square of
    a cell's error. ${remedy}`;
  throw failure('INVALID_INPUT', message, { names });
}
