import type { Result } from '../../../types/index.js';
import { logAxis, needsLogAxis } from '../../plot/axis.js';
import { scaleOf } from '../../present/scale.js';
import { clearRule, componentCells, type Strength, strengthOf } from '../../present/words.js';
import type { Paint } from '../terminal.js';

const BAR_WIDTH = 32;
const FILLS: Record<Strength, string> = { clear: '█', barely: '▒', noise: '░' };

/** With more components than this, the middle of the kept ones is left out. */
const MOST_LINES = 16;

function bar(value: number, cutoff: number, strength: Strength, paint: Paint): string {
  const kept = strength !== 'noise';
  const mark = Math.min(BAR_WIDTH - 1, Math.round(cutoff * BAR_WIDTH));
  // Rounding must not put a kept bar short of the mark, or a failed one past it.
  const rounded = Math.round(value * BAR_WIDTH);
  const length = kept ? Math.max(rounded, mark + 2) : value <= cutoff ? Math.min(rounded, mark) : rounded;
  const fill = (count: number): string => paint(kept ? 'blue' : 'dim', FILLS[strength].repeat(count));
  const before = Math.min(length, mark);
  return `${fill(before)}${' '.repeat(mark - before)}${paint('yellow', '│')}${fill(Math.max(0, length - mark - 1))}`;
}

/** The table of components, each with a bar against its cutoff. */
export function screeChart(result: Result, paint: Paint): string {
  const { rank, clearRank, settings } = result;
  const { name, of } = scaleOf(result);
  const [shownValues, cutoffs] = [result.singularValues.map(of), result.cutoffs.map(of)];
  const headings = ['', name === 'eigenvalue' ? name : 'value', 'cutoff', 'variance', 'p'];
  const isLog = needsLogAxis(result);
  const values = [...shownValues, ...cutoffs];
  const largest = values.reduce((most, value) => Math.max(most, value)) || 1;
  const share = isLog ? logAxis(values, shownValues[0], 1).share : (value: number) => value / largest;

  const isShortened = shownValues.length > Math.max(MOST_LINES, settings.leading);
  const isAtBoundary = (k: number): boolean => k === clearRank - 1 || k === clearRank || k >= rank - 4;
  const shown = [...shownValues.keys()].filter((k) => !isShortened || k < MOST_LINES - 6 || isAtBoundary(k));
  const table = [headings, ...shown.map((k) => [`${k + 1}`, ...componentCells(result, k)])];
  const widths = headings.map((_, j) => table.reduce((most, cells) => Math.max(most, cells[j].length), 2));
  const [heading, ...rows] = table.map((cells) => cells.map((cell, j) => cell.padStart(widths[j])).join('  '));
  const lines = shown.flatMap((k, n) => [
    ...(n > 0 && shown[n - 1] < k - 1 ? ['…'.padStart(widths[0])] : []),
    `${rows[n]}  ${bar(share(shownValues[k]), share(cutoffs[k]), strengthOf(result, k), paint)}`,
  ]);
  const key = clearRank < rank ? '█ well above  ▒ barely' : '█ kept';
  const notes = [clearRule(result), isLog && 'The bars are on a log scale.'].filter((note) => typeof note === 'string');
  const footer = notes.map((note) => paint('dim', note));
  return [paint('dim', `${heading}  ${key}  │ cutoff`), ...lines, ...footer, ''].join('\n');
}
