import type { Result, Warning } from '../../types/index.js';
import type { ReportOptions } from '../../types/plot.js';
import { balancesNoise } from '../core/options/centring.js';
import { knownOptions } from '../core/options/check.js';
import { Message, type Names, partsOf } from '../core/support/message.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { checkResult, textOption, textsOption } from './check.js';
import { type Markup, markup } from './markup.js';
import { CITATION, methodsParagraph } from '../present/methods.js';
import { provenanceOption, provenanceSection } from './provenance.js';
import { drawScores, plottedRows } from './scores.js';
import { drawScree } from './scree.js';
import { STYLE } from './style.js';
import {
  analysedRows,
  clearLevel,
  clearVerdict,
  componentCells,
  formatValue,
  METHOD_NAMES,
  runInstead,
  strengthOf,
  verdict,
} from '../present/words.js';

/** The cards of later components are folded away. */
const SHOWN_COMPONENTS = 6;
const SHOWN_ENTRIES = 8;

function componentTable(result: Result): Markup {
  const headings = ['PC', 'Singular value', 'Cutoff', 'Variance', 'p', 'Kept'];
  const rows = result.singularValues.map((_, k) => {
    const strength = strengthOf(result, k);
    const kept = { clear: 'yes', barely: 'barely', noise: 'no' }[strength];
    const cells = [...componentCells(result, k), kept].map((cell) => markup`<td>${cell}</td>`);
    return markup`<tr class="${strength}"><th scope="row">${k + 1}</th>${cells}</tr>\n`;
  });
  return table(headings, rows);
}

const table = (headings: string[], rows: Markup[]): Markup => markup`<div class="scroll"><table>
<thead><tr>${headings.map((text) => markup`<th scope="col">${text}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table></div>`;

function roundTable(result: Result): Markup | string {
  if (result.rounds.length < 2) return '';
  let before = 0;
  const rows = result.rounds.map(({ kept, cutoff }, round) => {
    const added = kept === 0 ? 'none' : kept === 1 ? before + 1 : `${before + 1}–${before + kept}`;
    before += kept;
    return markup`<tr><th scope="row">${round + 1}</th><td>${formatValue(cutoff)}</td><td>${added}</td></tr>\n`;
  });
  return markup`<h2>Rounds</h2>
<p class="quiet">Each round removes the components kept so far, and sets a new cutoff from what is left.</p>
${table(['Round', 'Cutoff', 'Components added'], rows)}`;
}

/** A warning with its options as code, and its rows and columns by name. */
function warningMarkup(warning: Warning, names: Names): Markup {
  const { parts } = partsOf(Object(warning) as Warning);
  const words = parts.map((part) => {
    const plain = new Message([part ?? '']).toString(names);
    return typeof part === 'object' && part.kind === 'option' ? markup`<code>${plain.slice(1, -1)}</code>` : plain;
  });
  return markup`${words}`;
}

const listItems = (items: (Markup | string)[]): Markup[] => items.map((item) => markup`<li>${item}</li>\n`);

const warningList = (messages: (Markup | string)[]): Markup | string =>
  messages.length === 0 ? '' : markup`<h2>Warnings</h2>\n<ul class="warnings">${listItems(messages)}</ul>`;

function adviceBox(value: unknown): Markup | string {
  const given = knownOptions(value, ['reasons', 'command', 'condition'], 'advice');
  const [reasons = [], command] = [textsOption(given, 'reasons'), textOption(given, 'command')];
  if (reasons.length === 0 && !command) return '';
  const instead = command ? markup`<p>${runInstead(textOption(given, 'condition'))}: <code>${command}</code></p>` : '';
  return markup`<div class="warnings advice"><p><strong>This rank may mislead.</strong></p><ul>${listItems(reasons)}</ul>${instead}</div>`;
}

function screeCaption(result: Result): string {
  const { settings, rounds, rank, clearRank } = result;
  const nulls = settings.comparison === 'pairwise' ? 'singular values of the same index' : 'largest singular values';
  return [
    'Components are kept until one fails to exceed the cutoff.',
    clearRank < rank &&
      `Those well above the noise reach ${clearLevel(result)}; the key gives each group’s size and share of the variance.`,
    balancesNoise(settings) &&
      rounds.length > 1 &&
      'Each round scales the data anew, so earlier cutoffs are converted to the last round’s scale.',
    `The band spans the null matrices’ ${nulls}${settings.deflate ? ', in the last round of deflation' : ''}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function scoreFigure(result: Result): Markup | string {
  const { scores, rank } = result;
  if (!scores?.length || rank < 2) return '';
  const shown = plottedRows(scores).length;
  const sample =
    shown < scores.length ? ` Of ${scores.length} rows, ${shown} are shown: an even sample and the most extreme.` : '';
  return markup`<figure class="scores">${drawScores(result)}<figcaption>Each point is a row, placed by its scores on the first two components.${sample}</figcaption></figure>`;
}

