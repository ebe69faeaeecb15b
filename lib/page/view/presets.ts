import { toFlag } from '../../present/advice/command.js';
import { type Choices, listOf } from '../choices.js';
import { PRESET_WORDS } from '../settings.js';
import { byId, element } from './dom.js';

/** Adds a choice for each kind of data, and gives the function that shows which is chosen and which suggested. */
export function addPresets(onChoose: (preset: string) => void): (choices: Choices) => void {
  const entries = Object.entries(PRESET_WORDS).map(([preset, { label, hint }]) => {
    const radio = element('input', { type: 'radio', name: 'preset', onchange: () => onChoose(preset) });
    const badge = element('span', { className: 'badge' }, 'suggested');
    const words = element('span', {}, element('strong', {}, label), ' ', badge, element('small', {}, hint));
    byId('presets').append(element('label', {}, radio, words));
    return { preset, radio, badge };
  });
  return ({ options, suggestedPreset, extras }) => {
    for (const { preset, radio, badge } of entries) {
      radio.checked = preset === options.preset;
      badge.hidden = preset !== suggestedPreset;
    }
    const flags = Object.entries(extras).map(([name, value]) =>
      toFlag(name, typeof value === 'object' ? listOf(value).join(',') : value),
    );
    byId('extras').hidden = flags.length === 0;
    byId('extra-flags').textContent = flags.join(' ');
  };
}
