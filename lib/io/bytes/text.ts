import { failure } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import { type Bytes, concat, latin1 } from './bytes.js';
import type { Context } from '../context.js';

/** Room for millions of columns, and a quick end for a file without line breaks. */
const MAX_LINE_LENGTH = 64_000_000;

/** A spreadsheet may export all of its 1,048,576 rows, however few are filled. */
const MAX_IDLE_LINES = 1_100_000;

/** Beyond that, a file may have this many idle lines for each line of data. */
const IDLE_LINES_PER_ROW = 10;

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });
const REPLACEMENT = '\ufffd';

/** The bytes as UTF-8, or `undefined` if they are not. */
function asUtf8(bytes: Uint8Array): string | undefined {
  const decoded = UTF8.decode(bytes);
  if (!decoded.includes(REPLACEMENT)) return decoded;
  // The file itself may hold the character that the decoder puts for a fault.
  return decoded.split(REPLACEMENT).length === latin1(bytes).split('\xef\xbf\xbd').length ? decoded : undefined;
}

/** UTF-16, known by its byte-order mark or by the zero half of its ASCII characters. */
export function wideEncoding(head: Uint8Array): string | undefined {
  const zeros = (first: number): boolean => [0, 2, 4].every((k) => head[first + k] === 0 && head[1 - first + k] > 0);
  if ((head[0] === 0xff && head[1] === 0xfe) || zeros(1)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || zeros(0)) return 'utf-16be';
  return undefined;
}

/** UTF-8, with Windows-1252 for each run of bytes that is not. */
async function* decodeLeniently(bytes: Bytes, { warn }: Context): AsyncGenerator<string, void> {
  const legacy = new TextDecoder('windows-1252');
  let warned = false;
  const decodeRun = (run: string): string => {
    const raw = Uint8Array.from(run, (character) => character.charCodeAt(0));
    const decoded = asUtf8(raw);
    if (decoded !== undefined) return decoded;
    if (!warned) {
      warn(
        'GUESSED_ENCODING',
        text`The file is not UTF-8, and was read as Windows-1252. If names look wrong, set ${option('encoding')}.`,
      );
    }
    warned = true;
    // Without `stream`, some releases of Node decode this code page as Latin-1.
    return legacy.decode(raw, { stream: true });
  };
  const decode = (piece: Uint8Array): string => asUtf8(piece) ?? latin1(piece).replace(/[\x80-\xff]+/g, decodeRun);

  let rest: Uint8Array = new Uint8Array(0);
  for await (const chunk of bytes) {
    const piece = rest.length > 0 ? concat([rest, chunk]) : chunk;
    // The last character may go on in the next chunk.
    let end = piece.length;
    for (let k = Math.max(0, end - 3); k < piece.length; k++) if (piece[k] >= 0xc0) end = k;
    rest = piece.subarray(end);
    yield decode(piece.subarray(0, end));
  }
  yield decode(rest);
}

/** The file's text, piece by piece, without a byte-order mark. */
export async function* decodeText(bytes: Bytes, context: Context): AsyncGenerator<string, void> {
  const head = await bytes.peek(6);
  const encoding = context.options.encoding ?? wideEncoding(head);
  if (encoding === undefined) {
    if (latin1(head).startsWith('\xef\xbb\xbf')) await bytes.take(3);
    return yield* decodeLeniently(bytes, context);
  }
  const decoder = new TextDecoder(encoding);
  for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** Calls `visit` with each line and its number, whichever line ends the file has. */
export async function forEachLine(
  bytes: Bytes,
  context: Context,
  visit: (content: string, line: number) => void,
): Promise<void> {
  let line = 1;
  let unfinished = '';
  let afterReturn = false;
  for await (const piece of decodeText(bytes, context)) {
    if (piece === '') continue;
    const fresh: string = afterReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    afterReturn = fresh.endsWith('\r');
    const lines = fresh.split(fresh.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const whole of lines) visit(whole, line++);
    if (unfinished.length > MAX_LINE_LENGTH) {
      throw failure(
        'TOO_LARGE',
        `Line ${line} is longer than ${MAX_LINE_LENGTH} characters. Put each row on a line of its own, or use .npy.`,
      );
    }
  }
  // DOS programs end a file with Ctrl-Z.
  if (unfinished !== '' && unfinished !== '\x1a') visit(unfinished, line);
}

/** Counts the lines without data. They take no memory, so no other limit would end a file of nothing else. */
export class IdleLines {
  private count = 0;

  add(line: number): void {
    if (++this.count <= MAX_IDLE_LINES + IDLE_LINES_PER_ROW * (line - this.count)) return;
    throw failure(
      'TOO_LARGE',
      `By line ${line}, the file has ${this.count} empty lines or comments, and little else. ` +
        'Check that it is the right file, or remove them.',
    );
  }
}
