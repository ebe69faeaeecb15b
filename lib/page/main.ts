// The page's own thread: it keeps the choices, hands the work to the worker, and shows what comes back.
import type { CommandOptions } from '../present/advice/command.js';
import { DARK_PLOTS } from '../plot/palette.js';
import { printable } from '../present/printable.js';
import { Choices } from './choices.js';
import { exampleFile } from './example.js';
import type { Ending, Fix, Preview } from './protocol.js';
import { Runner } from './runner.js';
import { ANALYSIS_SETTINGS, READING_SETTINGS } from './settings.js';
import { ColumnList } from './view/column-list.js';
import { byId, goTo, save } from './view/dom.js';
import { addFields } from './view/fields.js';
import { watchForFiles } from './view/file-choice.js';
import { showNotes } from './view/notes.js';
import { addPresets } from './view/presets.js';
import { showPreview } from './view/preview.js';
import { copyCommand, hideResult, showResult } from './view/result.js';
import { showProgress, showWork } from './view/status.js';

const NOTHING_TICKED = { problem: { text: 'No column is ticked. Tick those that hold your data.', fixes: [] } };

const runner = new Runner(JSON.parse(byId('worker').textContent) as string);
let file: File;
let choices = new Choices();
let advised: CommandOptions | undefined;
/** The reading of the present choices, which tells whether it succeeded. It is unset if it was cancelled. */
let reading: Promise<boolean> | undefined;
let isAnalysing = false;

const columnList = new ColumnList(() => choices, read);
const showReadingFields = addFields('reading-fields', READING_SETTINGS, change);
const showAnalysisFields = addFields('analysis-fields', ANALYSIS_SETTINGS, change);
const showPresets = addPresets(choosePreset);

function showChoices(): void {
  columnList.show();
  showReadingFields(choices.fields);
  showAnalysisFields(choices.fields);
  showPresets(choices);
  byId<HTMLInputElement>('transpose').checked = Boolean(choices.fields.transpose);
}

function stopWork(): void {
  runner.cancel();
  isAnalysing = false;
  showWork();
}

/** A result never stays beside choices that did not give it. */
function forgetResult(): void {
  if (isAnalysing) stopWork();
  hideResult();
  byId('cancelled').textContent = '';
  showNotes('run-problem', []);
  showChoices();
}

function showReading(ending: Ending<Preview>): boolean {
  const preview = 'answer' in ending ? ending.answer : undefined;
  if (preview) choices.learn(preview);
  showWork();
  showPreview(preview);
  showNotes('read-problem', 'problem' in ending ? [ending.problem] : [], fix);
  showNotes('read-notes', preview?.notes ?? [], fix);
  showChoices();
  byId('check').hidden = false;
  byId('analysis').hidden = !preview;
  return Boolean(preview);
}

function read(): void {
  forgetResult();
  const { columns, unticked, options } = choices;
  if (columns.length > 0 && unticked.size === columns.length) {
    runner.cancel();
    reading = Promise.resolve(showReading(NOTHING_TICKED));
    return;
  }
  showWork('Reading the file');
  reading = runner.run({ kind: 'read', file, options }).then((ending) => Boolean(ending && showReading(ending)));
}

async function open(chosen: File, isExample = false): Promise<void> {
  runner.reset();
  [file, choices] = [chosen, new Choices()];
  columnList.reset();
  byId('file-name').textContent = printable(file.name);
  byId('about-example').hidden = !isExample;
  byId('check').hidden = byId('analysis').hidden = true;
  read();
  await reading;
  if (file === chosen && !byId('check').hidden) goTo('check');
}

async function analyse(): Promise<void> {
  if (!reading) read();
  const awaited = reading;
  if (!(await awaited) || awaited !== reading) return;
  forgetResult();
  isAnalysing = true;
  showWork('Preparing the data');
  byId('cancel').focus();
  const ending = await runner.run({ kind: 'analyse', file, options: choices.options }, showProgress);
  if (!ending) return;
  stopWork();
  if ('problem' in ending) {
    showNotes('run-problem', [ending.problem], fix);
    byId('run').focus();
  } else {
    advised = ending.answer.advised;
    showResult(ending.answer, file.name, fix);
  }
}

function cancel(): void {
  if (byId('work').hidden) return;
  if (!isAnalysing) reading = undefined;
  stopWork();
  forgetResult();
  byId('cancelled').textContent = 'Cancelled.';
  byId(byId('analysis').hidden ? 'choose' : 'run').focus();
}

function change(name: string, value: CommandOptions[string]): void {
  choices.set(name, value);
  if (name in ANALYSIS_SETTINGS) forgetResult();
  else read();
}

function choosePreset(preset: string): void {
  choices.choosePreset(preset);
  forgetResult();
}

/** The button that was pressed goes away with its message, so the focus needs a new place. */
function fix({ name, value }: Fix): void {
  choices.add(name, value);
  read();
  if (name in ANALYSIS_SETTINGS) void analyse();
  else goTo('check');
}

function followAdvice(): void {
  if (advised) choices.follow(advised);
  read();
  goTo('check');
  void analyse();
}

watchForFiles((chosen) => void open(chosen));
byId('example').onclick = () => open(exampleFile(), true);
byId('save-example').onclick = () => save(file, file.name);
byId('transpose').onchange = () => change('transpose', byId<HTMLInputElement>('transpose').checked || undefined);
byId('drop-extras').onclick = () => {
  choosePreset(String(choices.options.preset ?? choices.suggestedPreset));
  byId('run').focus();
};
byId('run').onclick = analyse;
byId('cancel').onclick = cancel;
byId('follow').onclick = followAdvice;
byId('copy').onclick = copyCommand;
document.addEventListener('keydown', ({ key }) => key === 'Escape' && cancel());

const [sheet] = document.styleSheets;
sheet.insertRule(`@media screen and (prefers-color-scheme: dark) { ${DARK_PLOTS} }`, sheet.cssRules.length);
