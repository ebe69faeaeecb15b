// Draws the whole page from the state, and connects its controls to the actions.
import type { Note } from '../protocol.js';
import { codesIn, hasDecimalComma } from '../settings.js';
import { namesOf, runOf, type State } from '../state.js';
import type { Actions } from './actions.js';
import { drawColumnList } from './column-list.js';
import { byId, drawNotes, save, show, write } from './dom.js';
import { setUpFields } from './fields.js';
import { watchForFiles } from './file-choice.js';
import { drawPreview } from './preview.js';
import { drawResult } from './result.js';
import { ignoreStrayClicks, keepingStill } from './steady.js';

/** The bar with Cancel. */
export function drawWork({ work }: State): void {
  show('work', work);
  const bar = byId<HTMLProgressElement>('progress');
  if (work?.share === undefined) bar.removeAttribute('value');
  else bar.value = work.share;
  const { completed, total, round } = work?.progress ?? {};
  const step = round ? `Looking for weaker components, round ${round + 1}` : 'Comparing with noise';
  const before = work?.kind === 'look' ? 'Reading the file' : 'Preparing the data';
  write('work-words', total ? `${step}: ${completed} of ${total} trials` : before);
}

/** "99 999" could have been meant as two codes. So could "99,999", unless the file itself has decimal commas. */
function doubtfulCodes({ choices, look }: State): Note[] {
  const isDoubtful = (code: string): boolean =>
    /\d\s+-?\d/.test(code) || (hasDecimalComma(code) && !look?.preview?.traits.includes('decimal comma'));
  const code = codesIn(choices.fields.missingValues ?? '').find(isDoubtful);
  if (!code) return [];
  return [{ text: `“${code}” is taken as one code. Put a semicolon between two codes.`, fixes: [] }];
}

export function setUpPage(actions: Actions): (state: State) => void {
  const drawFields = setUpFields(actions);
  watchForFiles(actions.open);
  ignoreStrayClicks();
  byId('example').onclick = actions.openExample;
  byId('run').onclick = byId('recount').onclick = actions.count;
  byId('cancel').onclick = actions.cancel;
  document.addEventListener('keydown', ({ key }) => key === 'Escape' && actions.cancel());

  return (state) =>
    keepingStill(() => {
      const { files, look, problem } = state;
      write('file-name', namesOf(files));
      show('about-example', state.isExample);
      byId('save-example').onclick = () => save(files[0], files[0].name);
      show('check', look);
      drawNotes('read-problem', look?.problem ? [look.problem] : [], actions.fix);
      drawPreview(look?.preview);
      drawColumnList(state, actions);
      drawNotes('read-notes', look?.preview ? [...look.preview.notes, ...doubtfulCodes(state)] : [], actions.fix);
      show('analysis', look?.preview);
      drawFields(state, runOf(state));
      write('cancelled', state.wasCancelled && look?.preview ? 'Cancelled.' : '');
      write('reading-cancelled', state.wasCancelled && !look?.preview ? 'Reading was cancelled.' : '');
      drawNotes('run-problem', problem ? [problem] : [], actions.follow);
      drawResult(state, actions);
      drawWork(state);
    });
}
