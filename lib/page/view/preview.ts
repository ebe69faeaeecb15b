import { counted } from '../../core/support/phrases.js';
import type { Preview } from '../protocol.js';
import { columnLabel } from '../ticks.js';
import { byId, element, fill, show, write } from './dom.js';

const MOST_NAMES = 12;

/** Only decimals are ever left off, and an ellipsis says so. */
function cellWords(value: number): string {
  if (Number.isNaN(value)) return 'missing';
  return `${value}`.replace(/(\.\d{7})\d+/, '$1…');
}

function cornerTable({ corner: { rowNames, columnNames, cells }, columns }: Preview): HTMLElement[] {
  const more = columns > columnNames.length ? ['…'] : [];
  const headings = [...columnNames, ...more].map((name) => element('th', { scope: 'col' }, name));
  const rows = cells.map((values, i) => {
    const data = [...values.map(cellWords), ...more].map((text) => element('td', {}, text));
    return element('tr', {}, element('th', { scope: 'row' }, rowNames[i]), ...data);
  });
  return [element('thead', {}, element('tr', {}, element('td', {}), ...headings)), element('tbody', {}, ...rows)];
}

function setAsideWords({ setAside }: Preview): string {
  if (setAside.length === 0) return 'No column was set aside.';
  const named = setAside.slice(0, MOST_NAMES).map((column) => `${columnLabel(column)} (${column.reason})`);
  const more = setAside.length > MOST_NAMES ? ` and ${setAside.length - MOST_NAMES} more` : '';
  return `Set aside: ${named.join(', ')}${more}.`;
}

/** What was read and what was set aside, or nothing while the file cannot be read. */
export function drawPreview(preview: Preview | undefined): void {
  show('preview', preview);
  if (!preview) return;
  write('shape', `${counted(preview.rows, 'row')} × ${counted(preview.columns, 'column')} of numbers`);
  write('traits', preview.traits.join(' · '));
  fill(byId('corner'), [preview.corner, preview.columns], () => cornerTable(preview));
  write('set-aside', setAsideWords(preview));
}
