import { describe, type FlipPAError, invalidInput } from '../../core/errors.js';
import type { Bytes } from '../bytes/bytes.js';
import type { Contents, Context, NumberMatrix } from '../context.js';
import { checkMemory } from '../bytes/limits.js';
import { parseNumber } from '../../core/support/parse-number.js';
import type { ReadSettings } from '../options.js';
import { counted } from '../../core/support/phrases.js';
import { compress, fromBareMatrix } from '../reshape.js';
import { forEachLine, IdleLines } from '../bytes/text.js';

/** The factor from an entry to its mirror image; 0 if it has none. */
const MIRROR = new Map(Object.entries({ general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 }));

/** What an analysis holds for each row and column, even an empty one. */
const BYTES_PER_LINE = 96;

interface Banner {
  sparse: boolean;
  pattern: boolean;
  mirror: number;
}

/** Takes the entries that follow the size line. */
interface Body {
  expected: number;
  /** Fields on each line. */
  width: number;
  add(fields: string[], index: number, line: number): void;
  finish(): NumberMatrix;
}

const fault = (line: number, what: string): FlipPAError =>
  invalidInput(`Line ${line} of the Matrix Market file ${what}. Correct it, or export the matrix again.`);

function parseBanner(text: string, line: number): Banner {
  const [mark, object, layout, field, symmetry = 'general'] = text.toLowerCase().split(/\s+/);
  if (field === 'complex') {
    throw invalidInput('The Matrix Market file holds complex numbers. Save their real parts or absolute values.');
  }
  const sparse = layout === 'coordinate';
  const mirror = MIRROR.get(symmetry);
  const knownField =
    ['real', 'double', 'integer', 'unsigned-integer'].includes(field) || (sparse && field === 'pattern');
  const isMatrix = /^%%?matrixmarket$/.test(mark) && object === 'matrix' && (sparse || layout === 'array');
  if (!isMatrix || !knownField || mirror === undefined) {
    throw fault(line, 'is not a banner such as "%%MatrixMarket matrix coordinate real general"');
  }
  return { sparse, pattern: field === 'pattern', mirror };
}

function parseValue(text: string, line: number): number {
  const value = text.includes(',') ? undefined : parseNumber(text, '.');
  if (value === undefined) throw fault(line, `has ${describe(text)} where a number belongs`);
  return value;
}

function parseIndex(text: string, size: number, axis: string, line: number): number {
  const index = Number(text);
  if (Number.isInteger(index) && index >= 1 && index <= size) return index - 1;
  throw fault(line, `has the ${axis} ${describe(text)}, but ${axis}s run from 1 to ${size}`);
}

function coordinateBody([rows, columns, expected]: number[], { pattern, mirror }: Banner, options: ReadSettings): Body {
  const bytes = BYTES_PER_LINE * (rows + columns) + (mirror ? 40 : 28) * expected;
  checkMemory(bytes, `The header's shape, ${rows}×${columns} with ${expected} entries,`, options);
  const rowOf = new Uint32Array(expected);
  const columnOf = new Uint32Array(expected);
  const values = new Float64Array(expected);
  return {
    expected,
    width: pattern ? 2 : 3,
    add(fields, k, line) {
      rowOf[k] = parseIndex(fields[0], rows, 'row', line);
      columnOf[k] = parseIndex(fields[1], columns, 'column', line);
      values[k] = pattern ? 1 : parseValue(fields[2], line);
    },
    finish: () =>
      compress(rows, columns, (visit) => {
        for (let k = 0; k < expected; k++) {
          visit(rowOf[k], columnOf[k], values[k]);
          if (mirror && rowOf[k] !== columnOf[k]) visit(columnOf[k], rowOf[k], mirror * values[k]);
        }
      }),
  };
}

/** Values come column by column; a mirrored matrix lists only its lower triangle. */
function arrayBody([rows, columns]: number[], { mirror }: Banner, options: ReadSettings): Body {
  checkMemory(8 * rows * columns, `The header's shape, ${rows}×${columns},`, options);
  const data = new Float64Array(rows * columns);
  const firstRow = (column: number): number => (mirror ? column + Number(mirror < 0) : 0);
  let j = 0;
  let i = firstRow(0);
  return {
    expected: mirror ? (rows * (rows + mirror)) / 2 : rows * columns,
    width: 1,
    add([text], _, line) {
      data[i * columns + j] = parseValue(text, line);
      if (mirror) data[j * columns + i] = mirror * data[i * columns + j];
      if (++i === rows) i = firstRow(++j);
    },
    finish: () => ({ data, rows, columns }),
  };
}

function startBody(fields: string[], line: number, banner: Banner, options: ReadSettings): Body {
  if (fields.length !== (banner.sparse ? 3 : 2) || !fields.every((field) => /^\d+$/.test(field))) {
    throw fault(line, `should give the numbers of ${banner.sparse ? 'rows, columns and entries' : 'rows and columns'}`);
  }
  const sizes = fields.map(Number);
  const shape = `gives the shape ${sizes[0]}×${sizes[1]}`;
  if (sizes[0] === 0 || sizes[1] === 0) throw fault(line, `${shape}, which is empty`);
  if (banner.mirror && sizes[0] !== sizes[1]) throw fault(line, `${shape}, but a symmetric matrix is square`);
  return (banner.sparse ? coordinateBody : arrayBody)(sizes, banner, options);
}

export async function readMatrixMarket(bytes: Bytes, context: Context): Promise<Contents> {
  let banner: Banner | undefined;
  let body: Body | undefined;
  let count = 0;
  const idle = new IdleLines();
  await forEachLine(bytes, context, (raw, line) => {
    const text = raw.trim();
    if (text === '' || (banner && text[0] === '%')) return idle.add(line);
    if (!banner) return void (banner = parseBanner(text, line));
    const fields = text.split(/\s+/);
    if (!body) return void (body = startBody(fields, line, banner, context.options));
    if (count === body.expected) throw fault(line, `goes past the ${count} entries that the header announces`);
    if (fields.length !== body.width) {
      const cause = fields.length < body.width ? ', so the file may be cut short' : '';
      throw fault(line, `has ${counted(fields.length, 'field')}, not ${body.width}${cause}`);
    }
    body.add(fields, count++, line);
  });
  if (!body || count < body.expected) {
    const end = body ? `after ${count} of its ${body.expected} entries` : 'before its shape';
    throw invalidInput(`The Matrix Market file ends ${end}. Copy or export it again.`);
  }
  return fromBareMatrix(body.finish(), ['Matrix Market', banner?.sparse ? 'sparse' : 'dense'], context.options);
}