/** For each kept component, the entries furthest from zero. */
function extremes(unit: string, vectors: number[][], nameOf: (index: number) => string): Markup {
  const cards = vectors.map((vector, k) => {
    const order = [...vector.keys()].sort((a, b) => Math.abs(vector[b]) - Math.abs(vector[a])).slice(0, SHOWN_ENTRIES);
    const rows = order.map(
      (i) => markup`<tr><th scope="row">${nameOf(i)}</th><td>${formatValue(vector[i], 3)}</td></tr>\n`,
    );
    return markup`<div><h3>Component ${k + 1}</h3><table>${rows}</table></div>\n`;
  });
  const later = cards.slice(SHOWN_COMPONENTS);
  const folded = markup`<details><summary>The later components</summary><div class="cards">${later}</div></details>`;
  return markup`<p class="quiet">The ${unit} furthest from zero on each kept component.</p>
<div class="cards">${cards.slice(0, SHOWN_COMPONENTS)}</div>${later.length > 0 ? folded : ''}`;
}

function vectorSections(
  result: Result,
  rowName: (row: number) => string,
  columnName: (column: number) => string,
): Markup | string {
  const { loadings = [], scores = [] } = result;
  if (loadings.length === 0) return '';
  const inputRow = analysedRows(result);
  const byComponent = loadings.map((_, k) => scores.map((row) => row[k]));
  return markup`<h2>Loadings</h2>
${extremes('columns', loadings, columnName)}
<h2>Scores</h2>
${scoreFigure(result)}${extremes('rows', byComponent, (i) => rowName(inputRow[i]))}`;
}

/**
 * One self-contained HTML page: the answer, the scree plot, the table, the warnings, the strongest loadings and scores
 * if the result has them, the data's provenance, and a methods paragraph.
 */
export function report(analysis: Result, options?: ReportOptions): string {
  const result = checkResult(analysis, 'report');
  const { method, rows, columns, settings } = result;
  const asked = knownOptions(options, ['title', 'rowNames', 'columnNames', 'notes', 'advice', 'provenance']);
  const given: Unchecked = {
    ...asked,
    rowNames: asked.rowNames ?? result.rowNames,
    columnNames: asked.columnNames ?? result.columnNames,
  };
  const title = textOption(given, 'title');
  const rowNames = textsOption(given, 'rowNames', rows + result.droppedRows.length);
  const columnNames = textsOption(given, 'columnNames', columns + result.droppedColumns.length);
  const rowName = (i: number): string => rowNames?.[i] || `Row ${i + 1}`;
  const columnName = (j: number): string => columnNames?.[j] || `Column ${j + 1}`;
  const provenance = provenanceOption(given.provenance);
  const messages = [
    ...(textsOption(given, 'notes') ?? []),
    ...result.warnings.map((warning) => warningMarkup(warning, { rowNames, columnNames })),
  ];

  const clear = clearVerdict(result);
  const facts = [title, `${rows} rows × ${columns} columns`, METHOD_NAMES[method], `seed ${settings.seed}`];

  // The plot is drawn twice because a wide one, shrunk to a phone, has type too small to read.
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title ? `${title}: rank` : 'Rank'} ${result.rank}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>${verdict(result)}</h1>
${clear ? markup`<p class="lead">${clear}</p>` : ''}
<p class="quiet">${facts.filter(Boolean).join(' · ')}</p>
${adviceBox(given.advice)}
<figure>
<div class="wide">${drawScree(result, { width: 720, height: 420 })}</div>
<div class="narrow">${drawScree(result, { width: 350, height: clear ? 390 : 340 })}</div>
<figcaption>${screeCaption(result)}</figcaption>
</figure>
${warningList(messages)}
${roundTable(result)}
<h2>Components</h2>
${componentTable(result)}
${vectorSections(result, rowName, columnName)}
${provenanceSection(result, provenance, columnName)}
<h2>Methods</h2>
<p>${methodsParagraph(result, provenance)}</p>
<p class="quiet">${CITATION}</p>
</main></body>
</html>\n`.text;
}
