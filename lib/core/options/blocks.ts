import type { ResolvedBlocks } from '../../../types/index.js';
import { describe, invalidOption } from '../errors.js';
import { cellAt, option, phrase, type Text, text } from '../support/message.js';
import { isCells } from '../support/unchecked.js';
import { requireHeap } from '../support/heap.js';
import { knownOptions } from './check.js';

type Labels = ArrayLike<unknown>;

const plain = (label: unknown): unknown =>
  typeof label === 'bigint' && Number.isSafeInteger(Number(label)) ? Number(label) : label;
const isIndex = (label: unknown): boolean => typeof label === 'number' && label >>> 0 === label;

function allIndices(row: Labels): boolean {
  for (let j = 0; j < row.length; j++) if (!isIndex(plain(row[j]))) return false;
  return true;
}

/** The most entries that a Map holds. */
const MOST_NAMES = 2 ** 24;

function numberLabels(rows: Labels[], name: string, where: (i: number, j: number) => Text): number[][] {
  if (rows.every(allIndices)) return rows.map((row) => Array.from(row, (label) => Number(label) >>> 0));
  const numbers = new Map<unknown, number>();
  const numberOf = (label: unknown, i: number, j: number): number => {
    if (!['string', 'number', 'boolean', 'bigint'].includes(typeof label) || Number.isNaN(label)) {
      throw invalidOption(
        text`${option(name)} has ${describe(label)} at ${where(i, j)}. Give a number or a string as each label.`,
      );
    }
    if (numbers.has(label)) return numbers.get(label)!;
    if (numbers.size === MOST_NAMES)
      throw invalidOption(text`${option(name)} has over ${MOST_NAMES} different labels. Give so many as integers
        from 0.`);
    return numbers.set(label, numbers.size).size - 1;
  };
  return rows.map((row, i) => Array.from(row, (label, j) => numberOf(plain(label), i, j)));
}

function resolveSide(side: unknown, axis: 'rows' | 'columns', size: number): number | number[] {
  if (side === undefined) return 1;
  if (typeof side === 'number' && Number.isInteger(side) && side >= 1) return side;
  const name = `blocks.${axis}`;
  if (isCells(side) && side.length === size) return numberLabels([side], name, (_, k) => `index ${k}`)[0];
  const found = isCells(side) ? `${side.length} labels` : describe(side);
  throw invalidOption(
    text`${option(name)} must be a block size of at least 1, or one label for each of the ${size} ${axis}; got
      ${found}.`,
  );
}

function resolveLabels(labels: unknown, rows: number, columns: number): number[][] {
  const refuse = (found: string): never => {
    throw invalidOption(text`${option('blocks.labels')} must have one label per cell, ${rows} rows of ${columns};
      ${found}.`);
  };
  if (!isCells(labels)) return refuse(`got ${describe(labels)}`);
  const nested = isCells(labels[0]);
  if (labels.length !== (nested ? rows : rows * columns)) refuse(`got ${labels.length} ${nested ? 'rows' : 'labels'}`);
  requireHeap(
    rows,
    columns,
    text`The copy of ${option('blocks.labels')}`,
    text`Use a grid (${option('blocks.rows')},
    ${option('blocks.columns')})`,
  );
  const rowAt = (_: unknown, i: number): Labels => {
    if (!nested) return labels.slice(i * columns, (i + 1) * columns);
    const row: unknown = labels[i];
    if (isCells(row) && row.length === columns) return row;
    return refuse(`row ${i} (counting from 0) ${isCells(row) ? `has ${row.length}` : `is ${describe(row)}`}`);
  };
  return numberLabels(Array.from({ length: rows }, rowAt), 'blocks.labels', (i, j) => cellAt(i, j));
}

/** A checked copy of the `blocks` option for input of this shape. */
export function resolveBlocks(given: unknown, rows: number, columns: number): ResolvedBlocks {
  if (given === undefined) {
    throw invalidOption(
      text`BlockFlipPA needs ${option('blocks')}: ${phrase('the block sizes, or a label for each row, column or cell', 'a block size. For labels, use --block-by or --block-labels')}.`,
    );
  }
  const blocks = knownOptions(given, ['rows', 'columns', 'labels'], 'blocks');
  if (blocks.labels === undefined) {
    return { rows: resolveSide(blocks.rows, 'rows', rows), columns: resolveSide(blocks.columns, 'columns', columns) };
  }
  if (blocks.rows !== undefined || blocks.columns !== undefined) {
    throw invalidOption(text`${option('blocks.labels')} cannot be combined with ${option('blocks.rows')} or
      ${option('blocks.columns')}. Give one kind.`);
  }
  return { labels: resolveLabels(blocks.labels, rows, columns) };
}
