// The README's tables, which are taken from those that the benchmarks and the calibration wrote into docs/.
import { markdownTable, readTable } from './markdown.js';

/** Two digits are all that a timing on a shared machine supports. */
const rounded = (cell: string): string =>
  cell.replace(/[\d.]+/, (digits) => Number(digits).toFixed(Number(digits) < 10 ? 1 : 0));

function rightRanks(): string {
  const row = (block: string, data: string, own: string): string[] => {
    const rows = readTable('docs/calibration.md', block);
    const kinds = rows.findIndex((cells) => Object.values(cells)[0] === 'Mean');
    return [`${kinds} kinds of ${data}`, `${rows[kinds][own]}%`, `${rows[kinds].Horn}%`];
  };
  return markdownTable(
    ['Simulated data', "flippa's preset", "Horn's parallel analysis"],
    [
      row('scoreboard', 'table, assay, counts and genotypes', 'FlipPA preset'),
      row('questionnaires', 'questionnaire', '`questionnaire`'),
    ],
  );
}

function largeData(): string {
  const compared = readTable('docs/performance.md', 'pca').filter(({ Call }) => !Call.includes('fallback'));
  const [{ Size, Seconds }] = readTable('docs/performance.md', 'large');
  return markdownTable(
    ['Data', 'Call', 'Seconds', 'PCAs'],
    [
      ...compared.map((row) => [row.Data, row.Call, rounded(row.Seconds), rounded(row.PCAs)]),
      [`${Size} counts`, '`fast`', rounded(Seconds), ''],
    ],
  );
}

function denseData(): string {
  const rows = readTable('docs/performance.md', 'avx2');
  const [label, ...sizes] = Object.keys(rows[0]);
  const gains = rows.filter((row) => row[label].startsWith('… against'));
  return markdownTable(
    ['Size', 'SVD loop', 'Best SciPy', 'SVD loop, against `fast`', 'Best SciPy, against `fast`'],
    sizes.map((size) => [size, ...gains.flatMap((row) => row[size].split('; ').map(rounded))]),
  );
}

/** Each block of the README, by its name. */
export const headlines = (): Record<string, string> => ({
  'right-ranks': rightRanks(),
  'large-data': largeData(),
  'dense-data': denseData(),
});
