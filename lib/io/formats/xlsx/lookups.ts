import { checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import type { Archive } from './archive.js';

/** The built-in number formats that show a date or a time, those of East Asian editions included. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

/** Whether a format has date letters outside its quoted text, escapes and colours. */
const isDateFormat = (code: string): boolean =>
  /[dmyhs]/i.test(code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, ''));

/** Undoes the format's own escape for characters that XML cannot hold. */
export const unescapeText = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))).trim();

/** For each cell style, whether it shows a date. A date is otherwise a number like any other. */
export async function readDateStyles(archive: Archive, path: string): Promise<boolean[]> {
  const custom = new Map<number, boolean>();
  const styles: boolean[] = [];
  let section = '';
  await archive.read(path, {
    open(name, { numFmtId, formatCode = '' }) {
      const id = Number(numFmtId);
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      else if (name === 'numFmt' && section === 'numFmts') custom.set(id, isDateFormat(formatCode));
      else if (name === 'xf' && section === 'cellXfs') styles.push(custom.get(id) ?? isBuiltInDate(id));
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return styles;
}

/** The texts that cells refer to by number. */
export async function readSharedStrings(archive: Archive, path: string, options: ReadSettings): Promise<string[]> {
  const strings: string[] = [];
  let text = '';
  let bytes = 0;
  let inText = false;
  let inPhonetics = false;
  await archive.read(path, {
    open(name) {
      inText = name === 't' && !inPhonetics;
      inPhonetics ||= name === 'rPh';
    },
    text(piece) {
      if (inText) text += piece;
    },
    close(name) {
      inText = false;
      inPhonetics &&= name !== 'rPh';
      if (name !== 'si') return;
      checkMemory((bytes += 32 + 2 * text.length), "The workbook's text", options);
      strings.push(unescapeText(text));
      text = '';
    },
  });
  return strings;
}
