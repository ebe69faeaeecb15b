import type { CommandOptions } from '../../present/advice/command.js';
import { listOf } from '../choices.js';
import type { Setting } from '../settings.js';
import { byId, element } from './dom.js';

type Value = CommandOptions[string];

interface Field {
  control: HTMLInputElement | HTMLSelectElement;
  read(): Value;
  write(value: Value): void;
}

function fieldFor({ kind, hint = 'automatic' }: Setting): Field {
  if (typeof kind !== 'string') {
    const words = ['automatic', ...kind.map(([, own]) => own)];
    const control = element('select', {}, ...words.map((own) => element('option', {}, own)));
    return {
      control,
      read: () => kind[control.selectedIndex - 1]?.[0],
      write: (value) => (control.selectedIndex = 1 + kind.findIndex(([own]) => own === value)),
    };
  }
  const control = element('input', { type: 'text', placeholder: hint, autocomplete: 'off', spellcheck: false });
  if (kind === 'number') control.inputMode = 'decimal';
  const read = (): Value => {
    const typed = control.value.trim();
    if (!typed) return undefined;
    if (kind === 'list') return typed.split(',').flatMap((item) => item.trim() || []);
    // What is no number goes on as text, for the library to refuse by name.
    return kind === 'number' && !Number.isNaN(Number(typed)) ? Number(typed) : typed;
  };
  return { control, read, write: (value) => (control.value = listOf(value).join(', ')) };
}

/** Adds a field for each setting, and gives the function that shows their values. */
export function addFields(
  id: string,
  settings: Record<string, Setting>,
  onChange: (name: string, value: Value) => void,
): (options: CommandOptions) => void {
  const shows = Object.entries(settings).map(([name, setting]) => {
    const field = fieldFor(setting);
    let shown: Value;
    field.control.id = `setting-${name}`;
    field.control.onchange = () => onChange(name, (shown = field.read()));
    byId(id).append(element('div', {}, element('label', { htmlFor: field.control.id }, setting.label), field.control));
    // Only a new value is written, so that a reading that ends does not wipe what is being typed.
    return (options: CommandOptions) => options[name] === shown || field.write((shown = options[name]));
  });
  return (options) => shows.forEach((show) => show(options));
}
