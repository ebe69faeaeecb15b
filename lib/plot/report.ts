import type { Result, Warning } from '../../types/index.js';
import type { ReportOptions } from '../../types/plot.js';
import { invalidOption } from '../core/errors.js';
import { rotate, ROTATIONS } from '../core/methods/rotate.js';
import { balancesNoise } from '../core/options/centring.js';
import { choiceOption, knownOptions } from '../core/options/check.js';
import { Message, type Names, option, partsOf, text } from '../core/support/message.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { CITATION, methodsParagraph } from '../present/methods.js';
import { scaleOf } from '../present/scale.js';
import {
  answer,
  capitalised,
  clearRule,
  componentCells,
  formatValue,
  isCap,
  isCapped,
  METHOD_NAMES,
  rankWords,
  runInstead,
  strengthOf,
} from '../present/words.js';
import { checkResult, labelsOption, textOption, textsOption } from './check.js';
import { type Markup, markup, table } from './markup.js';
import { provenanceOption, provenanceSection } from './provenance.js';
import type { ScorePlotOptions } from './scores.js';
import { drawScree } from './scree.js';
import { STYLE } from './style.js';
import { vectorSections } from './vectors.js';

const OPTION_NAMES = [
  'title',
  'rowNames',
  'columnNames',
  'notes',
  'advice',
  'provenance',
  'colorBy',
  'colorTitle',
  'rotate',
];

function componentTable(result: Result): Markup {
  const headings = ['PC', capitalised(scaleOf(result).name), 'Cutoff', 'Variance', 'p', 'Kept'];
  const rows = result.singularValues.map((_, k) => {
    const strength = strengthOf(result, k);
    const kept = { clear: 'yes', barely: 'barely', noise: 'no' }[strength];
    const cells = [...componentCells(result, k), kept].map((cell) => markup`<td>${cell}</td>`);
    return markup`<tr class="${strength}"><th scope="row">${k + 1}</th>${cells}</tr>\n`;
  });
  return table(headings, rows);
}

function roundTable(result: Result): Markup | string {
  if (result.rounds.length < 2) return '';
  const none = isCapped(result) ? 'not counted' : 'none';
  let before = 0;
  const rows = result.rounds.map(({ kept, cutoff }, round) => {
    const added = kept === 1 ? before + 1 : `${before + 1}–${before + kept}`;
    before += kept;
    return markup`<tr><th scope="row">${round + 1}</th><td>${formatValue(scaleOf(result).of(cutoff))}</td><td>${kept > 0 ? added : none}</td></tr>\n`;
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
  const { settings, rounds } = result;
  const { name } = scaleOf(result);
  const nulls = settings.comparison === 'pairwise' ? `the ${name}s in the same place` : `the largest ${name}s`;
  const copies = result.method === 'permpa' ? 'shuffled columns' : 'random signs';
  const rule = clearRule(result);
  return [
    'Components are kept until one fails to exceed the cutoff.',
    rule && `${rule} The key gives each group’s size and share of the variance.`,
    balancesNoise(settings) &&
      rounds.length > 1 &&
      'Each round scales the data anew, so earlier cutoffs are converted to the last round’s scale.',
    `The band spans ${nulls} of copies of the data with ${copies}${rounds.length > 1 ? ', in the last round' : ''}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The options that draw on the loadings and scores. */
function vectorOptions(result: Result, given: Unchecked): ScorePlotOptions {
  const colorBy = labelsOption(given, 'colorBy', result.rows + result.droppedRows.length);
  if (colorBy && !result.scores)
    throw invalidOption(text`${option('colorBy')} needs the scores. Run the analysis with ${option('vectors', true)}.`);
  const method = choiceOption(given, 'rotate', ROTATIONS);
  return { colorBy, colorTitle: textOption(given, 'colorTitle'), rotation: method && rotate(result, { method }) };
}

/**
 * One self-contained HTML page: the answer, the scree plot, the table, the warnings, the strongest loadings and scores
 * if the result has them, the data's provenance, and a methods paragraph.
 */
export function report(analysis: Result, options?: ReportOptions): string {
  const result = checkResult(analysis, 'report');
  const { method, rows, columns, settings } = result;
  const asked = knownOptions(options, OPTION_NAMES);
  const given: Unchecked = {
    ...asked,
    rowNames: asked.rowNames ?? result.rowNames,
    columnNames: asked.columnNames ?? result.columnNames,
  };
  const title = textOption(given, 'title');
  const rowNames = textsOption(given, 'rowNames', rows + result.droppedRows.length);
  const columnNames = textsOption(given, 'columnNames', columns + result.droppedColumns.length);
  const naming = {
    rowName: (i: number) => rowNames?.[i] || `Row ${i + 1}`,
    columnName: (j: number) => columnNames?.[j] || `Column ${j + 1}`,
  };
  const vectors = vectorOptions(result, given);
  const provenance = provenanceOption(given.provenance);
  const messages = [
    ...(textsOption(given, 'notes') ?? []),
    // The heading says that the count was stopped.
    ...result.warnings
      .filter((warning) => !isCap(warning))
      .map((warning) => warningMarkup(warning, { rowNames, columnNames })),
  ];

  const [verdict, ...details] = answer(result);
  const facts = [title, `${rows} rows × ${columns} columns`, METHOD_NAMES[method], `seed ${settings.seed}`];

  // The plot is drawn twice because a wide one, shrunk to a phone, has type too small to read.
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title ? `${title}: ${rankWords(result).toLowerCase()}` : rankWords(result)}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>${verdict}</h1>
${details.map((sentence) => markup`<p class="lead">${sentence}</p>`)}
<p class="quiet">${facts.filter(Boolean).join(' · ')}</p>
${adviceBox(given.advice)}
<figure>
<div class="wide">${drawScree(result, { width: 720, height: 420 })}</div>
<div class="narrow">${drawScree(result, { width: 350, height: result.clearRank < result.rank ? 390 : 340 })}</div>
<figcaption>${screeCaption(result)}</figcaption>
</figure>
${warningList(messages)}
${roundTable(result)}
<h2>Components</h2>
${componentTable(result)}
${vectorSections(result, naming, vectors)}
${provenanceSection(result, provenance, naming)}
<h2>Methods</h2>
<p>${methodsParagraph(result, provenance, vectors.rotation)}</p>
<p class="quiet">${CITATION}</p>
</main></body>
</html>\n`.text;
}
