import { counted } from '../../io/phrases.js';
import { printable } from '../../present/printable.js';
import type { Preview } from '../protocol.js';
import { byId, columnLabel, element } from './dom.js';

const MOST_NAMES = 12;

function cornerTable({ corner: { rowNames, columnNames, cells }, columns }: Preview): HTMLElement[] {
  const more = columns > columnNames.length ? ['…'] : [];
  const headings = [...columnNames, ...more].map((name) => element('th', { scope: 'col' }, name));
  const rows = cells.map((values, i) => {
    const texts = values.map((value) => (Number.isNaN(value) ? 'missing' : `${Number(value.toPrecision(7))}`));
    const data = [...texts, ...more].map((text) => element('td', {}, text));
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
export function showPreview(preview: Preview | undefined): void {
  byId('preview').hidden = !preview;
  if (!preview) return;
  byId('shape').textContent = `${counted(preview.rows, 'row')} × ${counted(preview.columns, 'column')} of numbers`;
  byId('traits').textContent = printable(preview.traits.join(' · '));
  byId('corner').replaceChildren(...cornerTable(preview));
  byId('set-aside').textContent = printable(setAsideWords(preview));
}
