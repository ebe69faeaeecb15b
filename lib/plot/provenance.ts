import type { Result } from '../../types/index.js';
import type { Provenance } from '../../types/plot.js';
import { describe, invalidOption } from '../core/errors.js';
import { booleanOption, knownOptions } from '../core/options/check.js';
import { option, text } from '../core/support/message.js';
import { textOption, textsOption } from './check.js';
import { type Markup, markup } from './markup.js';
import type { Naming } from './vectors.js';
import { analysedColumns } from '../present/words.js';

/** A list longer than this is folded away, and cut at the second number. */
const OPEN_NAMES = 30;
const MOST_NAMES = 2000;

export function provenanceOption(value: unknown): Provenance {
  const given = knownOptions(
    value,
    ['version', 'file', 'command', 'choices', 'log', 'covariates', 'columnsSetAside'],
    'provenance',
  );
  const { columnsSetAside = [] } = given as Provenance;
  const areColumns = (list: unknown): boolean =>
    Array.isArray(list) && columnsSetAside.every((column) => typeof column?.reason === 'string');
  if (!areColumns(columnsSetAside)) {
    throw invalidOption(
      text`${option('provenance.columnsSetAside')} must be an array of { position, name, reason }; got ${describe(columnsSetAside)}.`,
    );
  }
  const [version, file, command] = ['version', 'file', 'command'].map((name) => textOption(given, name));
  const [choices, covariates] = ['choices', 'covariates'].map((name) => textsOption(given, name));
  return { version, file, command, choices, log: booleanOption(given, 'log'), covariates, columnsSetAside };
}

function nameList(names: readonly string[], unit = 'columns'): Markup | string | undefined {
  if (names.length === 0) return undefined;
  if (names.length <= OPEN_NAMES) return names.join(', ');
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return markup`<details><summary>${names.length} ${unit}</summary>${names.slice(0, MOST_NAMES).join(', ')}${more}</details>`;
}

/** Where the numbers came from, and what was left out on the way. */
export function provenanceSection(result: Result, provenance: Provenance, { rowName, columnName }: Naming): Markup {
  const { version, file, command, choices = [], covariates = [], columnsSetAside = [] } = provenance;
  const setAside = columnsSetAside.map(({ position, name, reason }) => `${name || `Column ${position}`} (${reason})`);
  const facts: [string, Markup | string | undefined][] = [
    ['File', file],
    ['Columns used', nameList(analysedColumns(result).map(columnName))],
    ['Set aside', nameList(setAside)],
    [
      result.settings.minNonZeros ? 'Too few non-zeros' : 'Empty columns',
      nameList(result.droppedColumns.map(columnName)),
    ],
    ['Rows left out', nameList(result.droppedRows.map(rowName), 'rows')],
    ['Covariates', nameList(covariates)],
    ['Choices', choices.join('; ')],
    ['Version', version && `flippa ${version}`],
    ['To repeat', command && markup`<code>${command}</code>`],
  ];
  return markup`<h2>Data</h2>\n<dl>${facts.map(([term, value]) => (value ? markup`<dt>${term}</dt><dd>${value}</dd>\n` : ''))}</dl>`;
}
