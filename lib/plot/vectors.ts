// The report's sections on loadings and scores.
import type { Result, Rotation } from '../../types/index.js';
import { isStandardised } from '../present/scale.js';
import { componentName, rotatedCells } from '../present/rotation.js';
import { analysedColumns, analysedRows, formatValue, loadingScale } from '../present/words.js';
import { drawCurve, placesOnAxis } from './curves.js';
import { type Markup, markup, table } from './markup.js';
import { drawScores, type ScorePlotOptions } from './scores.js';

export interface Naming {
  rowName: (row: number) => string;
  columnName: (column: number) => string;
}

/** The cards of later components are folded away. */
const SHOWN_COMPONENTS = 6;
const SHOWN_ENTRIES = 8;

/** No paper prints a longer table of loadings, and a wider matrix gets the cards. */
const MOST_TABLE_ROWS = 300;

function folded(kind: string, cards: Markup[]): Markup {
  const later = cards.slice(SHOWN_COMPONENTS);
  const rest = markup`<details><summary>The later components</summary><div class="${kind}">${later}</div></details>`;
  return markup`<div class="${kind}">${cards.slice(0, SHOWN_COMPONENTS)}</div>${later.length > 0 ? rest : ''}\n`;
}

const titleOf = (k: number, rotation?: Rotation): string =>
  rotation ? componentName(k, rotation) : `Component ${k + 1}`;

/** For each component, the entries furthest from zero. */
function extremes(unit: string, vectors: number[][], nameOf: (index: number) => string, rotation?: Rotation): Markup {
  const cards = vectors.map((vector, k) => {
    const order = [...vector.keys()].sort((a, b) => Math.abs(vector[b]) - Math.abs(vector[a])).slice(0, SHOWN_ENTRIES);
    const rows = order.map(
      (i) => markup`<tr><th scope="row">${nameOf(i)}</th><td>${formatValue(vector[i], 3)}</td></tr>\n`,
    );
    return markup`<div><h3>${titleOf(k, rotation)}</h3><table>${rows}</table></div>\n`;
  });
  return markup`<p class="quiet">The ${unit} furthest from zero on each component.</p>\n${folded('cards', cards)}`;
}

/** The table that goes into a paper. */
function rotatedTable(result: Result, rotation: Rotation, columnName: Naming['columnName']): Markup {
  const { headings, items, summaries, note } = rotatedCells(result, rotation);
  const row = (name: string, cells: Markup[], kind: string): Markup =>
    markup`<tr class="${kind}"><th scope="row">${name}</th>${cells}</tr>\n`;
  const rows = [
    ...items.map(({ column, cells, opensGroup }) =>
      row(
        columnName(column),
        cells.map(({ text, weight }) => markup`<td class="${weight}">${text}</td>`),
        opensGroup ? 'opens' : '',
      ),
    ),
    ...summaries.map(([name, ...cells], k) =>
      row(
        name,
        cells.map((text) => markup`<td>${text}</td>`),
        k === 0 ? 'opens' : '',
      ),
    ),
  ];
  return markup`<div class="rotated">${table(['Column', ...headings], rows)}</div>\n<p class="quiet">${note}</p>`;
}

function loadingsSection(result: Result, { columnName }: Naming, rotation?: Rotation): Markup {
  const { loadings = [] } = rotation ?? result;
  const columns = analysedColumns(result);
  const analysed = loadings.map((loading) => columns.map((j) => loading[j]));
  const places = placesOnAxis(analysed, columns.map(columnName));
  const curves = places && analysed.map((loading, k) => drawCurve(loading, places, titleOf(k, rotation)));
  const toCorrelations =
    !rotation && isStandardised(result)
      ? ' Times the square root of the eigenvalue, they are the columns’ correlations with the component.'
      : '';
  return markup`<h2>Loadings</h2>
<p class="quiet">The loadings are ${loadingScale(result, rotation)}.${toCorrelations}</p>
${curves ? folded('curves', curves) : ''}${
    rotation && columns.length <= MOST_TABLE_ROWS
      ? rotatedTable(result, rotation, columnName)
      : extremes('columns', loadings, columnName, rotation)
  }`;
}

function scoresSection(result: Result, { rowName }: Naming, options: ScorePlotOptions): Markup | string {
  const { scores = [] } = options.rotation ?? result;
  if (scores.length === 0) return '';
  const inputRow = analysedRows(result);
  const { picture, caption } = drawScores(result, options);
  const byComponent = scores[0].map((_, k) => scores.map((row) => row[k]));
  return markup`<h2>Scores</h2>
<figure class="scores">${picture}<figcaption>${caption}</figcaption></figure>
${extremes('rows', byComponent, (i) => rowName(inputRow[i]), options.rotation)}`;
}

export function vectorSections(result: Result, naming: Naming, options: ScorePlotOptions): Markup | string {
  if (!result.loadings?.length) return '';
  return markup`${loadingsSection(result, naming, options.rotation)}\n${scoresSection(result, naming, options)}`;
}
