import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FlipPAError } from '../../lib/core/errors.js';
import { toDense, toSource } from '../../lib/core/input/source.js';
import { type NamedMatrix, readMatrix, type ReadOptions } from '../../lib/io/index.js';

/** The table in every fixture; fixtures/make.py has it too. */
export const CLEAN = [
  [1.5, 1200.25, 3],
  [-2.25, 3400.5, 1500],
  [0.125, 10.75, 7],
  [4.5, 22.5, 2],
];
export const COLUMNS = ['height', 'weight', 'count'];
export const ROWS = ['Ann', 'Zoë', 'Cy', 'Di'];

export const fixture = (name: string) => readFileSync(join(__dirname, 'fixtures', name));
export const jsonFixture = <T>(name: string) =>
  Object.entries(JSON.parse(fixture(name).toString()) as Record<string, T>);

export const read = (content: string | Uint8Array, options?: ReadOptions) =>
  readMatrix(typeof content === 'string' ? Buffer.from(content) : content, options);

export function cellsOf(matrix: NamedMatrix): number[][] {
  const { data, rows, columns } = toDense(toSource(matrix));
  return Array.from({ length: rows }, (_, i) => [...data.subarray(i * columns, (i + 1) * columns)]);
}

export const codesOf = ({ warnings }: NamedMatrix) => warnings.map(({ code }) => code);

/** The error's code and message, as "CODE: message". */
export async function refusal(reading: Promise<unknown>): Promise<string> {
  const error: unknown = await reading.then(
    () => new Error('The file was read.'),
    (thrown: unknown) => thrown,
  );
  if (!(error instanceof FlipPAError)) throw error;
  return `${error.code}: ${error.message}`;
}

export async function* inChunks(bytes: Uint8Array, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export function npyFile(fields: string, body: Uint8Array = Buffer.alloc(0)): Buffer {
  const header = Buffer.from(`\x93NUMPY\x01\0\0\0{${fields}}\n`, 'latin1');
  header.writeUInt16LE(header.length - 10, 8);
  return Buffer.concat([header, body]);
}

/** Little-endian numbers, each given with its length in bytes. */
const packed = (...fields: [value: number, bytes: number][]): Buffer =>
  Buffer.concat(fields.map(([value, bytes]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)));

/** A zip file. Its deflate streams and checksums are cut out of zlib's gzip streams. */
// prettier-ignore
export function zipFile(parts: Record<string, string | Buffer>, { stored = false, zip64 = false } = {}): Buffer {
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  const short = (value: number): [number, number] => [zip64 ? 0xffffffff : value, 4];
  for (const [path, content] of Object.entries(parts)) {
    const [name, raw, gzip] = [Buffer.from(path), Buffer.from(content), gzipSync(content)];
    const data = stored ? raw : gzip.subarray(10, -8);
    const extra = zip64 ? packed([1, 2], [24, 2], [raw.length, 8], [data.length, 8], [body.length, 8]) : packed();
    const shared = packed(
      [45, 2], [0, 2], [stored ? 0 : 8, 2], [0, 4], [gzip.readUInt32LE(gzip.length - 8), 4],
      short(data.length), short(raw.length), [name.length, 2], [extra.length, 2],
    );
    const place = packed([0, 6], [0, 4], short(body.length));
    directory = Buffer.concat([directory, packed([0x02014b50, 4], [45, 2]), shared, place, name, extra]);
    body = Buffer.concat([body, packed([0x04034b50, 4]), shared, name, extra, data]);
  }
  const count = Object.keys(parts).length;
  const end64 = packed(
    [0x06064b50, 4], [44, 8], [45, 2], [45, 2], [0, 8], [count, 8], [count, 8], [directory.length, 8], [body.length, 8],
    [0x07064b50, 4], [0, 4], [body.length + directory.length, 8], [1, 4],
  );
  const end = packed([0x06054b50, 4], [0, 4], [count, 2], [count, 2], short(directory.length), short(body.length), [0, 2]);
  return Buffer.concat([body, directory, zip64 ? end64 : packed(), end]);
}

export const textOf = (rows: readonly unknown[][], delimiter = ',') =>
  rows.map((row) => `${row.join(delimiter)}\n`).join('');
