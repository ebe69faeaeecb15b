/** Below this, 1 − leverage leaves too little of a row or column to stand for its noise. */
const LEAST_REMAINDER = 1e-6;

export interface Side {
  size: number;
  /** Whether means were taken along this side. */
  centered: boolean;
  /** The group of each index; each is alone where this is absent. */
  groups?: Uint32Array;
}

function groupSizes(groups: Uint32Array): Map<number, number> {
  const sizes = new Map<number, number>();
  for (const group of groups) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  return sizes;
}

/**
 * 1 / (1 − leverage) for each row, or each column, once centring and the given singular vectors are taken out. Those
 * remove noise along with the signal, and these weights put it back.
 */
export function leverageWeights({ size, centered, groups }: Side, vectors: Float64Array): Float64Array {
  const leverage = new Float64Array(size);
  if (centered && groups) {
    const sizes = groupSizes(groups);
    groups.forEach((group, i) => (leverage[i] = sizes.get(group)! / size));
  } else if (centered) {
    leverage.fill(1 / size);
  }
  for (let at = 0; at < vectors.length; at += size) {
    for (let i = 0; i < size; i++) leverage[i] += vectors[at + i] ** 2;
  }
  return leverage.map((h) => 1 / (1 - h));
}

/** The first index that the removed components leave next to nothing of, or −1. */
export const firstExhausted = (weights: Float64Array): number =>
  weights.findIndex((weight) => !(weight > 0 && weight <= 1 / LEAST_REMAINDER));
