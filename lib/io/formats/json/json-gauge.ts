import { failure, invalidInput } from '../../../core/errors.js';
import { checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';

/** Half of the longest string that V8 holds, which leaves room to rewrite it. */
const MAX_LENGTH = 268_435_444;

/** A table is three levels deep at most. The rest is room for whatever comes with it. */
const MAX_DEPTH = 1000;

/** What V8 takes for an array or an object before its content, and how many fit beside the text in a heap of 2 GB. */
const BYTES_PER_CONTAINER = 48;
const MAX_CONTAINERS = 20_000_000;

/** The text and its parsed values, as two-byte characters and eight-byte numbers. */
const BYTES_PER_CHARACTER = 4;

const [QUOTE, BACKSLASH, NEWLINE, ...BRACKETS] = Array.from('"\\\n[]{}', (character) => character.charCodeAt(0));
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = BRACKETS;

/** Measures JSON as it arrives, since `JSON.parse` cannot be stopped once it runs out of memory. */
export class JsonGauge {
  private length = 0;
  private depth = 0;
  private containers = 0;
  private inString = false;
  private isEscaped = false;

  constructor(private readonly options: ReadSettings) {}

  add(piece: string): void {
    for (let k = 0; k < piece.length; k++) this.step(piece.charCodeAt(k));
    if ((this.length += piece.length) > MAX_LENGTH || this.containers > MAX_CONTAINERS) {
      throw failure('TOO_LARGE', 'The JSON is too long to parse in one piece. Save it as CSV or .npy.');
    }
    const bytes = BYTES_PER_CHARACTER * this.length + BYTES_PER_CONTAINER * this.containers;
    checkMemory(bytes, 'Parsing the JSON', this.options);
  }

  private step(code: number): void {
    if (this.inString) {
      // No string spans lines, so a lone quote in a comment misleads only up to the end of its own.
      this.inString = code !== NEWLINE && (this.isEscaped || code !== QUOTE);
      this.isEscaped = this.inString && !this.isEscaped && code === BACKSLASH;
    } else if (code === QUOTE) {
      this.inString = true;
    } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) {
      this.depth = Math.max(0, this.depth - 1);
    } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      this.containers++;
      if (++this.depth <= MAX_DEPTH) return;
      throw invalidInput(`The JSON is nested over ${MAX_DEPTH} levels deep, so it is no table. Save an array of rows.`);
    }
  }
}
