import { type FlipPAError, invalidInput } from '../../core/errors.js';

interface Conversion {
  name: string;
  extension: string;
  /** The command, from the file's path and the same without its extension. */
  command: (path: string, stem: string) => string;
  note?: string;
}

/** Scaffolds need a flag. Chromosome X needs each person's sex, which a VCF lacks, and it would show sex as a component. */
const plink = (input: string, stem: string): string =>
  `plink2 ${input} --allow-extra-chr --not-chr X,Y,XY,MT --max-alleles 2 --make-bed --out "${stem}"`;

const CONVERSIONS = {
  vcf: { name: 'a VCF file', extension: 'vcf', command: (path, stem) => plink(`--vcf "${path}"`, stem) },
  bcf: { name: 'a BCF file', extension: 'bcf', command: (path, stem) => plink(`--bcf "${path}"`, stem) },
  pgen: { name: 'a PLINK 2 file', extension: 'pgen', command: (_, stem) => plink(`--pfile "${stem}"`, stem) },
  packedPgen: { name: 'a PLINK 2 file', extension: 'pgen', command: (_, stem) => plink(`--pfile "${stem}" vzs`, stem) },
  ped: { name: "PLINK's .ped text", extension: 'ped', command: (_, stem) => plink(`--pedmap "${stem}"`, stem) },
  oldBed: {
    name: 'a PLINK .bed file of the old kind, stored person by person',
    extension: 'bed',
    command: (_, stem) => `plink2 --bfile "${stem}" --allow-extra-chr --make-bed --out "${stem}-new"`,
  },
  eigenstrat: {
    name: 'EIGENSTRAT genotypes, as digits with nothing between them',
    extension: 'geno',
    command: (path, stem) => `sed "s/./& /g; s/9/NA/g" "${path}" > "${stem}.txt"`,
    note: 'Its rows are variants, so transpose the result. ',
  },
  biom: {
    name: 'a BIOM 2 table',
    extension: 'biom',
    command: (path, stem) => `biom convert -i "${path}" -o "${stem}.tsv" --to-tsv`,
  },
  fits: {
    name: 'a FITS file',
    extension: 'fits',
    command: (path, stem) =>
      `python3 -c "import numpy, astropy.io.fits; numpy.save('${stem}.npy', astropy.io.fits.getdata('${path}'))"`,
  },
  zarr: {
    name: 'a Zarr store',
    extension: 'zarr',
    command: (path, stem) => `python3 -c "import anndata; anndata.read_zarr('${path}').write_h5ad('${stem}.h5ad')"`,
    note: 'Save a plain array as .npy instead. ',
  },
  parquetParts: {
    name: 'a Parquet table in parts',
    extension: 'parquet',
    command: (path, stem) =>
      `python3 -c "import pandas; pandas.read_parquet('${path}').to_parquet('${stem}-whole.parquet')"`,
  },
  stata: {
    name: 'a Stata file',
    extension: 'dta',
    command: (path, stem) =>
      `python3 -c "import pandas; pandas.read_stata('${path}', convert_categoricals=False).to_csv('${stem}.csv', index=False)"`,
  },
  arrow: {
    name: 'an Arrow (Feather) file',
    extension: 'arrow',
    command: (path, stem) => `python3 -c "import pandas; pandas.read_feather('${path}').to_parquet('${stem}.parquet')"`,
  },
  rds: {
    name: 'an R object (.rds)',
    extension: 'rds',
    command: (path, stem) => `Rscript -e "write.csv(readRDS('${path}'), '${stem}.csv')"`,
    note: 'Save a single-cell object as .h5ad instead. ',
  },
  loom: {
    name: 'a loom file',
    extension: 'loom',
    command: (path, stem) => `python3 -c "import scanpy; scanpy.read_loom('${path}').write_h5ad('${stem}.h5ad')"`,
  },
} satisfies Record<string, Conversion>;

export type Convertible = keyof typeof CONVERSIONS;

/** Characters that mean nothing inside the commands' quotes, to a shell, Python or R. */
const PLAIN_PATH = /^(?!-)[\p{L}\p{M}\p{N} _.,:/+=@~()-]+$/u;

/** The error for a format that one command converts. The command comes last, to be copied. */
export function convertFirst(format: Convertible, given?: string): FlipPAError {
  const { name, extension, command, note = '' }: Conversion = CONVERSIONS[format];
  const slashed = given?.replaceAll('\\', '/').replace(/\/+$/, '') ?? '';
  const path = PLAIN_PATH.test(slashed) ? slashed : `data.${extension}`;
  const stem = path.replace(/\.\w+(\.b?gz)?$/, '');
  return invalidInput(
    `The ${format === 'zarr' || format === 'parquetParts' ? 'folder' : 'file'} is ${name}, which flippa does not read. ${note}Convert it with: ${command(path, stem)}`,
  );
}

export const unsupported = (name: string): FlipPAError =>
  invalidInput(`The file is ${name}, which flippa does not read. Save the table as CSV, .xlsx or .npy.`);
