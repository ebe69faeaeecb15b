import { markdownTable } from '../../scripts/support/markdown.js';
import type { DenseMatrix, Preset } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from '../support/data.js';
import { figure, timeInTurns, times } from '../support/measure.js';

const SHAPES: Shape[] = [
  [500, 300],
  [5000, 1081],
];

/** The same components in counts with a mean of about ten. */
const asCounts = ({ data, rows, columns }: DenseMatrix): DenseMatrix => ({
  data: data.map((cell) => Math.max(0, Math.round(10 + 3 * cell * Math.sqrt(rows)))),
  rows,
  columns,
});

/** What a round of each preset costs, beside a plain call with as many trials. */
export async function presets(): Promise<string> {
  const rows: string[][] = [];
  for (const preset of ['table', 'omics', 'counts', 'genotypes'] satisfies Preset[]) {
    const row = [`\`'${preset}'\``];
    for (const shape of SHAPES) {
      const X = denseData(...shape);
      const data = preset === 'counts' ? asCounts(X) : X;
      const { rounds, settings } = await library.flippa(data, { preset, seed: 1 });
      const [plain, whole] = await timeInTurns([
        () => library.flippa(X, { seed: 1, trials: settings.trials }),
        () => library.flippa(data, { preset, seed: 1 }),
      ]);
      row.push(`${figure(whole)} in ${rounds.length}`, times(whole / rounds.length / plain));
    }
    rows.push(row);
  }
  return markdownTable(
    ['Preset', ...SHAPES.flatMap((shape) => [`${nameOf(shape)}: ms, in rounds`, 'A round ÷ a plain call'])],
    rows,
  );
}
