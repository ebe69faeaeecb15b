// Runs the conversion commands that flippa prints against the real plink2 (apt-get install plink2), and reads the result.
import { strict as assert } from 'node:assert';
import { execSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readMatrix } from '../lib/io/index.js';

const [PEOPLE, VARIANTS] = [10, 6];
const folder = mkdtempSync(join(tmpdir(), 'flippa plink '));
const shell = (command: string): Buffer => execSync(command, { cwd: folder });
const write = (name: string, content: string | Uint8Array): void => writeFileSync(join(folder, name), content);
const people = Array.from({ length: PEOPLE }, (_, i) => i);
const variants = Array.from({ length: VARIANTS }, (_, j) => j);

/** Copies of the rarer allele, G. */
const count = (i: number, j: number): number => [0, 1, 0, 2, 0][(i + 2 * j) % 5];

function vcf(chromosomeOf: (j: number) => string): string {
  const call = (i: number, j: number): string =>
    chromosomeOf(j) === 'chrX' && i % 2 ? '0' : ['0/0', '0/1', '1/1'][count(i, j)];
  return [
    '##fileformat=VCFv4.2',
    ...new Set(variants.map((j) => `##contig=<ID=${chromosomeOf(j)}>`)),
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
    ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO', 'FORMAT', ...people.map((i) => `p${i}`)].join('\t'),
    ...variants.map((j) =>
      [chromosomeOf(j), 5e6 + j, `v${j}`, 'A', 'G', '.', '.', '.', 'GT', ...people.map((i) => call(i, j))].join('\t'),
    ),
    '',
  ].join('\n');
}

async function check(name: string, columns: number, converted = name.replace(/\..*/, '.bed')): Promise<void> {
  const message = await readMatrix(join(folder, name)).then(() => '', String);
  const [, command] = message.split('Convert it with: ');
  assert(command, `${name} got no command: ${message}`);
  shell(command);
  const matrix = await readMatrix(join(folder, converted), { format: 'bed' });
  assert.deepEqual(
    [...matrix.data],
    variants.slice(0, columns).flatMap((j) => people.map((i) => count(i, j))),
    name,
  );
  console.log(`${name}: ${matrix.rows}×${matrix.columns}`);
}

async function main(): Promise<void> {
  write(
    'plain.vcf',
    vcf(() => '1'),
  );
  write('packed.vcf.gz', gzipSync(vcf(() => '1')));
  write(
    'scaffolds.vcf',
    vcf((j) => `scaffold_${j >> 2}`),
  );
  write(
    'sex.vcf',
    vcf((j) => (j < 4 ? 'chr1' : 'chrX')),
  );
  shell('plink2 --vcf plain.vcf --export bcf --out binary');
  shell('plink2 --vcf plain.vcf --make-pgen --out two');
  shell('plink2 --vcf plain.vcf --make-pgen vzs --out zst');
  shell('plink2 --vcf plain.vcf --export ped --out text');
  shell('plink2 --vcf plain.vcf --export ind-major-bed --out old');
  assert.equal(readFileSync(join(folder, 'old.bed'))[2], 0);
  for (const name of [
    'plain.vcf',
    'packed.vcf.gz',
    'scaffolds.vcf',
    'binary.bcf',
    'two.pgen',
    'zst.pgen',
    'text.ped',
  ]) {
    await check(name, VARIANTS);
  }
  await check('sex.vcf', 4);
  await check('old.bed', VARIANTS, 'old-new.bed');
}

void main().finally(() => rmSync(folder, { recursive: true }));
