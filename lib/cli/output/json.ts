import { namesOf } from '../../present/tables.js';
import { analysedColumns } from '../../present/words.js';
import { version } from '../version.js';
import type { Outcome, Source } from './outcome.js';

/** Where the data came from. `used` lists the matrix's columns that were analysed, if not all were. */
export function provenanceFields({ input, preset, covariates }: Source, used?: number[]): object {
  const { columnNames } = namesOf(input);
  return {
    version: version(),
    file: input.path,
    preset: preset ?? null,
    covariateNames: covariates?.names ?? [],
    columnsUsed: used?.map((j) => columnNames[j]) ?? columnNames,
    columnsSetAside: (input.origin.setAside ?? []).map(({ position, name, reason }) => ({
      position,
      name: name || null,
      reason,
    })),
  };
}

/** The library's result, with every warning, the advice and the data's provenance. */
export function toJson(outcome: Outcome): string {
  const { result, warnings, misleading, command, condition, rotation, questionnaire } = outcome;
  const advice =
    misleading.length === 0
      ? null
      : { codes: misleading.map(({ code }) => code), command: command ?? null, condition: condition ?? null };
  return JSON.stringify({
    ...result,
    warnings,
    advice,
    rotation,
    questionnaireRank: questionnaire?.rank,
    ...provenanceFields(outcome, analysedColumns(result)),
  });
}
