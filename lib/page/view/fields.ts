// The fields, the kinds of data, and the lists of what is in force.
import { FORMATS_OF_OPTION } from '../../io/options.js';
import type { CommandOptions } from '../../present/advice/command.js';
import { adviceInForce, fieldOptions } from '../choices.js';
import { type Alternatives, fieldWords, optionsInWords, type Setting, textOf } from '../settings.js';
import { ANALYSIS_SETTINGS, OUTPUT_SETTINGS, PRESET_WORDS, READING_SETTINGS, SHEET_SETTING } from '../settings.js';
import type { State } from '../state.js';
import { button, byId, element, fill, fillList, show } from './dom.js';
import type { Actions } from './actions.js';

type Draw = (state: State, run: CommandOptions) => void;

const FAST_WORDS =
  'Fast mode is on: it works to about three digits, which can matter only to a component within 0.5% of the cutoff.';

function textField(name: string, { kind, hint = 'automatic' }: Setting, actions: Actions): [HTMLElement, Draw] {
  const input = element('input', { type: 'text', placeholder: hint, autocomplete: 'off', spellcheck: false });
  if (kind === 'whole' || kind === 'number') input.inputMode = 'decimal';
  input.oninput = () => actions.type(name, input.value);
  input.onchange = () => actions.commit();
  const draw: Draw = ({ choices, look }) => {
    const advised = adviceInForce(choices, look?.preview);
    const text = name in advised ? textOf(name, advised[name]) : (choices.fields[name] ?? '');
    if (input.value !== text) input.value = text;
  };
  return [input, draw];
}

function alternativesOf(name: string, { kind, hint = 'automatic' }: Setting, { look }: State): Alternatives {
  if (name === 'sheet') return (look?.sheets ?? []).map((sheet) => [sheet, sheet]);
  return [['', hint], ...(name === 'colorBy' ? (look?.preview?.colourings ?? []) : (kind as Alternatives))];
}

function listField(name: string, setting: Setting, actions: Actions): [HTMLElement, Draw] {
  const select = element('select', { onchange: () => actions.set(name, select.value) });
  const draw: Draw = (state, run) => {
    const alternatives = alternativesOf(name, setting, state);
    fill(select, alternatives, () =>
      alternatives.map(([value, words]) => element('option', { value: `${value}` }, words)),
    );
    select.value = name === 'fast' ? (state.choices.fields.fast ?? '') : textOf(name, run[name]);
    select.parentElement!.hidden ||= alternatives.length < 2;
  };
  return [select, draw];
}

function addFields(id: string, settings: Record<string, Setting>, actions: Actions): Draw[] {
  return Object.entries(settings).map(([name, setting]) => {
    const [control, draw] = (typeof setting.kind === 'string' ? textField : listField)(name, setting, actions);
    control.id = `setting-${name}`;
    const field = element('div', {}, element('label', { htmlFor: control.id }, setting.label), control);
    byId(id).append(field);
    const formats = FORMATS_OF_OPTION[name];
    return (state, run) => {
      const format = state.look?.preview?.format;
      field.hidden = Boolean(format && formats && !formats.includes(format));
      draw(state, run);
    };
  });
}

function addPresets(actions: Actions): Draw[] {
  return Object.entries(PRESET_WORDS).map(([preset, { label, hint }]) => {
    const radio = element('input', { type: 'radio', name: 'preset', onchange: () => actions.choosePreset(preset) });
    const badge = element('span', { className: 'badge' }, 'suggested');
    const words = element('span', {}, element('strong', {}, label), ' ', badge, element('small', {}, hint));
    byId('presets').append(element('label', {}, radio, words));
    return ({ look }, run) => {
      radio.checked = preset === run.preset;
      badge.hidden = preset !== look?.preview?.suggestedPreset;
    };
  });
}

/** What is set in fields that may be folded away, as it was understood, and what advice or the table's size has set. */
function drawInForce({ choices, look }: State, run: CommandOptions, actions: Actions): void {
  type Line = [words: string, remedy: string, onclick: () => void];
  const advice = adviceInForce(choices, look?.preview);
  const filled = (settings: Record<string, Setting>): Line[] =>
    Object.entries(fieldOptions(choices))
      .filter(([name]) => name in settings && !(name in advice) && !(name === 'fast' && run.fast))
      .map(([name, value]) => [fieldWords(name, value)!, 'Remove', () => actions.set(name, '')]);
  const analysis = filled(ANALYSIS_SETTINGS);
  const advised = optionsInWords(advice).join(', ');
  if (advised) analysis.push([`From the advice: ${advised}`, 'Remove', () => actions.dropAdvice()]);
  if (run.fast) analysis.push([FAST_WORDS, 'Turn it off', () => actions.set('fast', 'false')]);

  for (const [id, lines] of Object.entries({ reading: filled(READING_SETTINGS), analysis })) {
    fillList(byId(`${id}-in-force`), lines, ([words, remedy, onclick]) =>
      element('li', {}, words, ' ', button(remedy, onclick, 'link')),
    );
    show(`${id}-in-force`, lines.length);
  }
}

export function setUpFields(actions: Actions): Draw {
  const transpose = byId<HTMLInputElement>('transpose');
  transpose.onchange = () => actions.set('transpose', transpose.checked ? 'true' : '');
  const draws = [
    ...addFields('sheet-field', SHEET_SETTING, actions),
    ...addFields('reading-fields', READING_SETTINGS, actions),
    ...addFields('analysis-fields', ANALYSIS_SETTINGS, actions),
    ...addFields('output-fields', OUTPUT_SETTINGS, actions),
    ...addPresets(actions),
  ];
  return (state, run) => {
    for (const draw of draws) draw(state, run);
    transpose.checked = Boolean(run.transpose);
    drawInForce(state, run, actions);
  };
}
