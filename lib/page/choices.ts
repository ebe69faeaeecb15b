import type { Preset } from '../../types/index.js';
import type { CommandOptions, FlagValue } from '../present/advice/command.js';
import { FileColumns } from '../io/table/select.js';
import type { FileColumn, Preview } from './protocol.js';
import { SETTINGS } from './settings.js';

/** A fixed seed, so that the same file and choices give the same answer. */
const FIRST_OPTIONS = { seed: 1 };

/** This many neighbouring columns are written as a range. */
const SHORTEST_RANGE = 3;

export const listOf = (value: CommandOptions[string]): string[] => [value ?? []].flat().map(String);

/** All that the user has chosen for one file. */
export class Choices {
  /** The fields of the page. Unticked columns and a preset that is only suggested are not in here. */
  fields: CommandOptions = FIRST_OPTIONS;
  /** The file's columns of numbers, ticked or not. */
  columns: FileColumn[] = [];
  /** Positions in the file. */
  readonly unticked = new Set<number>();
  suggestedPreset: Preset = 'table';
  private setAside: FileColumn[] = [];

  /** The run, as the command line takes it. */
  get options(): CommandOptions {
    const { fields } = this;
    const exclude = [...listOf(fields.exclude), ...this.untickedAsList()];
    return { preset: this.suggestedPreset, ...fields, exclude: exclude.length > 0 ? exclude : undefined };
  }

  /** Options that advice has added, for which the page has no field. */
  get extras(): CommandOptions {
    const hasField = (name: string): boolean => name in SETTINGS || name === 'preset' || name === 'transpose';
    return Object.fromEntries(
      Object.entries(this.fields).filter(([name, value]) => value !== undefined && !hasField(name)),
    );
  }

  /** A reading leaves out the unticked columns, so those are remembered from earlier ones. */
  learn({ used, setAside, suggestedPreset }: Preview): void {
    const remembered = this.columns.filter(({ position }) => this.unticked.has(position));
    this.columns = [...used, ...remembered].sort((a, b) => a.position - b.position);
    this.setAside = setAside;
    this.suggestedPreset = suggestedPreset;
  }

  set(name: string, value: CommandOptions[string]): void {
    this.fields = { ...this.fields, [name]: value };
    if (!SETTINGS[name]?.movesColumns) return;
    this.columns = [];
    this.unticked.clear();
  }

  /** Like `set`, but a list is added to. */
  add(name: string, value: FlagValue): void {
    if (name === 'exclude' && this.untick(`${value}`)) return;
    this.set(name, SETTINGS[name]?.kind === 'list' ? [...listOf(this.fields[name]), `${value}`] : value);
  }

  /** The extras are dropped: they were advised for another preset, and may not work with this one. */
  choosePreset(preset: string): void {
    for (const name of Object.keys(this.extras)) this.set(name, undefined);
    this.set('preset', preset);
  }

  /** Takes over the run that the advice recommends in place of `options`. */
  follow(advised: CommandOptions): void {
    const before = this.options;
    const excluded = listOf(advised.exclude).slice(listOf(before.exclude).length);
    // A preset that was suggested for the matrix the other way round is suggested afresh.
    const isSuggested = !('preset' in this.fields) && advised.transpose !== before.transpose;
    const { preset, ...others } = advised;
    this.fields = { ...others, ...(!isSuggested && { preset }), exclude: this.fields.exclude };
    for (const selection of excluded) this.add('exclude', selection);
  }

  private namesInFile(): string[] {
    const names: string[] = [];
    for (const { position, name } of [...this.columns, ...this.setAside]) names[position - 1] = name;
    return Array.from(names, (name) => name ?? '');
  }

  /** False if the selection names a column that is not listed, as after a file was refused because of it. */
  private untick(selection: string): boolean {
    const names = this.namesInFile();
    let indices: number[];
    try {
      indices = new FileColumns(names.length, names).annotated({ annotationColumns: [selection] });
    } catch {
      return false;
    }
    const listed = new Set(this.columns.map(({ position }) => position));
    if (!indices.every((j) => listed.has(j + 1))) return false;
    for (const j of indices) this.unticked.add(j + 1);
    return true;
  }

  /** One value for `--exclude`, short even for thousands of columns. */
  private untickedAsList(): string[] {
    if (this.unticked.size === 0) return [];
    const names = this.namesInFile();
    const file = new FileColumns(names.length, names);
    const taken = new Set(names);
    const runs: number[][] = [];
    for (const position of [...this.unticked].sort((a, b) => a - b)) {
      if (this.unticked.has(position - 1)) runs.at(-1)!.push(position);
      else runs.push([position]);
    }
    const words = runs.flatMap((run) => {
      const range = `${run[0]}-${run.at(-1)}`;
      return run.length >= SHORTEST_RANGE && !taken.has(range) ? range : run.map((own) => file.selector(own - 1));
    });
    // A column's name wins over a range or a list that is spelled the same.
    return taken.has(words.join(',')) ? words : [words.join(',')];
  }
}
