export type FlagValue = string | number | boolean;

/** A run as the command line takes it: each flag under its name in camel case. A list repeats the flag. */
export type CommandOptions = Readonly<Record<string, FlagValue | readonly FlagValue[] | undefined>>;

/** The library's options whose flags have other names. */
const RENAMED = new Map(
  Object.entries({
    'blocks.rows': 'blockRows',
    'blocks.columns': 'blockColumns',
    'blocks.labels': 'blockLabels',
    labelColumn: 'blockBy',
    annotationColumns: 'covariates',
  }),
);

/** Flags that take their list as one word. */
const JOINED = ['blockRows', 'blockColumns', 'methods'];

/** The key in `CommandOptions` for one of the library's options. */
export const flagName = (option: string): string => RENAMED.get(option) ?? option;

const kebab = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

/** Double quotes where they are enough, since Windows knows no others. */
function shellWord(word: string): string {
  if (/^[\p{L}\p{N}_.,:/+-][\p{L}\p{N}_.,:/+=-]*$/u.test(word)) return word;
  return /^[\p{L}\p{N}_.,:/+ ()-]+$/u.test(word) ? `"${word}"` : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

function spelling(name: string, value: string | number): string {
  if (name === 'method') return kebab(`${value}`);
  if (name === 'leading' && value === Infinity) return 'all';
  return name === 'delimiter' && value === '\t' ? 'tab' : `${value}`;
}

/** Such as `--preset table`, `--deflate` or `--no-deflate`. */
export function toFlag(option: string, value?: FlagValue): string {
  const name = flagName(option);
  const flag = `--${kebab(name)}`;
  if (value === undefined || value === true || (name === 'center' && value === 'columns')) return flag;
  if (value === false) return `--no-${kebab(name)}`;
  const word = spelling(name, value);
  return `${flag}${word.startsWith('-') ? '=' : ' '}${shellWord(word)}`;
}

/** The command for a run, quoted for a shell. `file` is `-` for standard input. */
export function commandFor(file: string, options: CommandOptions): string {
  const flags = Object.entries(options).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (typeof value !== 'object') return [toFlag(name, value)];
    return JOINED.includes(flagName(name)) ? [toFlag(name, value.join(','))] : value.map((one) => toFlag(name, one));
  });
  return ['flippa', shellWord(/^-./.test(file) ? `./${file}` : file), ...flags].join(' ');
}
