import type { WarningCode } from '../../../../types/index.js';
import type { Procedure } from '../../runtime/call.js';
import type { Text } from '../../support/message.js';
import type { DataEvidence } from '../evidence.js';
import { censoredColumns } from './censored-columns.js';
import { correlatedColumns } from './correlated-columns.js';
import { correlatedRows } from './correlated-rows.js';
import { dependentColumns } from './dependent-columns.js';
import { itemDifficulty } from './item-difficulty.js';
import { localizedComponent } from './localized-component.js';

/** Gives the warning's message where it applies. docs/warnings.md states each rule. */
type Check = (evidence: DataEvidence) => Procedure<Text | undefined>;

const CHECKS: [WarningCode, Check][] = [
  ['CORRELATED_COLUMNS', correlatedColumns],
  ['CORRELATED_ROWS', correlatedRows],
  ['DEPENDENT_COLUMNS', dependentColumns],
  ['CENSORED_COLUMNS', censoredColumns],
  ['ITEM_DIFFICULTY', itemDifficulty],
  ['LOCALIZED_COMPONENT', localizedComponent],
];

/** The warnings for data that break the projection correction. Each check reads a bounded sample of the cells. */
export function* dataWarnings(evidence: DataEvidence): Procedure<{ code: WarningCode; message: Text }[]> {
  const found: { code: WarningCode; message: Text }[] = [];
  for (const [code, check] of CHECKS) {
    // A time series has components that sit in a few rows, and leaving those out would not help.
    if (code === 'LOCALIZED_COMPONENT' && found.some((earlier) => earlier.code === 'CORRELATED_ROWS')) continue;
    const message = yield* check(evidence);
    if (message) found.push({ code, message });
  }
  return found;
}
