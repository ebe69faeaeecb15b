import type { Fault } from '../../../types/backend.js';
import type { Settings } from '../../../types/index.js';
import { failure, type FlipPAError, invalidInput } from '../errors.js';
import { centersColumns, centersRows } from '../options/centring.js';
import { cellAt, columnsAt, type Names, option, phrase, type Text, text } from '../support/message.js';
import type { CountedModel } from './null-model.js';

function describeFault({ fault, row, column }: Fault, { center }: Settings): Text {
  const byMean = text`${option('missing', 'mean')} with ${option('center')}`;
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
      return text`Found a negative value at ${cellAt(row, column)}, and ${option('center', 'totals')} is for raw counts.
        Use the counts, or ${option('preset', 'omics')} for data that are already transformed.`;
    case 'empty-column':
      return text`Every cell of ${columnsAt(column)} is missing, so it has no mean. Leave the column out, or use
        ${option('missing', 'zero')}.`;
    case 'no-rows':
      return text`Every row has a missing value, so ${option('missing', 'drop-rows')} leaves none. Leave out the emptiest
        columns, or use ${takesMean ? byMean : option('missing', 'zero')}.`;
    case 'no-columns':
      return text`No column has as many non-zero cells as ${option('minNonZeros')} asks for. Lower it, or check that the
        rows are the observations.`;
  }
}

export const faultError = (fault: Fault, settings: Settings, names?: Names): FlipPAError =>
  failure('INVALID_INPUT', describeFault(fault, settings), { names });

/** Centring over a single group would leave its signs nothing to flip against. */
export function refuseCentringOneGroup(
  settings: Settings,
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
      text`Centring ${centred}s needs at least two ${unit}s; ${found}. Add more, or leave out ${option('center')}.`,
    );
  };
  if (centersColumns(settings) && rowGroupCount === 1) refuse('column', 'row', droppedRows);
  if (centersRows(settings) && columnGroupCount === 1) refuse('row', 'column');
}
