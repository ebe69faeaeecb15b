// Writes the simulated files that the guides use: npx tsx bench/make-examples.ts
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Random } from '../lib/simulate/random.js';
import { cellCounts } from './calibrate/models/counts.js';
import { genotypes } from './calibrate/models/genotypes.js';
import { changed, drawTable, list, lognormal, mapCells, sum } from './calibrate/models/model.js';
import { answers, FIVE_POINT, onScale } from './calibrate/models/questionnaire.js';

const SEED = 1;

function write(name: string, content: string | Uint8Array): void {
  const path = join(__dirname, '../examples', name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

const lines = (rows: (string | number)[][], separator: string): string =>
  rows.map((row) => `${row.join(separator)}\n`).join('');

/** Three factors of six items each, so rank 3. */
function writeQuestionnaire(): void {
  const noAnswer = 99;
  const model = changed(onScale(answers({ people: 400, factors: 3, items: 6 }), FIVE_POINT), (X, random) =>
    mapCells(X, (answer) => (random.uniform() < 0.02 ? noAnswer : answer + 1)),
  );
  const X = drawTable(model, SEED);
  const header = ['id', ...X[0].map((_, j) => `q${j + 1}`)];
  write('questionnaire.csv', lines([header, ...X.map((row, i) => [i + 1, ...row])], ','));
}

/** Four cell types, so rank 3, laid out as Cell Ranger 3 does: genes in rows. */
function writeCells(): void {
  const [cells, genes] = [300, 400];
  const X = drawTable(cellCounts(cells, genes, 4), SEED);
  const entries = X.flatMap((row, cell) => row.flatMap((count, gene) => (count ? [[gene + 1, cell + 1, count]] : [])));
  const banner = '%%MatrixMarket matrix coordinate integer general\n';
  const barcodes = list(cells, (i) => [`${list(16, (place) => 'ACGT'[(i >> (30 - 2 * place)) & 3]).join('')}-1`]);
  const features = list(genes, (j) => [`SIM${j + 1}`, `Gene${j + 1}`, 'Gene Expression']);
  write('cells/matrix.mtx.gz', gzipSync(banner + lines([[genes, cells, entries.length], ...entries], ' ')));
  write('cells/barcodes.tsv.gz', gzipSync(lines(barcodes, '\t')));
  write('cells/features.tsv.gz', gzipSync(lines(features, '\t')));
}

/** Three populations, so rank 2, with linked variants in stretches of five on average. */
function writeGenotypes(): void {
  const [people, variants] = [150, 3000];
  const X = drawTable(genotypes(people, variants, [0.05, 0.05, 0.05], 0.8), SEED);
  const magic = [0x6c, 0x1b, 0x01];
  const codeForCopies = [0b11, 0b10, 0b00];
  const stride = Math.ceil(people / 4);
  const bed = new Uint8Array(magic.length + variants * stride);
  bed.set(magic);
  X.forEach((row, i) =>
    row.forEach((copies, j) => (bed[magic.length + j * stride + (i >> 2)] |= codeForCopies[copies] << (2 * (i % 4)))),
  );
  const bim = list(variants, (j) => [1, `snp${j + 1}`, 0, 10_000 * (j + 1), 'A', 'G']);
  const fam = list(people, (i) => [`pop${1 + Math.floor((3 * i) / people)}`, `person${i + 1}`, 0, 0, 0, -9]);
  write('genotypes.bed', bed);
  write('genotypes.bim', lines(bim, '\t'));
  write('genotypes.fam', lines(fam, ' '));
}

/** A slope and three lines of varying strength, so rank 4. Each object has its own noise, sky lines and gap. */
function writeSpectra(): void {
  const random = new Random(SEED, 'noise');
  const wavelengths = list(120, (j) => 400 + 2.5 * j);
  const line = (centre: number, width: number) => (x: number) => Math.exp(-0.5 * ((x - centre) / width) ** 2);
  const shapes = [(x: number) => (x - 550) / 150, line(486, 10), line(656, 8), line(589, 6)];
  const spreads = [1.2, 1.2, 0.8, 0.7];
  const objects = list(150, () => {
    const amounts = spreads.map((spread, k) => (k > 0 ? 3 : 0) + spread * random.normal());
    const [level, shift, gap] = [0.4 * lognormal(random, 0.6), 30 * random.uniform(), 105 * random.uniform()];
    return wavelengths.map((x, j) => {
      if (j > gap && j < gap + 15) return { flux: '', error: '' };
      const error = level * ((j + shift) % 30 < 3 ? 8 : 1);
      const flux = 10 + sum(shapes.map((shape, k) => amounts[k] * shape(x))) + error * random.normal();
      return { flux: flux.toFixed(2), error: error.toFixed(2) };
    });
  });
  for (const [name, field] of [
    ['spectra.csv', 'flux'],
    ['spectra-errors.csv', 'error'],
  ] as const) {
    const rows = objects.map((cells, i) => [`object${i + 1}`, ...cells.map((cell) => cell[field])]);
    write(name, lines([['object', ...wavelengths], ...rows], ','));
  }
}

writeSpectra();
writeQuestionnaire();
writeCells();
writeGenotypes();
