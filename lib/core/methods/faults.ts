import type { Fault } from '../../../types/backend.js';
import type { Settings } from '../../../types/index.js';
import { failure, type FlipPAError, invalidInput } from '../errors.js';
import { centersColumns, centersRows } from '../options/centring.js';
import type { Blame } from '../options/presets.js';
import { cellAt, columnsAt, type Names, option, phrase, type Text, text } from '../support/message.js';
import type { CountedModel } from './null-model.js';

interface Asked {
  settings: Settings;
  blame?: Blame;
}

function describeFault({ fault, row, column }: Fault, { settings, blame = option }: Asked): Text {
  const { center, minNonZeros = 0 } = settings;
  const byMean = centersColumns(settings)
    ? option('missing', 'mean')
    : text`${option('missing', 'mean')} with ${option('center')}`;
  // Counts centred by their totals cannot take a column's mean.
  const takesMean = center !== 'totals';
  switch (fault) {
    case 'missing':
      return text`Found a missing value${phrase(' (NaN, null or undefined)', '')} at ${cellAt(row, column)}. Fill it in,
        or use ${takesMean ? text`${byMean}, ` : ''}${option('missing', 'zero')} or ${option('missing', 'drop-rows')}.`;
    case 'infinity':
    case '-infinity':
      return text`Found ${fault === 'infinity' ? '' : '-'}Infinity at ${cellAt(row, column)}. Replace it with a finite
        number, or with NaN and set ${option('missing')}.`;
    case 'negative':
      return text`Found a negative value at ${cellAt(row, column)}, and ${blame('center', 'totals')} is for raw counts.
        Use the counts, or ${option('preset', 'omics')} for data that are already transformed.`;
    case 'empty-column':
      return text`Every cell of ${columnsAt(column)} is missing, so it has no mean. Leave the column out, or use
        ${option('missing', 'zero')}.`;
    case 'no-rows':
      return text`Every row has a missing value, so ${option('missing', 'drop-rows')} leaves none. Leave out the emptiest
        columns, or use ${takesMean ? byMean : option('missing', 'zero')}.`;
    case 'no-columns':
      return text`No column has the ${minNonZeros} non-zero cells that ${blame('minNonZeros')} asks for. Check that the
        rows are the observations${minNonZeros > 1 ? text`, or use ${option('minNonZeros', 1)}` : ''}.`;
  }
}

export const faultError = (fault: Fault, asked: Asked, names?: Names): FlipPAError =>
  failure('INVALID_INPUT', describeFault(fault, asked), { names });

/** Centring over a single group would leave its signs nothing to flip against. */
export function refuseCentringOneGroup(
  { settings, blame = option }: Asked,
  { rowGroupCount, columnGroupCount }: Omit<CountedModel, 'model'>,
  droppedRows: number,
): void {
  const refuse = (centred: string, other: string, dropped = 0): never => {
    const unit = settings.blocks ? `${other} group` : other;
    const found =
      dropped > 0
        ? text`${option('missing', 'drop-rows')} dropped ${dropped} row${dropped > 1 ? 's' : ''} and left one`
        : 'there is one';
    throw invalidInput(
      text`Centring ${centred}s needs at least two ${unit}s; ${found}. Add more, or leave out ${blame('center')}.`,
    );
  };
  if (centersColumns(settings) && rowGroupCount === 1) refuse('column', 'row', droppedRows);
  if (centersRows(settings) && columnGroupCount === 1) refuse('row', 'column');
}
