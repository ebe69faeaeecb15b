import type { Result } from '../../types/index.js';
import { describe, invalidInput, invalidOption } from '../core/errors.js';
import { eigenvaluesOf } from '../core/methods/eigenvalues.js';
import { METHODS } from '../core/options/settings.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { option, text } from '../core/support/message.js';
import type { Label } from './groups.js';

const areNumbers = (values: unknown, length?: number): boolean =>
  Array.isArray(values) && values.length === (length ?? values.length) && values.every(Number.isFinite);

const areRows = (rows: unknown, length: number): boolean =>
  Array.isArray(rows) && rows.every((row) => areNumbers(row, length));

/** A result may have been through a file, so the fields that are drawn are checked, and those of later versions filled in. */
export function checkResult(result: Result, user: string): Result {
  const refuse = (found: string): never => {
    throw invalidInput(
      `${user} needs a result of flippa, blockFlippa or permpa; ${found}. Pass one, awaited and whole.`,
    );
  };
  if (typeof result?.settings !== 'object' || result.settings === null) refuse(`got ${describe(result)}`);
  const { singularValues, rank, loadings, scores } = result;
  const { rounds = [], clearRank = rank, droppedColumns = [] } = result as Partial<Result>;
  const count = singularValues?.length;
  const sound = {
    method: METHODS.includes(result.method),
    singularValues: areNumbers(singularValues) && count > 0,
    rank: Number.isInteger(rank) && rank >= 0 && rank <= count,
    clearRank: Number.isInteger(clearRank) && clearRank >= 0 && clearRank <= rank,
    rounds: Array.isArray(rounds) && rounds.every((round) => areNumbers([round?.kept, round?.cutoff])),
    droppedColumns: areNumbers(droppedColumns),
    eigenvalues: !result.eigenvalues || areNumbers(result.eigenvalues),
    cutoffs: areNumbers(result.cutoffs, count),
    pValues: areNumbers(result.pValues, count),
    explainedVariance: areNumbers(result.explainedVariance, count),
    nullValues:
      areRows(result.nullValues, result.settings.comparison === 'pairwise' ? count : 1) && result.nullValues.length > 0,
    droppedRows: areNumbers(result.droppedRows),
    warnings: Array.isArray(result.warnings),
    loadings: !loadings || areRows(loadings, result.columns + droppedColumns?.length),
    scores: !scores || areRows(scores, loadings?.length ?? rank),
  };
  for (const [field, isSound] of Object.entries(sound)) if (!isSound) refuse(`its ${field} is missing or damaged`);
  return { ...result, rounds, clearRank, droppedColumns, eigenvalues: eigenvaluesOf(result) };
}

export function textOption(options: Unchecked, name: string): string | undefined {
  const value = options[name];
  if (value === undefined || typeof value === 'string') return value;
  throw invalidOption(text`${option(name)} must be a string; got ${describe(value)}.`);
}

export function textsOption(options: Unchecked, name: string, length?: number): string[] | undefined {
  const texts = options[name] ?? undefined;
  if (texts === undefined) return undefined;
  const isList = Array.isArray(texts) && texts.every((entry) => typeof entry === 'string');
  if (isList && texts.length === (length ?? texts.length)) return texts;
  const expected = length === undefined ? 'strings' : `${length} strings`;
  throw invalidOption(text`${option(name)} must be an array of ${expected}; got ${describe(texts)}.`);
}

export function labelsOption(options: Unchecked, name: string, length: number): Label[] | undefined {
  const given = options[name] ?? undefined;
  if (given === undefined) return undefined;
  const labels = Array.isArray(given) || ArrayBuffer.isView(given) ? Array.from(given as ArrayLike<Label>) : undefined;
  const isLabel = (label: Label): boolean => ['string', 'number'].includes(typeof (label ?? ''));
  if (labels?.length === length && labels.every(isLabel)) return labels;
  throw invalidOption(
    text`${option(name)} must hold a string, a number or null for each of the input's ${length} rows; got ${describe(given)}.`,
  );
}
