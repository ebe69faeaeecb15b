import type { FileFormat } from '../../../types/io.js';
import { latin1, viewOf } from './bytes.js';
import { wideEncoding } from './text.js';
import { type Convertible, convertFirst, unsupported } from './unsupported.js';

// Each table lists formats by their first bytes.
const READABLE: [signature: string, format: FileFormat | 'hdf5'][] = [
  ['\x93NUMPY', 'npy'],
  ['\x89HDF', 'hdf5'],
  ['PAR1\x15', 'parquet'],
  ['$FL2@', 'sav'],
  ['$FL3@', 'sav'],
  ['\x6c\x1b', 'bed'],
];

const CONVERTIBLE: [signature: string, format: Convertible][] = [
  ['##fileformat=VCF', 'vcf'],
  ['BCF\x02', 'bcf'],
  ['<stata_dta>', 'stata'],
  ['ARROW1\0', 'arrow'],
  ['FEA1\0', 'arrow'],
  ['X\n\0\0', 'rds'],
];

const UNSUPPORTED: [signature: string, name: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old .xls workbook, or one with a password'],
  ['MATLAB 5.0', 'a MATLAB file'],
  ['MATLAB 7.3', 'a MATLAB file'],
  ['RDX2\n', 'an R workspace'],
  ['RDX3\n', 'an R workspace'],
  ['BZh91AY', 'packed with bzip2'],
  ['\xfd7zXZ', 'packed with xz'],
  ['\x28\xb5\x2f\xfd', 'packed with zstd'],
  ['\xff\xfe\0\0', 'UTF-32 text'],
  ['%PDF', 'a PDF'],
];

/** Code fences and comment lines, which pasted or hand-written JSON has around it. */
export const withoutWrapping = (text: string): string => text.replace(/^(?:```|[ \t]*\/\/).*/gm, '');

const JSON_START = /^\s*(\[\s*([[\]{"]|(-?\d[\d.eE+-]*|null|NaN)\s*[,\]])|\{\s*["}])/;

/** Before release 117, a Stata file starts with its release, its byte order, a one and a zero. */
const isOldStata = ([release, order, type, zero]: Uint8Array): boolean =>
  release >= 102 && release <= 115 && (order === 1 || order === 2) && type === 1 && zero === 0;

/** Whether a zip file's first entry is an array. Its name starts at byte 30, and byte 26 has the name's length. */
const isNpz = (head: Uint8Array): boolean =>
  head.length > 30 && latin1(head.subarray(30, 30 + viewOf(head).getUint16(26, true))).endsWith('.npy');

/** The format, from the first bytes. Names mislead too often: many an ".xls" is tab-separated text. */
export function sniffFormat(head: Uint8Array, encoding: string | undefined, path?: string): FileFormat | 'hdf5' {
  const raw = latin1(head);
  const lookUp = <T>(table: [string, T][]): T | undefined => table.find(([start]) => raw.startsWith(start))?.[1];
  if (raw.startsWith('PK\x03\x04')) return isNpz(head) ? 'npz' : 'xlsx';
  const readable = lookUp(READABLE);
  if (readable) return readable;
  const convertible = isOldStata(head) ? 'stata' : lookUp(CONVERTIBLE);
  if (convertible) throw convertFirst(convertible, path);
  const name = lookUp(UNSUPPORTED);
  // R may pack an object with bzip2, xz or zstd, and then only the file's name tells.
  if (name)
    throw name.startsWith('packed') && /\.rds$/i.test(path ?? '') ? convertFirst('rds', path) : unsupported(name);

  const text = new TextDecoder(encoding ?? wideEncoding(head) ?? 'utf-8').decode(head).trimStart();
  if (/^%%?MatrixMarket/i.test(text)) return 'mtx';
  if (JSON_START.test(withoutWrapping(text))) return 'json';
  if (/^<(!doctype|html|\?xml|table)/i.test(text)) throw unsupported('HTML or XML');
  const controls = [...text].filter((character) => character < '\t').length;
  if (controls <= 4 + text.length / 50) return 'text';
  // What follows these letters in an SPSS file is up to the program that wrote it.
  if (/^\$FL[23]/.test(raw)) return 'sav';
  throw unsupported('in a binary format');
}
