import { baseName } from '../../bytes/bytes.js';
import { checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import type { Archive } from './archive.js';

// A workbook's parts may have any names. ECMA-376, part 2, says how its relationships lead to them.

export interface Part {
  /** Such as "worksheet". */
  kind: string;
  path: string;
}

const USUAL_WORKBOOK = 'xl/workbook.xml';

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
const relationshipsOf = (path: string): string => `${folderOf(path)}_rels/${baseName(path)}.rels`;

function resolve(source: string, target: string): string {
  const steps: string[] = [];
  for (const step of (target.startsWith('/') ? target : folderOf(source) + target).split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '' && step !== '.') steps.push(step);
  }
  return steps.join('/');
}

/** The parts that a part refers to, by their IDs. The empty path stands for the whole file. */
export async function readRelationships(archive: Archive, source: string): Promise<Map<string | undefined, Part>> {
  const parts = new Map<string | undefined, Part>();
  await archive.read(relationshipsOf(source), {
    open: (_, { Id, Type = '', Target = '' }) => parts.set(Id, { kind: baseName(Type), path: resolve(source, Target) }),
  });
  return parts;
}

/** The path of the main part, unless the file is another kind of document or in the binary form. */
export async function findWorkbook(archive: Archive): Promise<string | undefined> {
  const parts = archive.has(relationshipsOf('')) ? await readRelationships(archive, '') : [];
  const path = [...parts.values()].find(({ kind }) => kind === 'officeDocument')?.path ?? USUAL_WORKBOOK;
  return archive.has(path) && !/^(?:word|ppt)\/|\.bin$/i.test(path) ? path : undefined;
}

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
