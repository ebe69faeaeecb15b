import { describe, invalidInput } from '../../../core/errors.js';
import type { Cell, Row } from '../../table/row.js';
import { type Attributes, damaged, type XmlVisitor } from './archive.js';
import type { FormulaWatch, HiddenWatch } from './watch.js';
import { unescapeText } from './lookups.js';

/** What a sheet's cells refer to. */
export interface Lookups {
  strings: string[];
  dateStyles: boolean[];
  /** Day 0 of the workbook's dates, in milliseconds. */
  epoch: number;
  /** The workbook has settings for calculation, and they do not ask for it to be done on opening. */
  isCalculated: boolean;
}

const MAX_COLUMNS = 16_384;
const DAY = 86_400_000;

export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

/** From a reference such as "AB12", counting from 0. */
function columnOf(reference: string): number {
  const letters = /^[A-Z]{1,3}(?=\d)/.exec(reference)?.[0];
  if (!letters) throw damaged(`it has a cell at ${describe(reference)}`);
  return [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellValue(text: string, { t: type = 'n', s: style, r: reference }: Attributes, lookups: Lookups): Cell {
  if (text === '') return '';
  if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE';
  if (type === 'e') return NaN;
  if (type !== 'n' && type !== 's') return unescapeText(text);
  const value = type === 's' ? (lookups.strings[Number(text)] as string | undefined) : Number(text);
  if (value === undefined) throw damaged(`cell ${reference} refers to a text that it lacks`);
  if (typeof value === 'string') return value;
  if (Number.isNaN(value)) return text;
  if (!lookups.dateStyles[Number(style ?? 0)]) return value;
  const date = new Date(Math.round((lookups.epoch + value * DAY) / 1000) * 1000);
  return Number.isNaN(date.getTime()) ? value : date.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}

/** Turns a worksheet's XML into rows. */
export function sheetVisitor(
  lookups: Lookups,
  formulas: FormulaWatch,
  hidden: HiddenWatch,
  addRow: (row: Row) => void,
): XmlVisitor {
  let row: Row = { cells: [], line: 0 };
  let column = -1;
  let attributes: Attributes = {};
  let text = '';
  let inValue = false;
  let hasFormula = false;

  const closeCell = (): void => {
    if (hasFormula && text === '' && attributes.t !== 'str') {
      throw invalidInput(
        `The formula at row ${row.line}, column ${column + 1} has no saved value. ` +
          'Open the workbook in a spreadsheet program, and save it again.',
      );
    }
    if (hasFormula) formulas.add(row.line, column, text === '0');
    const value = cellValue(text, attributes, lookups);
    if (value === '') return;
    while (row.cells.length < column) row.cells.push('');
    row.cells[column] = value;
  };
  return {
    lastElement: 'sheetData',
    open(name, own) {
      inValue = name === 'v' || name === 't';
      hasFormula ||= name === 'f';
      if (name === 'row') {
        row = { cells: [], line: Number(own.r) || row.line + 1 };
        column = -1;
        if (isTrue(own.hidden)) hidden.rows.add(row.line);
      } else if (name === 'col') {
        if (isTrue(own.hidden) && hidden.columns.length < MAX_COLUMNS)
          hidden.columns.push([Number(own.min), Number(own.max)]);
      } else if (name === 'c') {
        column = own.r === undefined ? column + 1 : columnOf(own.r);
        if (column >= MAX_COLUMNS) throw damaged(`row ${row.line} has more than ${MAX_COLUMNS} columns`);
        [attributes, text, hasFormula] = [own, '', false];
      }
    },
    text(piece) {
      if (inValue) text += piece;
    },
    close(name) {
      inValue = false;
      if (name === 'c') closeCell();
      else if (name === 'row') addRow(row);
    },
  };
}
