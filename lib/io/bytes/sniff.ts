import type { FileFormat } from '../../../types/io.js';
import { invalidInput } from '../../core/errors.js';
import { type Bytes, inMemory, latin1, type RandomAccess, viewOf } from './bytes.js';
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
  ['SIMPLE  =', 'fits'],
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
  ['\x89PNG', 'a picture (PNG)'],
  ['\xff\xd8\xff', 'a picture (JPEG)'],
  ['GIF87a', 'a picture (GIF)'],
  ['GIF89a', 'a picture (GIF)'],
  ['II*\0', 'a picture (TIFF)'],
  ['MM\0*', 'a picture (TIFF)'],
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

/** HDF5 may follow a block of the user's, of 512 bytes or twice that, and so on. */
export async function findHdf5Start(file: RandomAccess): Promise<number | undefined> {
  for (let at = 0; at < file.size; at = Math.max(512, 2 * at)) {
    if (latin1(await file.read(at, 8)) === '\x89HDF\r\n\x1a\n') return at;
  }
  return undefined;
}

/** The longest user block that is looked past in a stream. */
const MOST_PEEKED = 65_536;

export const isHdf5 = async (bytes: Bytes): Promise<boolean> =>
  (await findHdf5Start(bytes.whence.file ?? inMemory(await bytes.peek(MOST_PEEKED + 8)))) !== undefined;

/** Text that would pass for a table of numbers. Only its name tells a .bim or a .fam from one. */
function refuseLookalike(text: string, path = ''): void {
  if (/^--.{1,72}\r?\ncontent-(?:disposition|type):/i.test(text)) {
    throw invalidInput(
      'The file is a multipart upload, with its headers around the data. Take the file out of the form first, or send ' +
        'it as the whole body (curl --data-binary).',
    );
  }
  const [first] = text.split(/[\r\n]/);
  const fields = first.trim().split(/\s+/).length;
  const extension = /\.(bim|fam|ped)(?:\.gz)?$/i.exec(path)?.[1].toLowerCase();
  if (
    /^(?:\S+[ \t]+){6}(?:[ACGT0][ \t]+){8}/.test(first) &&
    /\s[ACGT]\s+[ACGT]\s/.test(first) &&
    /^(?:\S+\s+){4}[012]\s/.test(first)
  )
    throw convertFirst('ped', path);
  if (extension === 'ped' && fields > 6) throw convertFirst('ped', path);
  if (extension && (fields === 5 || fields === 6)) {
    const listed = extension === 'bim' ? 'variants' : 'people';
    throw invalidInput(
      `The file is PLINK's .${extension}, which only lists the ${listed}. Name the .bed that belongs to it.`,
    );
  }
  // EIGENSTRAT's 9 is a missing call. Other long runs of digits may be IDs.
  if (/^[0129]{20,}(?:\r?\n[0129]*)*$/.test(text)) throw convertFirst('eigenstrat', path || undefined);
}

/** The format, from the first bytes. Names mislead too often: many an ".xls" is tab-separated text. */
export async function sniffFormat(bytes: Bytes, encoding: string | undefined): Promise<FileFormat | 'hdf5'> {
  const { path } = bytes.whence;
  const head = await bytes.peek(1024);
  const raw = latin1(head);
  const lookUp = <T>(table: [string, T][]): T | undefined => table.find(([start]) => raw.startsWith(start))?.[1];
  if (raw.startsWith('PK\x03\x04')) return isNpz(head) ? 'npz' : 'xlsx';
  const readable = lookUp(READABLE);
  if (readable) return readable;
  const convertible = isOldStata(head) ? 'stata' : lookUp(CONVERTIBLE);
  if (convertible) throw convertFirst(convertible, path);
  const name = lookUp(UNSUPPORTED);
  // R may pack an object with bzip2, xz or zstd, and then only the file's name tells.
  if (/^RIFF.{4}WEBP|^BM.{4}\0{4}/s.test(raw)) throw unsupported('a picture');
  if (name)
    throw name.startsWith('packed') && /\.rds$/i.test(path ?? '') ? convertFirst('rds', path) : unsupported(name);

  const text = new TextDecoder(encoding ?? wideEncoding(head) ?? 'utf-8').decode(head).trimStart();
  if (/^%%?MatrixMarket/i.test(text)) return 'mtx';
  if (JSON_START.test(withoutWrapping(text))) return 'json';
  if (/^<svg/i.test(text)) throw unsupported('a picture (SVG)');
  if (/^<(!doctype|html|\?xml|table)/i.test(text)) throw unsupported('HTML or XML');
  const controls = [...text].filter((character) => character < '\t').length;
  if (controls > 0 && (await isHdf5(bytes))) return 'hdf5';
  if (controls <= 4 + text.length / 50) {
    refuseLookalike(text, path);
    return 'text';
  }
  // What follows these letters in an SPSS file is up to the program that wrote it.
  if (/^\$FL[23]/.test(raw)) return 'sav';
  throw unsupported('in a binary format');
}
