import type { Settings } from '../../../types/index.js';

type Centring = Pick<Settings, 'center'>;

export const centersColumns = ({ center }: Centring): boolean =>
  center === 'columns' || center === 'both' || center === 'profile';

export const centersRows = ({ center }: Centring): boolean => center === 'rows' || center === 'both';

/** Whether the noise is evened out anew in each round, so that the rounds differ in their units. */
export const balancesNoise = ({ scale }: Pick<Settings, 'scale'>): boolean => scale === 'both' || scale === 'totals';
