import { printable } from '../present/printable.js';

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33, blue: 34 };

export type Paint = (style: keyof typeof STYLES, text: string) => string;

export const isInteractive = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== 'dumb';

/** Colours text for a stream, following NO_COLOR and FORCE_COLOR. */
export function painterFor(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const coloured = !NO_COLOR && (FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : isInteractive(stream));
  return (style, text) => (coloured && text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}

/** Breaks a message at spaces for a terminal. In a pipe it stays one line, for grep. */
function wrap(text: string, stream: NodeJS.WriteStream, indent: number): string {
  if (!stream.isTTY || !(stream.columns >= 40)) return text;
  const room = Math.min(stream.columns, 110) - indent - 1;
  const lines = text.match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, 'gu')) ?? [];
  return lines.join(`\n${' '.repeat(indent)}`);
}

/** A line under a label. The text may be a user's, so control characters in it are shown and not obeyed. */
export function labelled(stream: NodeJS.WriteStream, label: string, style: keyof typeof STYLES, text: string): string {
  return `${painterFor(stream)(style, label)} ${wrap(printable(text), stream, label.length + 1)}\n`;
}

export const paragraph = (stream: NodeJS.WriteStream, text: string): string => `${wrap(printable(text), stream, 0)}\n`;

/** One of the facts under a result. */
export const factLine = (label: string, text: string): string => labelled(process.stdout, label.padEnd(6), 'dim', text);

/** An error is not broken into lines, as it may end in a command to copy. */
export function printError(text: string): void {
  process.stderr.write(`${painterFor(process.stderr)('red', 'Error:')} ${printable(text)}\n`);
}

export function printWarning(text: string): void {
  process.stderr.write(labelled(process.stderr, 'Warning:', 'yellow', text));
}
