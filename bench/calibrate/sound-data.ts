import { kind, type Kind } from './kind.js';
import { cellCounts } from './models/counts.js';
import { genotypes } from './models/genotypes.js';
import { heavyTailed, intensities, quantileNormalised, withWildCells } from './models/intensities.js';
import { answers, FIVE_POINT, inMixedUnits, onScale, SKEWED_FIVE_POINT, YES_OR_NO } from './models/questionnaire.js';

const STRONG = [30, 8, 3];
const ONE_FAR_THREE_NEAR = [0.15, 0.02, 0.02, 0.02];

/** The kinds of data that the presets are meant for. */
export const SOUND_DATA: Kind[] = [
  kind('table', 'Mixed units', 3, inMixedUnits(answers({ people: 250, factors: 3, items: 5 }))),
  kind('table', 'Five-point answers', 5, onScale(answers({ people: 500, factors: 5, items: 5 }), FIVE_POINT)),
  kind(
    'table',
    'Skewed five-point answers',
    1,
    onScale(answers({ people: 400, factors: 1, items: 8 }), SKEWED_FIVE_POINT),
  ),
  kind('table', 'Yes or no', 4, onScale(answers({ people: 1000, factors: 4, items: 8 }), YES_OR_NO)),
  kind(
    'table',
    'Factors correlated 0.65',
    3,
    inMixedUnits(answers({ people: 600, factors: 3, items: 8, correlation: 0.65 })),
  ),
  kind('table', 'No factor', 0, onScale(answers({ people: 300, factors: 0, items: 20 }), FIVE_POINT)),
  kind('omics', 'Strong components, wide', 3, intensities(20, 600, STRONG)),
  kind('omics', 'Strong components, tall', 3, intensities(400, 30, STRONG)),
  kind('omics', 'Pure noise', 0, intensities(12, 800)),
  kind('omics', 'Weak components', 2, intensities(100, 500, [2, 1.5])),
  kind('omics', 'Heavy tails (t₃)', 3, intensities(60, 500, STRONG, heavyTailed)),
  kind('omics', 'Wild cells', 3, intensities(60, 500, STRONG, withWildCells)),
  kind('counts', 'Poisson, one cell type', 0, cellCounts(400, 600, 1)),
  kind('counts', 'Poisson, five cell types', 4, cellCounts(400, 600, 5)),
  kind('counts', 'Negative binomial, three cell types', 2, cellCounts(400, 600, 3, 0.3)),
  kind('genotypes', 'Four populations', 3, genotypes(150, 1500, ONE_FAR_THREE_NEAR)),
  kind('genotypes', 'One population', 0, genotypes(150, 1500, [0.02])),
  kind('genotypes', 'Linked variants, one population', 0, genotypes(120, 3000, [0.02], 0.9)),
  kind('genotypes', 'Linked variants, three populations', 2, genotypes(120, 3000, [0.05, 0.05, 0.05], 0.9)),
  kind('omics', 'Quantile-normalised noise', 0, quantileNormalised(intensities(30, 1000))),
  kind('omics', 'Quantile-normalised components', 2, quantileNormalised(intensities(30, 1000, [8, 3]))),
];
