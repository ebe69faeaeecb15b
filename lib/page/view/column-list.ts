// The columns to tick and untick, with a search and pages. The boxes are one stop for the Tab key.
import type { FileColumn } from '../protocol.js';
import type { State } from '../state.js';
import { columnLabel, untickedIn } from '../ticks.js';
import { byId, element, fill, show, write } from './dom.js';
import type { Actions } from './actions.js';

/** However wide the file is, only this many boxes exist at a time. */
const PAGE_SIZE = 48;

const STEPS: Partial<Record<string, number>> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

const boxes = (): HTMLInputElement[] => [...byId('columns').querySelectorAll('input')];

function moveFocus(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  if (!step) return;
  event.preventDefault();
  boxes()[boxes().indexOf(event.target as HTMLInputElement) + step]?.focus();
}

function tickBox(column: FileColumn, isFirst: boolean, actions: Actions): HTMLElement {
  const box = element('input', { type: 'checkbox', tabIndex: isFirst ? 0 : -1 });
  box.onchange = () => actions.tick([column], box.checked);
  box.onfocus = () => boxes().forEach((other) => (other.tabIndex = other === box ? 0 : -1));
  return element('label', {}, box, element('span', {}, columnLabel(column)));
}

export function drawColumnList({ look, choices, list }: State, actions: Actions): void {
  const preview = look?.preview;
  show('column-choice', preview);
  if (!preview) return;
  const { numeric } = preview;
  const wanted = list.search.trim().normalize().toLowerCase();
  const matches = wanted
    ? numeric.filter((own) => columnLabel(own).normalize().toLowerCase().includes(wanted))
    : numeric;
  const pages = Math.max(1, Math.ceil(matches.length / PAGE_SIZE));
  const page = (list.page + pages) % pages;
  const shown = matches.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
  const unticked = untickedIn(preview, choices.unticked);

  const grid = byId('columns');
  grid.style.setProperty('--longest-name', `${Math.max(0, ...shown.map((own) => columnLabel(own).length))}`);
  fill(grid, shown, () => shown.map((column, k) => tickBox(column, k === 0, actions)));
  boxes().forEach((box, k) => (box.checked = !unticked.has(shown[k])));
  grid.onkeydown = moveFocus;

  const search = byId<HTMLInputElement>('search');
  if (search.value !== list.search) search.value = list.search;
  search.oninput = () => actions.browse({ search: search.value, page: 0 });
  byId('earlier').onclick = () => actions.browse({ ...list, page: page - 1 });
  byId('later').onclick = () => actions.browse({ ...list, page: page + 1 });
  byId('tick-all').onclick = () => actions.tick(matches, true);
  byId('untick-all').onclick = () => actions.tick(matches, false);

  const scope = wanted ? `the ${matches.length} found` : 'all';
  write('tick-all', `Tick ${scope}`);
  write('untick-all', `Untick ${scope}`);
  write('ticked', `${numeric.length - unticked.size} of ${numeric.length} ticked`);
  write('range', `${page * PAGE_SIZE + 1}–${page * PAGE_SIZE + shown.length} of ${matches.length}`);
  show('pages', pages > 1);
  show('no-match', matches.length === 0);
  show('become-rows', choices.fields.transpose);
}
