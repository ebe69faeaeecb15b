import type { Blocks, Method, Options, Preset, Settings } from '../../types/index.js';
import type { AnnotationColumn } from '../../types/io.js';
import type { Notice } from '../present/advice/advise.js';
import type { Places } from '../present/messages.js';
import { toFlag } from '../present/advice/command.js';
import { FlipPAError } from '../core/errors.js';
import { gainsByFast } from '../core/methods/thinning.js';
import { resolveSettings } from '../core/options/settings.js';
import type { Covariates } from './covariates/indicators.js';
import { readRowFile, type RowFile } from './covariates/row-file.js';
import { withInput } from './failure.js';
import { type BlockFlags, resolveBlockFlags } from './flags/blocks.js';
import { annotationSelection, blameColours, type ColourFlags, findColours, resolveColours } from './flags/colours.js';
import { checkCovariateFlags, covariateFiles, resolveCovariates } from './flags/covariates.js';
import { type Input, loadInput, type ReadingFlags } from './flags/reading.js';
import { type StatisticalFlags, statisticalOptions } from './flags/statistics.js';
import { resolveWeights, type WeightFlags, type Weights } from './flags/weights.js';

export interface PlanFlags extends ReadingFlags, StatisticalFlags, BlockFlags, ColourFlags, WeightFlags {
  method?: Method;
  shard?: unknown;
}

/** A file that was read, and what the flags and the file's format say to do with it. */
export interface Plan {
  input: Input & Places;
  method: Method;
  options: Options & { blocks?: Blocks | undefined };
  preset?: Preset | undefined;
  /** Why a preset that no flag named is in effect. */
  presetReason?: string | undefined;
  covariates?: Covariates | undefined;
  weights?: Weights | undefined;
  colours?: AnnotationColumn | undefined;
  /** The command line's own. */
  warnings: Notice[];
}

/** Stands for a matrix that has not been read. Only --components depends on its true shape. */
const ANY_SHAPE = { rows: 1, columns: 1 };

function faultIn(method: Method | undefined, options: Options): FlipPAError | undefined {
  try {
    resolveSettings(method === 'permpa' ? 'permpa' : 'flippa', { ...options, components: undefined }, ANY_SHAPE);
    return undefined;
  } catch (error) {
    if (error instanceof FlipPAError) return error;
    throw error;
  }
}

/** Mistakes in the flags should not wait for a large file to load. Those that a default preset would mend must. */
export function checkFlags(flags: PlanFlags): void {
  checkCovariateFlags(flags);
  const { preset, method } = flags;
  const candidates =
    preset === undefined ? ([undefined, 'counts', 'genotypes'] as const) : [preset === 'none' ? undefined : preset];
  const faults = candidates.map((own) => faultIn(method, { ...statisticalOptions(flags), preset: own }));
  if (faults[0] && faults.every(Boolean)) throw faults[0];
}

function presetOfFormat({ origin }: Input): { preset: Preset; reason: string } | undefined {
  if (origin.format === 'bed') return { preset: 'genotypes', reason: 'the default for a PLINK file' };
  if (!origin.counts) return undefined;
  return {
    preset: 'counts',
    reason: `the default for counts in ${origin.format === 'h5ad' ? 'an h5ad' : 'a 10x'} file`,
  };
}

/** A flag that was given, and with which the preset cannot work. */
function conflictWith(preset: Preset, flags: PlanFlags): string | undefined {
  if (flags.method !== undefined && flags.method !== 'flippa') return toFlag('method', flags.method);
  const structural = (['blockBy', 'blockRows', 'blockLabels', 'transpose', 'weights', 'errors'] as const).find(
    (name) => flags[name] !== undefined,
  );
  if (structural) return toFlag(structural);
  if (flags.shard && flags.deflate !== false && flags.comparison !== 'pairwise') return '--shard';
  const options = statisticalOptions(flags);
  if (!faultIn('flippa', { ...options, preset })) return undefined;
  const given = Object.entries(options) as [string, string | number | boolean][];
  const culprit = given.find(([name]) => !faultIn('flippa', { ...options, [name]: undefined, preset }));
  return culprit ? toFlag(...culprit) : 'the flags given';
}

