import { printable } from '../../present/printable.js';
import type { Download, Fix, Outcome } from '../protocol.js';
import { button, byId, element, goTo, save } from './dom.js';
import { showNotes } from './notes.js';

const DOWNLOADS: [kind: Download, extension: string, label: string, hint: string][] = [
  ['report', 'html', 'Save the report', 'All of this, and a paragraph for a methods section.'],
  ['scores', 'csv', 'Save the scores', 'Each row’s value on each component, for SPSS or a spreadsheet.'],
  ['loadings', 'csv', 'Save the loadings', 'How much each column counts in each component.'],
  ['plot', 'svg', 'Save the plot', 'A picture that stays sharp at any size.'],
];

const parseSvg = (svg: string): Element => new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;

export function showResult(outcome: Outcome, fileName: string, onFix: (fix: Fix) => void): void {
  const { rank, plots, downloads } = outcome;
  byId('rank').textContent = `${rank}`;
  byId('rank-unit').textContent = rank === 1 ? 'component' : 'components';
  byId('verdict').textContent = outcome.verdict;
  byId('facts').textContent = outcome.facts;
  // One button follows all of the advice, so its reasons get none of their own.
  showNotes('advice', outcome.misleading, outcome.advised ? undefined : onFix);
  byId('follow').hidden = !outcome.advised;
  byId('condition').hidden = !outcome.condition;
  byId('condition').textContent = `This advice holds only if ${outcome.condition}.`;
  showNotes('result-notes', outcome.notes, onFix);
  byId('wide-plot').replaceChildren(parseSvg(plots.wide));
  byId('narrow-plot').replaceChildren(parseSvg(plots.narrow));

  const stem = fileName.replace(/\.\w+(\.gz)?$/i, '');
  const offers = DOWNLOADS.flatMap(([kind, extension, label, hint]) => {
    const content = downloads[kind];
    if (!content) return [];
    const saver = button(label, () => save(content, `${stem}-${kind}.${extension}`));
    return element('div', {}, saver, element('small', {}, hint));
  });
  byId('downloads').replaceChildren(...offers);
  byId('command').textContent = printable(outcome.command);
  byId('copied').textContent = '';
  byId('result').hidden = false;
  goTo('result');
}

export function hideResult(): void {
  // A shorter page would scroll, and move a button from under the pointer in the middle of a click.
  document.body.style.minHeight = `${scrollY + innerHeight}px`;
  byId('result').hidden = true;
}

export async function copyCommand(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId('command').textContent);
    byId('copied').textContent = 'Copied.';
  } catch {
    getSelection()?.selectAllChildren(byId('command'));
    byId('copied').textContent = 'The command is selected. Copy it with Ctrl+C or ⌘C.';
  }
}
