import { createReadStream, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Shard } from '../../../types/index.js';
import { invalidInput, invalidOption } from '../../core/errors.js';
import { mergeTrials } from '../../index.js';
import { fileError } from '../../io/bytes/file-error.js';
import { listSome } from '../../core/support/phrases.js';
import { wideEncoding } from '../../io/bytes/text.js';
import { MissingTrialsError } from '../../core/methods/shard-format.js';
import { withInput } from '../failure.js';
import { covariateFiles } from '../flags/covariates.js';
import { collect, pick } from '../flags/parse.js';
import { addMachineFlags, applyMachineFlags, type MachineFlags } from '../flags/machine.js';
import { addOutputFlags, needsVectors, type OutputFlags } from '../flags/output.js';
import { addReadingFlags } from '../flags/reading.js';
import { presentResult } from '../output/present.js';
import { planOutputs } from '../output/targets.js';
import { loadDescribed, type PlanFlags } from '../plan.js';
import { missingParts } from '../shards.js';

type Flags = PlanFlags & MachineFlags & OutputFlags;

const EXAMPLE = 'flippa merge data.npy shard-*.json';

/** The library checks the content. */
async function loadShard(path: string, flags: OutputFlags): Promise<Shard> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError('read', path, error);
  });
  try {
    // PowerShell's > writes UTF-16.
    const shard = JSON.parse(new TextDecoder(wideEncoding(bytes)).decode(bytes)) as Shard;
    // Vectors come from the data alone, so the merge may ask for them though the shards did not.
    return { ...shard, settings: { ...shard.settings, vectors: needsVectors(flags), ...pick(flags, ['components']) } };
  } catch {
    const state = bytes.length === 0 ? 'is empty' : 'is not the whole output of --shard';
    throw invalidInput(`${JSON.stringify(path)} ${state}. Run that shard again.`);
  }
}

/** A pipe is not looked into, since that would use it up. */
async function isShardFile(path: string): Promise<boolean> {
  try {
    if (!statSync(path).isFile()) return false;
    const head = await buffer(createReadStream(path, { end: 255 }));
    return /^\s*\{\s*"formatVersion"/.test(new TextDecoder(wideEncoding(head)).decode(head));
  } catch {
    // Reading it as data will say what is wrong.
    return false;
  }
}

/** The library names a gap by its trials. Here it is the flag that matters. */
function explainGap(error: unknown, shards: Shard[]): unknown {
  if (!(error instanceof MissingTrialsError)) return error;
  const parts = missingParts(shards, shards[0].settings.trials);
  const missing = parts.length > 0 ? `--shard ${listSome(parts, 20)}` : 'the missing --shard';
  return invalidInput(`No shard has trials ${error.start} to ${error.end - 1}. Run ${missing}, and merge again.`);
}

async function merge(path: string, shardFiles: string[], flags: Flags): Promise<void> {
  if (await isShardFile(path)) {
    throw invalidOption(`${JSON.stringify(path)} is a shard. Put the data file first: ${EXAMPLE}.`);
  }
  if (shardFiles.length === 0) throw invalidOption(`Name the shards after the data file: ${EXAMPLE}.`);
  const options = applyMachineFlags(flags);
  const targets = planOutputs(flags, [path, ...shardFiles, ...covariateFiles(flags)]);
  const shards: Shard[] = [];
  for (const file of shardFiles) shards.push(await loadShard(file, flags));
  const { input, colours, warnings } = await loadDescribed(path, flags);
  const result = await withInput({ ...input, shardFiles }, () =>
    mergeTrials(input.matrix, shards, options).catch((error: unknown) => {
      throw explainGap(error, shards);
    }),
  );
  await presentResult(result, { input, colours, warnings, isMerge: true }, targets, flags);
}

export function addMergeCommand(program: Command): void {
  const command = program
    .command('merge')
    .summary('join the outputs of --shard into one result')
    .description('Joins the outputs of --shard. Read the file as the shards did; they hold the other settings.')
    .argument('<file>', 'the data that the shards were run on')
    .argument('[shards...]', 'the shards, in any order')
    // Optional only so that a lone shard is told that the data file is missing.
    .usage('[options] <file> <shards...>')
    .addHelpText('after', `\nExample:\n  ${EXAMPLE} --report report.html`)
    .action(merge);
  for (const add of [addOutputFlags, addMachineFlags, addReadingFlags]) add(command);
  command
    .optionsGroup('Columns that the shards took out of the data:')
    .option('--covariates <list>', 'the covariates', collect)
    .option('--block-by <column>', 'the label column');
}
