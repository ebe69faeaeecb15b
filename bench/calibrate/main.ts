// npm run calibrate [-- PART… --write]: how often the presets and options give the right answer.
import { runParts } from '../../scripts/support/parts.js';
import { unwarned, warned } from './breaks.js';
import { deflation, errors, power, warnings } from './paper-models.js';
import { projectionErrors } from './projection-errors.js';
import { questionnaires } from './questionnaires.js';
import { realData } from './real-data.js';
import { scoreboard } from './scoreboard.js';
import { soundAdvice } from './sound-advice.js';
import { thinningErrors, thinningRanks, thinningShifts } from './thinning.js';
import { weightedBreaks, weightedErrors, weightedFilling, weightedRanks } from './weights.js';

runParts(
  {
    scoreboard,
    questionnaires,
    'real-data': realData,
    warned,
    unwarned,
    weights: weightedRanks,
    'weights-errors': weightedErrors,
    'weights-breaks': weightedBreaks,
    'weights-filling': weightedFilling,
    'fast-shifts': thinningShifts,
    'fast-errors': thinningErrors,
    'fast-ranks': thinningRanks,
    'projection-errors': projectionErrors,
    errors,
    power,
    deflation,
    warnings,
    'sound-advice': soundAdvice,
  },
  () => 'docs/calibration.md',
);
