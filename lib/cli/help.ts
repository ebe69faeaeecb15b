import { Command, CommanderError } from 'commander';

/** It fits a screen of 80 × 24, with a line to spare for the prompt. */
const SHORT_HELP = `Usage: flippa FILE [options]
How many principal components are real? Rows are observations, columns features.
FILE: CSV, text, xlsx, SPSS, Parquet, JSON, npy, npz, mtx, h5ad, 10x or PLINK.

  --preset <name>      questionnaire, table, omics, counts or genotypes
  --covariates <list>  effects to remove, such as batch,age, or a file of them
  --exclude <list>     columns to leave out, such as id,group
  --transpose          for a file with its features in the rows
  --seed <integer>     repeat a run
  --fast               for large data
  --rotate <method>    show the loadings after varimax or promax
  --report <file>      write a one-page report, as .html
  --scores <file>      write each row's scores, as .csv or PLINK's .eigenvec
  --json               print the result as JSON
  --help-all           list every flag

Other commands, each with its own --help: demo, compare, merge, worker

Examples:
  flippa survey.csv --preset questionnaire --exclude id --report report.html
  flippa genes.tsv --transpose --preset omics --covariates samples.csv
  flippa cells.h5ad --fast --scores scores.csv
`;

const MORE_EXAMPLES = `
Examples:
  flippa demo
  flippa data.xlsx --sheet Results --exclude id --center --scale --report report.html
  flippa wine.csv --preset table --rotate varimax --plot scree.svg
  flippa counts.mtx.gz --transpose --preset counts --scores scores.csv
  flippa cells.h5ad --layer raw --covariates donor --color-by cell_type --report report.html
  flippa cohort.bed --components 10 --scores pcs.eigenvec
  flippa spectra.npz --layer flux --errors spectra.npz:sigma --center
  flippa visits.csv --block-by patient
  cat data.tsv | flippa --seed 1 --json
  flippa data.npy --seed 1 --trials 1000 --shard 3/8 > shard-3.json
`;

/** `--help` shows the common flags, and `--help-all` what Commander would. */
export function addHelp(program: Command): void {
  program.helpInformation = () => SHORT_HELP;
  program.option('--help-all', 'list every flag').on('option:help-all', () => {
    process.stdout.write(Command.prototype.helpInformation.call(program) + MORE_EXAMPLES);
    throw new CommanderError(0, 'commander.helpDisplayed', 'The help was shown.');
  });
}
