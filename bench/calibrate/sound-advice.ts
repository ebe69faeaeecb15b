// The command line's advice, tried on data that need none.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makePlan, type PlanFlags } from '../../lib/cli/plan.js';
import { blockFlippa, flippa } from '../../lib/index.js';
import { type Advice, advise } from '../../lib/present/advice/advise.js';
import type { CommandOptions } from '../../lib/present/advice/command.js';
import { suggestPreset } from '../../lib/present/advice/preset.js';
import type { BlockOptions } from '../../types/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { describe, type Kind, KIND_HEADER } from './kind.js';
import { drawTable } from './models/model.js';
import { addRow, percentOf, repeat } from './runs.js';
import { SOUND_DATA } from './sound-data.js';

const RUNS = Number(process.env.RUNS ?? 40);

async function runCommand(
  path: string,
  flags: CommandOptions,
): Promise<{ rank: number; advice: Advice; suggested: string }> {
  const { input, method, options, preset } = await makePlan(path, flags as PlanFlags);
  const result = await (method === 'blockFlippa' ? blockFlippa : flippa)(input.matrix, options as BlockOptions);
  return {
    rank: result.rank,
    advice: advise({ ...input, options: flags, preset, result }),
    suggested: suggestPreset(input.matrix),
  };
}

/** Any of these, on sound data under their own preset, is a false alarm. */
const ALARMS = ['PRESET_MISFIT', 'NOT_LOGGED', 'POSSIBLE_TRANSPOSE', 'MISSING_CODE'];

async function tryKind(kind: Kind, seed: number, folder: string) {
  const X = drawTable(kind.model, seed);
  const path = join(folder, `${seed}.csv`);
  writeFileSync(path, [['name', ...X[0].map((_, j) => `v${j}`)], ...X.map((row, i) => [`s${i}`, ...row])].join('\n'));
  const { rank, advice, suggested } = await runCommand(path, { preset: kind.preset, seed });
  const after = advice.options ? (await runCommand(path, advice.options)).rank : rank;
  return {
    suggested,
    isAlarmed: advice.warnings.some(({ code }) => ALARMS.includes(code)),
    isAdvised: advice.options !== undefined,
    isSpoilt: rank === kind.rank && after !== rank,
  };
}

export async function soundAdvice(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'flippa-advice-'));
  const rows: string[][] = [];
  try {
    for (const kind of SOUND_DATA) {
      const runs = await repeat(RUNS, (seed) => tryKind(kind, seed, folder));
      const shares = (['isAlarmed', 'isAdvised', 'isSpoilt'] as const).map((name) =>
        percentOf(runs.map((run) => run[name])).toFixed(0),
      );
      addRow(rows, [
        ...describe(kind),
        [...new Set(runs.map(({ suggested }) => `\`${suggested}\``))].join(', '),
        ...shares,
      ]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return markdownTable([...KIND_HEADER, 'Suggested', 'False alarm', 'Any command', 'Right made wrong'], rows);
}
