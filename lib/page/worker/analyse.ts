import type { Missing, Progress, Result } from '../../../types/index.js';
import { advise } from '../../present/advice/advise.js';
import { commandFor } from '../../present/advice/command.js';
import { profileOf } from '../../present/advice/profile.js';
import { loadingsTable, namesOf, scoresTable, type Table, toDelimited } from '../../present/tables.js';
import { counted } from '../../io/phrases.js';
import type { Reading } from '../../io/portable.js';
import { report, screePlot } from '../../plot/index.js';
import { clearVerdict, verdict } from '../../present/words.js';
import { blockFlippa, flippa } from '../../pure.js';
import type { Outcome, Task } from '../protocol.js';
import { noteOf, withFlags } from './notes.js';
import { analysisOptions } from './options.js';

/** The package's version, which the build fills in. */
declare const VERSION: string;

/** Without the byte order mark, Excel garbles accented names. */
const csvOf = (table: Table): Blob => new Blob(['\uFEFF', ...toDelimited(table, ',')], { type: 'text/csv' });

const FILLINGS: Partial<Record<Missing, string>> = {
  mean: 'missing cells filled with their column’s mean',
  zero: 'missing cells counted as zero',
};

function factsOf({ rank, rows, columns, droppedRows, droppedColumns, settings }: Result, { matrix }: Reading): string {
  return [
    `Rank ${rank}`,
    `${counted(rows, 'row')} × ${counted(columns, 'column')}`,
    droppedRows.length > 0 && `${counted(droppedRows.length, 'empty or incomplete row')} left out`,
    droppedColumns.length > 0 && `${counted(droppedColumns.length, 'nearly empty column')} left out`,
    profileOf(matrix).hasMissing && FILLINGS[settings.missing],
    counted(settings.trials, 'trial'),
    `seed ${settings.seed}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export async function analyse(
  reading: Reading,
  { file, options }: Task,
  onProgress: (progress: Progress) => void,
): Promise<Outcome> {
  const given = { ...analysisOptions(options), vectors: true, onProgress };
  const { blocks, preset } = given;
  const result = await (blocks && !preset
    ? blockFlippa(reading.matrix, { ...given, blocks })
    : flippa(reading.matrix, given));

  const { warnings, misleading, options: advised, condition } = advise({ ...reading, options, preset, result });
  const others = warnings.filter((own) => !misleading.includes(own) && own.code !== 'COLUMNS_SET_ASIDE');
  const command = commandFor(file.name, { ...options, seed: result.settings.seed });
  const names = namesOf(reading);
  const html = report(
    { ...result, warnings: [] },
    {
      rowNames: names.rowNames,
      columnNames: names.columnNames,
      title: file.name,
      notes: others.map((own) => withFlags(own, reading)),
      advice: {
        reasons: misleading.map((own) => withFlags(own, reading)),
        command: advised && commandFor(file.name, advised),
        condition,
      },
      provenance: { version: VERSION, file: file.name, command, columnsSetAside: reading.origin.setAside },
    },
  );
  return {
    rank: result.rank,
    verdict: [verdict(result), clearVerdict(result)].filter(Boolean).join(' '),
    facts: factsOf(result, reading),
    misleading: misleading.map((own) => noteOf(own, reading)),
    advised,
    condition,
    // The preview shows the reader's warnings already.
    notes: others
      .filter((own) => !reading.matrix.warnings.some((read) => read === own))
      .map((own) => noteOf(own, reading)),
    plots: { wide: screePlot(result, { width: 700 }), narrow: screePlot(result, { width: 330, height: 360 }) },
    downloads: {
      report: new Blob([html], { type: 'text/html' }),
      plot: new Blob([screePlot(result)], { type: 'image/svg+xml' }),
      ...(result.rank > 0 && {
        scores: csvOf(scoresTable(result, names)),
        loadings: csvOf(loadingsTable(result, names)),
      }),
    },
    command,
  };
}
