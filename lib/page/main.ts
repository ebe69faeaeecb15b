// The page's own thread: each action changes the state, hands any work to the worker, and has the page drawn again.
import { DARK_PLOTS } from '../plot/palette.js';
import type { CommandOptions } from '../present/advice/command.js';
import {
  type Choices,
  fieldOptions,
  readingOptions,
  withAdvice,
  withField,
  withPreset,
  withPreviewOf,
} from './choices.js';
import { exampleFile } from './example.js';
import type { Note, Task } from './protocol.js';
import { Runner } from './runner.js';
import { answerKey, FIRST_STATE, lookKey, namesOf, readingKey, runOf, withProgress } from './state.js';
import type { State } from './state.js';
import { untickedIn, withTicks } from './ticks.js';
import { byId, goTo } from './view/dom.js';
import type { Actions } from './view/actions.js';
import { drawWork, setUpPage } from './view/page.js';

const NOTHING_TICKED: Note = { text: 'No column is ticked. Tick those that hold your data.', fixes: [] };

const runner = new Runner(JSON.parse(byId('worker').textContent) as string);
let state = FIRST_STATE;
/** The look at the file that the worker is taking. */
let looking: { readingKey: string; done: Promise<void> } | undefined;

function update(change: Partial<State>): void {
  state = { ...state, ...change };
  draw(state);
}

function taskFor<Kind extends Task['kind']>(
  kind: Kind,
  options: CommandOptions,
  unticked: Task['unticked'],
): Task & { kind: Kind } {
  const { files, look } = state;
  return { kind, files, fingerprint: look?.fingerprint, options, unticked };
}

function stop(): void {
  runner.cancel();
  looking = undefined;
  update({ work: undefined });
}

async function lookUntilCurrent(): Promise<void> {
  for (let key; (key = lookKey(state)) !== state.look?.key;) {
    const { choices } = state;
    update({ work: { kind: 'look' } });
    const look = await runner.run(
      taskFor('look', { ...readingOptions(fieldOptions(choices)), preset: choices.preset }, choices.unticked),
    );
    if (!look) return;
    const { sheets, fingerprint } = state.look ?? {};
    const isFileChanged = state.isFileChanged || look.problem?.isFileChanged;
    update({ look: { sheets, fingerprint, ...look, choices, key }, isFileChanged });
  }
  stop();
}

/** Brings the preview up to date. Ticks wait for a look that is under way, since ending it would lose what it read. */
async function refresh(): Promise<void> {
  if (looking?.readingKey !== readingKey(state) && lookKey(state) !== state.look?.key)
    looking = { readingKey: readingKey(state), done: lookUntilCurrent() };
  await looking?.done;
}

function choose(choices: Choices): void {
  if (state.work?.kind === 'analyse') stop();
  update({ choices, problem: state.problem?.isFileChanged ? state.problem : undefined, wasCancelled: false });
}

function chooseAndLook(choices: Choices): void {
  choose(choices);
  void refresh();
}

async function open(files: readonly File[], isExample = false): Promise<void> {
  // Someone who was asked for the file again should not have to tick again.
  const { choices } = state.isFileChanged && namesOf(files) === namesOf(state.files) ? state : FIRST_STATE;
  runner.reset();
  looking = undefined;
  scrollTo(0, 0);
  state = FIRST_STATE;
  update({ files, isExample, choices });
  await refresh();
  if (state.files === files && state.look) goTo('check');
}

async function count(): Promise<void> {
  const { choices } = state;
  await refresh();
  const { look } = state;
  if (state.choices !== choices || look?.key !== lookKey(state) || state.work) return;
  if (!look.preview) return goTo('check');
  let problem = look.preview.rows * look.preview.columns === 0 ? NOTHING_TICKED : undefined;
  if (!problem) {
    const key = answerKey(state);
    update({ work: { kind: 'analyse' }, problem: undefined, wasCancelled: false });
    byId('cancel').focus();
    const ending = await runner.run(
      taskFor('analyse', runOf(state), [...untickedIn(look.preview, choices.unticked)]),
      (progress) => {
        state = { ...state, work: withProgress(state.work!, progress) };
        drawWork(state);
      },
    );
    if (!ending) return;
    if (ending.outcome) {
      const seen = new Set(look.preview.notes.map(({ text }) => text));
      const notes = ending.outcome.notes.filter(({ text }) => !seen.has(text));
      update({ work: undefined, answer: { ...ending.outcome, notes, key }, isFileChanged: false });
      return goTo('result');
    }
    problem = ending.problem;
  }
  update({ work: undefined, problem, isFileChanged: state.isFileChanged || problem?.isFileChanged });
  goTo('run-problem', 'nearest');
}

const actions: Actions = {
  open: (files) => void open(files),
  openExample: () => void open([exampleFile()], true),
  type: (name, text) => choose(withField(state.choices, name, text)),
  set: (name, text) => chooseAndLook(withField(state.choices, name, text)),
  commit: () => void refresh(),
  choosePreset: (preset) => chooseAndLook(withPreset(state.choices, preset)),
  dropAdvice: () => chooseAndLook({ ...state.choices, advised: {} }),
  tick(columns, isTicked) {
    const { choices, look } = state;
    chooseAndLook({ ...choices, unticked: withTicks(look!.preview!, choices.unticked, columns, isTicked) });
  },
  browse: (list) => update({ list }),
  fix: (changes) => chooseAndLook(withAdvice(state.choices, state.look?.preview, changes)),
  follow(changes) {
    actions.fix(changes);
    void count();
  },
  count: () => void count(),
  cancel() {
    const { work, look, choices } = state;
    if (!work) return;
    stop();
    // The controls go back to what the preview shows.
    update({
      wasCancelled: true,
      choices: work.kind === 'look' && look ? withPreviewOf(choices, look.choices) : choices,
    });
    byId(state.look?.preview ? 'run' : 'choose').focus();
  },
};

const draw = setUpPage(actions);
draw(state);

const [sheet] = document.styleSheets;
sheet.insertRule(`@media screen and (prefers-color-scheme: dark) { ${DARK_PLOTS} }`, sheet.cssRules.length);
