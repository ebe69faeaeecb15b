import { isNumber, parseEitherWay } from '../../../core/support/parse-number.js';
import { Labels } from '../labels.js';
import type { Row } from '../row.js';
import { isEvenlySpaced, isOrdered, standsApart } from '../sequences.js';
import { type KnownColumns, plainNames } from '../../../core/input/tables/programs.js';

/** Names that only an axis has. */
const AXIS = new RegExp(
  'wave ?(?:length|number)|wellen(?:länge|zahl)|longueur d.onde|longitud de onda|raman ?shift|chemical ?shift|' +
    '^(?:x ?)?[([]?(?:nm|cm[-⁻^ ]+[1¹]|1/cm|m/z|2 ?-?(?:theta|θ)|λ|wl|wn)(?!\\p{L}|\\d)',
  'u',
);

/** Names that a measurement may have too. */
const POSSIBLE_AXIS = /^(?:x|t|rt|mz|ppm|lambda|mass|time|freq|frequency|energy|angle|depth|channel|pixel)(?![a-z\d])/;

/** Fewer rows are too often in order by chance. */
const FEWEST_POINTS = 8;

/** Neighbours enough to show what a sample looks like. */
const COLUMNS_COMPARED = 5;

/** A spectrometer's export: the wavelengths in the first column, and then a column for each sample. */
export function spectraColumns(
  header: readonly string[] | undefined,
  rows: readonly Row[],
  isTransposed: boolean,
): KnownColumns | undefined {
  const names = plainNames(header);
  const named = names.findIndex((name) => AXIS.test(name));
  // A sheet may have a margin.
  const first = rows[0]?.cells.findIndex((cell) => cell !== '') ?? -1;
  // Several such names, as in "wavelength 1" and "wavelength 2", are variables.
  const isOnly = named >= 0 && names.every((name) => name === names[named] || !AXIS.test(name));
  const axis = isOnly ? named : first;
  const name = names[axis] ?? '';
  if (axis < 0 || !(isTransposed || isOnly)) return undefined;
  // Notes below the table have no number.
  const points = rows.filter(({ cells }) => isNumber(parseEitherWay(cells[axis] ?? '')));
  const valuesIn = (j: number): number[] => points.map(({ cells }) => parseEitherWay(cells[j] ?? '')).filter(isNumber);
  const values = valuesIn(axis);
  const others = Array.from({ length: COLUMNS_COMPARED }, (_, k) => valuesIn(axis + 1 + k));
  if (points.length < rows.length / 2 || !isOrdered(values) || rows[0].cells.length < 2) return undefined;

  // Once the columns are samples, one that is unlike the others in both name and values is not a sample.
  const isNamedAlike = new Labels(names.slice(axis + 1, axis + 1 + COLUMNS_COMPARED)).continueWith(name);
  const isUnlike =
    (isEvenlySpaced(values) && !others.every((other) => other.length === 0 || isEvenlySpaced(other))) ||
    standsApart(values, others.flat());
  const isGuessed = points.length >= FEWEST_POINTS && (POSSIBLE_AXIS.test(name) || (isUnlike && !isNamedAlike));
  if (!isOnly && !isGuessed) return undefined;
  return {
    name: `axis in column ${axis + 1}`,
    rowNames: axis,
    // Some instruments repeat the axis before each sample.
    isDetail: (j) => j !== axis && points.every(({ cells }) => cells[j] === cells[axis]),
    details: 'copies of the axis',
  };
}