function choosePreset(flags: PlanFlags, input: Input): Pick<Plan, 'preset' | 'presetReason' | 'warnings'> {
  if (flags.preset !== undefined) return { preset: flags.preset === 'none' ? undefined : flags.preset, warnings: [] };
  const usual = presetOfFormat(input);
  if (!usual) return { warnings: [] };
  const conflict = conflictWith(usual.preset, flags);
  if (!conflict) return { preset: usual.preset, presetReason: usual.reason, warnings: [] };
  const message = `The ${usual.preset} preset, ${usual.reason}, was skipped because it does not work with ${conflict}. Only the flags given prepare the data.`;
  return { warnings: [{ code: 'PRESET_SKIPPED', message }] };
}

/** Reads the data, and what describes its rows. The small files come first, so that a fault in one shows at once. */
export async function loadDescribed(
  path: string,
  flags: PlanFlags,
): Promise<Pick<Plan, 'input' | 'colours' | 'warnings'> & { covariateColumns: AnnotationColumn[]; file?: RowFile }> {
  const [file] = await Promise.all(covariateFiles(flags).map(readRowFile));
  const source = await findColours(flags, file);
  const input = await loadInput(path, { ...flags, annotationColumns: annotationSelection(flags, source) }).catch(
    (error: unknown) => {
      throw blameColours(error, source);
    },
  );
  const unmatched = input.matrix.rowNames ? [] : [...new Set([file?.path ?? [], source?.file?.path ?? []].flat())];
  const warnings = unmatched.map((own) => ({
    code: 'COVARIATES_IN_ORDER',
    message: `The data's rows have no names, so those of ${JSON.stringify(own)} were taken in order. If a column of the data names them, give it to --row-names.`,
  }));
  return { input, file, warnings, ...(await withInput(input, () => resolveColours(flags, input, source))) };
}

export async function makePlan(path: string, flags: PlanFlags): Promise<Plan> {
  const { input, colours, covariateColumns, file, warnings: unmatched } = await loadDescribed(path, flags);
  const blocks = await resolveBlockFlags(flags, input);
  const covariates = await withInput(input, () => resolveCovariates(flags, input, covariateColumns, file));
  const weights = await withInput(input, () => resolveWeights(flags, input));
  const { warnings, ...choice } = choosePreset(flags, input);
  const { preset } = choice;
  const renamed = {
    ...(flags.errors !== undefined && { weights: 'errors' }),
    ...(flags.blockBy !== undefined && !flags.transpose && { 'blocks.rows': 'blockBy' }),
  };
  const isFitted = weights !== undefined || flags.missing === 'fit';
  return {
    input: { ...input, renamed },
    // Presets and the fit are for flippa, which then takes blocks of columns itself. The library says if the two do not go together.
    method: flags.method ?? (blocks && !preset && !isFitted ? 'blockFlippa' : 'flippa'),
    options: {
      ...statisticalOptions(flags),
      preset,
      blocks,
      covariates: covariates?.matrix,
      ...(weights && { weights: weights.matrix }),
    },
    ...choice,
    covariates,
    weights,
    colours,
    warnings: [...warnings, ...(covariates?.warnings ?? []), ...unmatched, ...(weights?.warnings ?? [])],
  };
}

export const settingsOf = ({ method, options, input }: Plan): Settings =>
  resolveSettings(method, { ...options }, input.matrix);

/** What to say as a run starts, if it will be long and --fast would help. */
export const fastHint = (plan: Plan): string | undefined =>
  plan.method === 'flippa' &&
  (plan.options.solver ?? 'auto') === 'auto' &&
  gainsByFast(settingsOf(plan), plan.input.matrix)
    ? 'This run will be long. --fast makes it much shorter, and changes the rank only for a component within about 0.5% of its cutoff.'
    : undefined;
