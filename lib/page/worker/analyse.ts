import type { Blocks, Options, Progress, Result, RotationMethod } from '../../../types/index.js';
import { counted } from '../../core/support/phrases.js';
import { mainFileOf, type Reading } from '../../io/portable.js';
import { report, screePlot } from '../../plot/index.js';
import { drawScores } from '../../plot/scores.js';
import { advise } from '../../present/advice/advise.js';
import { commandFor, type CommandOptions } from '../../present/advice/command.js';
import { profileOf } from '../../present/advice/profile.js';
import { questionnaireCount } from '../../present/questionnaire.js';
import { describePreparation } from '../../present/settings.js';
import { loadingsTable, namesOf, scoresTable, type Table, toDelimited } from '../../present/tables.js';
import { answer, withoutWarnings } from '../../present/words.js';
import { blockFlippa, findRank, flippa, rotate } from '../../pure.js';
import { analysisOptions } from '../choices.js';
import type { Outcome, Task } from '../protocol.js';
import { optionsInWords } from '../settings.js';
import { changesTo, noteOf } from './notes.js';
import { SHOWN_OTHERWISE } from './preview.js';

/** The package's version, which the build fills in. */
declare const VERSION: string;

/** About what a screen of 320 pixels leaves for a plot. */
const PHONE_WIDTH = 300;

/** Without the byte order mark, Excel garbles accented names. */
const csvOf = (table: Table): Blob => new Blob(['\uFEFF', ...toDelimited(table, ',')], { type: 'text/csv' });

/** Another rotation or colouring needs no new trials. */
let last: { key: string; result: Result } | undefined;

async function resultOf(
  { matrix }: Reading,
  options: CommandOptions,
  onProgress: (progress: Progress) => void,
): Promise<Result> {
  const key = JSON.stringify({ ...options, rotate: undefined, colorBy: undefined });
  if (last?.key === key) return last.result;
  const { blockRows, blockColumns, preset, ...others } = analysisOptions(options);
  // The analysis checks every option itself, hence the casts.
  const given = { ...others, preset: preset === 'none' ? undefined : preset, vectors: true, onProgress } as Options;
  const blocks =
    (blockRows ?? blockColumns) === undefined ? undefined : ({ rows: blockRows, columns: blockColumns } as Blocks);
  const result = await (blocks && !given.preset
    ? blockFlippa(matrix, { ...given, blocks })
    : flippa(matrix, { ...given, blocks }));
  last = { key, result };
  return result;
}

function factsOf(result: Result, { matrix }: Reading, log: boolean): string {
  const { rows, columns, settings } = result;
  return [
    `${counted(rows, 'row')} × ${counted(columns, 'column')}`,
    describePreparation(result, { hasMissing: profileOf(matrix).hasMissing, log }),
    counted(settings.trials, 'trial'),
    settings.fast && 'fast mode',
    `seed ${settings.seed}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export async function analyse(
  reading: Reading,
  { files, options, unticked }: Task,
  onProgress: (progress: Progress) => void,
): Promise<Outcome> {
  const result = await resultOf(reading, options, onProgress);
  const preset = options.preset === 'none' ? undefined : (options.preset as Options['preset']);
  const { warnings, misleading, options: advised, condition } = advise({ ...reading, options, preset, result });
  const second = await questionnaireCount({ ...reading, preset, result }, findRank);
  const others = [second ?? [], warnings]
    .flat()
    .filter((own) => !misleading.includes(own) && !SHOWN_OTHERWISE.includes(own.code));
  const [reasons, notes] = [misleading, others].map((list) => list.map((own) => noteOf(own, reading)));

  const file = mainFileOf(files).name;
  const log = Boolean(options.log);
  const names = namesOf(reading);
  const hasVectors = Boolean(result.loadings?.length);
  const method = options.rotate as RotationMethod | undefined;
  const rotation = method && hasVectors ? rotate(result, { method }) : undefined;
  const [colours] = reading.matrix.annotations ?? [];
  const colouring = { colorBy: colours?.values, colorTitle: colours?.name };
  const [wide, narrow] = hasVectors
    ? [480, PHONE_WIDTH].map((width) => drawScores(result, { ...colouring, rotation, width }))
    : [];
  const leftOut = unticked.map((column) => ({ ...column, reason: 'left out' }));
  const html = report(withoutWarnings(result), {
    rowNames: names.rowNames,
    columnNames: names.columnNames,
    title: file,
    notes: notes.map(({ text }) => text),
    advice: { reasons: reasons.map(({ text }) => text), condition },
    ...(hasVectors && { ...colouring, rotate: method }),
    provenance: {
      version: VERSION,
      file,
      log,
      choices: optionsInWords(options),
      columnsSetAside: [...(reading.origin.setAside ?? []), ...leftOut],
    },
  });
  return {
    rank: result.rank,
    verdict: answer(result).join(' '),
    facts: factsOf(result, reading, log),
    misleading: reasons,
    advice: advised && { changes: changesTo(advised, options), condition },
    notes,
    scree: {
      wide: screePlot(result, { width: 700 }),
      narrow: screePlot(result, { width: PHONE_WIDTH, height: 340 }),
      saved: screePlot(result),
    },
    scores: wide && { wide: wide.picture.text, narrow: narrow.picture.text, caption: wide.caption },
    stem: file.replace(/\.\w+(\.gz)?$/i, ''),
    files: {
      report: new Blob([html], { type: 'text/html' }),
      ...(hasVectors && {
        scores: csvOf(scoresTable(result, names, rotation)),
        loadings: csvOf(loadingsTable(result, names, rotation)),
      }),
    },
    // Alone, the matrix of a 10x set would be read with its genes as rows.
    command: commandFor(
      file,
      files.length > 1 && reading.origin.format === '10x' ? { format: '10x', ...options } : options,
    ),
  };
}
