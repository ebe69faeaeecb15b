import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readMatrix } from '../../lib/io/index.js';
import { fixture, folderWith, refusal } from './support.js';

const bytesOf = (start: string) => Buffer.from(start, 'latin1');
const VCF = '##fileformat=VCFv4.2\n#CHROM\tPOS\tID\n1\t100\t2\n1\t200\t3\n';

test.each([
  [
    'calls.vcf',
    bytesOf(VCF),
    'plink2 --vcf "@/calls.vcf" --allow-extra-chr --not-chr X,Y,XY,MT --max-alleles 2 --make-bed --out "@/calls"',
  ],
  [
    'calls.vcf.gz',
    gzipSync(VCF),
    'plink2 --vcf "@/calls.vcf.gz" --allow-extra-chr --not-chr X,Y,XY,MT --max-alleles 2 --make-bed --out "@/calls"',
  ],
  ['calls.bcf', gzipSync('BCF\x02\x02'), 'plink2 --bcf "@/calls.bcf"'],
  ['old.dta', fixture('stata-114.dta'), "read_stata('@/old.dta', convert_categoricals=False).to_csv('@/old.csv'"],
  ['new.dta', fixture('stata-118.dta'), "read_stata('@/new.dta'"],
  ['a.feather', bytesOf('ARROW1\0\0\xff\xff\xff\xff'), "read_feather('@/a.feather').to_parquet('@/a.parquet')"],
  ['a.rds', gzipSync('X\n\0\0\0\x03'), `Rscript -e "write.csv(readRDS('@/a.rds'), '@/a.csv')"`],
  ['xz.rds', bytesOf('\xfd7zXZ\0'), "readRDS('@/xz.rds')"],
  ['a.loom', fixture('cells.loom.gz'), "read_loom('@/a.loom').write_h5ad('@/a.h5ad')"],
])('%s is refused with the command that converts it', async (name, content, command) => {
  const folder = folderWith({ [name]: content });
  const message = await refusal(readMatrix(join(folder, name)));
  expect(message).toMatch(/^INVALID_INPUT: The file is .*, which flippa does not read.* Convert it with: /);
  expect(message).toContain(command.replaceAll('@', folder.replaceAll('\\', '/')));
});

test('a gzipped stream is refused without waiting for its end', async () => {
  async function* stalled() {
    yield gzipSync(VCF.repeat(100));
    await new Promise(() => {});
  }
  expect(await refusal(readMatrix(stalled()))).toMatch(/a VCF file/);
});

test('a name that a shell would act on stays out of the command', async () => {
  const name = "it's $HOME.vcf";
  expect(await refusal(readMatrix(join(folderWith({ [name]: VCF }), name)))).toContain('--vcf "data.vcf"');
});

test.each(['PAR1,PAR2', '$FL2,b', 'X'])('a table whose header is %s is a table', async (header) => {
  const row = header.replace(/[^,]+/g, '1.5');
  expect((await readMatrix(Buffer.from(`${header}\n${row}\n${row}\n`))).columnNames).toEqual(header.split(','));
});

test.each([{ layer: 'raw' }, { genome: 'hg19' }, { featureTypes: 'all' }])(
  '%o is refused for a CSV',
  async (options) => {
    expect(await refusal(readMatrix(Buffer.from('1,2\n3,4\n'), options))).toMatch(/^INVALID_OPTION.*does not apply/);
  },
);
