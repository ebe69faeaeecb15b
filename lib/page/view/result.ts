import type { Outcome } from '../protocol.js';
import { optionsInWords, SETTINGS } from '../settings.js';
import { isStale, type State } from '../state.js';
import { button, byId, drawNotes, element, fill, save, show, write } from './dom.js';
import type { Actions } from './actions.js';

/** At the plot's 640 pixels, this gives 300 dots an inch across a journal's page. */
const PNG_SCALE = 3;

let drawn: Outcome | undefined;

const parseSvg = (svg: string): Element => new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;

async function toPng(svg: string): Promise<Blob> {
  const image = element('img', { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = element('canvas', { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob((png) => resolve(png!)));
}

function downloads({ stem, files, scree }: Outcome): HTMLElement[] {
  const svg = new Blob([scree.saved], { type: 'image/svg+xml' });
  const offers: [content: Blob | (() => Promise<Blob>) | undefined, ending: string, label: string, hint: string][] = [
    [
      files.report,
      'report.html',
      'Save the report',
      'All of this, the loadings, and a paragraph for a methods section.',
    ],
    [files.scores, 'scores.csv', 'Save the scores', 'Each row’s value on each component, for SPSS or a spreadsheet.'],
    [files.loadings, 'loadings.csv', 'Save the loadings', 'How much each column counts in each component.'],
    [() => toPng(scree.saved), 'plot.png', 'Save the plot as PNG', 'For a document or a slide.'],
    [svg, 'plot.svg', 'Save the plot as SVG', 'It stays sharp at any size.'],
  ];
  return offers.flatMap(([content, ending, label, hint]) => {
    if (!content) return [];
    const saver = button(label, async () =>
      save(content instanceof Blob ? content : await content(), `${stem}-${ending}`),
    );
    return element('div', {}, saver, element('small', {}, hint));
  });
}

async function copyCommand(command: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(command);
    write('copied', 'Copied.');
  } catch {
    getSelection()?.selectAllChildren(byId('command'));
    write('copied', 'The command is selected. Copy it with Ctrl+C or ⌘C.');
  }
}

function drawAdvice({ misleading, advice }: Outcome, actions: Actions): void {
  // One button follows all of the advice, so its reasons get none of their own.
  drawNotes('advice', advice ? misleading.map((note) => ({ ...note, fixes: [] })) : misleading, actions.follow);
  fill(byId('follow'), advice, () => {
    if (!advice) return [];
    const { changes, condition } = advice;
    const emptied = Object.keys(changes).flatMap((name) => (changes[name] === undefined && SETTINGS[name]) || []);
    const steps = [...optionsInWords(changes), ...emptied.map(({ label }) => `${label}: automatic`)];
    return [
      ...(condition ? [element('p', { id: 'condition' }, `This advice holds only if ${condition}.`)] : []),
      button('Follow this advice and count again', () => actions.follow(changes), 'primary'),
      element('small', {}, steps.join(' · ')),
    ];
  });
}

/** An answer that is out of date keeps its place, so that nothing moves, but nothing of it can be pressed or saved. */
export function drawResult(state: State, actions: Actions): void {
  const { answer } = state;
  show('result', answer);
  if (!answer) return;
  const { rank, command } = answer;
  write('rank', `${rank}`);
  write('rank-unit', rank === 1 ? 'component' : 'components');
  write('verdict', answer.verdict);
  write('facts', answer.facts);
  drawAdvice(answer, actions);
  drawNotes('result-notes', answer.notes, actions.follow);
  for (const name of ['scree', 'scores'] as const) {
    for (const size of ['wide', 'narrow'] as const) {
      const svg = answer[name]?.[size];
      fill(byId(`${name}-${size}`), svg, () => (svg ? [parseSvg(svg)] : []));
    }
  }
  write('scores-caption', answer.scores?.caption ?? '');
  show('scores-figure', answer.scores);
  if (drawn !== answer) {
    byId('downloads').replaceChildren(...downloads(answer));
    write('copied', '');
  }
  drawn = answer;
  write('command', command);
  byId('copy').onclick = () => copyCommand(command);

  const stale = isStale(state);
  byId<HTMLFieldSetElement>('answer').disabled = stale;
  show('stale', stale);
  write('stale-cause', state.isFileChanged ? 'The file has changed.' : 'The choices above have changed.');
}
