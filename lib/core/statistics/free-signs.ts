/** More free signs than this are plenty for any number of trials. */
const PLENTY = 24;

/** Scatters labels over 32 bits, so that a few of them are as good as independent under XOR. */
function scatter(label: number): number {
  let word = Math.imul(label ^ 0x9e3779b9 ^ (label >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/**
 * How many of the labels' signs can change a singular value, up to `PLENTY`. Flipping whole rows and columns cannot,
 * and such flips are those that leave an even number of flipped corners on every rectangle. So the count is the rank,
 * over GF(2), of the rectangles that span cell (0, 0) and cell (i, j).
 */
export function countFreeSigns(labels: Uint32Array, columns: number): number {
  const byTopBit = new Int32Array(32);
  const top = labels.slice(0, columns).map((label) => scatter(label) ^ scatter(labels[0]));
  let rank = 0;
  for (let start = columns; start < labels.length; start += columns) {
    const left = scatter(labels[start]);
    for (let j = 1; j < columns; j++) {
      let corners = scatter(labels[start + j]) ^ left ^ top[j];
      while (corners !== 0 && byTopBit[Math.clz32(corners)] !== 0) corners ^= byTopBit[Math.clz32(corners)];
      if (corners === 0) continue;
      byTopBit[Math.clz32(corners)] = corners;
      if (++rank === PLENTY) return rank;
    }
  }
  return rank;
}
