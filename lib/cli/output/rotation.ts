import type { Result, Rotation } from '../../../types/index.js';
import { printable } from '../../present/printable.js';
import { rotatedCells } from '../../present/rotation.js';
import { loadingScale } from '../../present/words.js';
import { shortened } from '../../plot/shapes.js';
import { painterFor, paragraph } from '../terminal.js';

/** A larger table is better read in the report or the file. */
const MOST = { rows: 100, components: 12, nameLength: 24 };

export function rotationLines(result: Result, rotation: Rotation, columnNames: readonly string[]): string {
  const count = rotation.loadings.length;
  if (count === 0) return '';
  const { stdout } = process;
  if (result.columns > MOST.rows || count > MOST.components)
    return paragraph(stdout, 'The rotated loadings are too many to list here. --loadings and --report write them.');
  const paint = painterFor(stdout);
  const { headings, items, summaries, note } = rotatedCells(result, rotation);
  const rows = [
    ['', ...headings],
    ...items.map(({ column, cells }) => [
      printable(shortened(columnNames[column], MOST.nameLength)),
      ...cells.map(({ text }) => text),
    ]),
    ...summaries,
  ];
  const widths = rows[0].map((_, j) => Math.max(...rows.map((cells) => cells[j]?.length ?? 0)));
  const lines = rows.map(([name, ...cells], i) => {
    const painted = cells.map((cell, j) => {
      const [text, weight] = [cell.padStart(widths[j + 1]), items[i - 1]?.cells[j].weight];
      return weight === 'main' ? paint('bold', text) : weight === 'small' || i === 0 ? paint('dim', text) : text;
    });
    return `${[name.padEnd(widths[0]), ...painted].join('  ')}\n`;
  });
  return lines.join('') + paragraph(stdout, `The loadings are ${loadingScale(result, rotation)}. ${note}`);
}
