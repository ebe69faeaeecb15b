import type { Options } from '../../types/index.js';
import { drawTable, type Model } from './models/model.js';

/** A kind of simulated data, with the preset that a user would choose for it. */
export interface Kind {
  preset: NonNullable<Options['preset']>;
  name: string;
  /** The true rank. */
  rank: number;
  model: Model;
}

export const kind = (preset: Kind['preset'], name: string, rank: number, model: Model): Kind => ({
  preset,
  name,
  rank,
  model,
});

export const KIND_HEADER = ['Data', 'Size', 'Preset', 'True rank'];

export function describe({ name, model, preset, rank }: Kind): string[] {
  const X = drawTable(model, 0);
  return [name, `${X.length}×${X[0].length}`, `\`${preset}\``, String(rank)];
}
