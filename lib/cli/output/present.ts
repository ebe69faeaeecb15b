import type { RankResult, Result } from '../../../types/index.js';
import { backendInfo, rotate } from '../../index.js';
import { profileOf } from '../../present/advice/profile.js';
import { printable } from '../../present/printable.js';
import { describePreparation, describeTest } from '../../present/settings.js';
import { namesOf } from '../../present/tables.js';
import { answer, loadingScale, rankWords, runInstead } from '../../present/words.js';
import { printWarnings } from '../failure.js';
import type { OutputFlags } from '../flags/output.js';
import { factLine, labelled, painterFor, paragraph } from '../terminal.js';
import { forCommandLine } from '../../present/messages.js';
import { screeChart } from './chart.js';
import { toJson } from './json.js';
import { type Outcome, outcomeOf, type Source } from './outcome.js';
import { rotationLines } from './rotation.js';
import { describeRounds, describeRun, droppedRowsLine, inputFacts } from './summary.js';
import type { Target } from './targets.js';

const isFull = (result: Result | RankResult): result is Result => 'singularValues' in result;

/** The command comes first, so that no length of warning pushes it down. It is never wrapped, so that it can be copied. */
function adviceLines({ command, condition }: Outcome, stream: NodeJS.WriteStream): string {
  if (!command) return '';
  const paint = painterFor(stream);
  return `${paint('yellow', condition ? `${runInstead(condition)}:` : `This rank may mislead. ${runInstead()}:`)}\n  ${paint('bold', printable(command))}\n`;
}

function printSummary(outcome: Outcome, targets: Target[]): void {
  const { result, input, misleading, others, rotation, questionnaire } = outcome;
  const { stdout } = process;
  const paint = painterFor(stdout);
  const lines = (list: typeof others): string =>
    list.map((warning) => labelled(stdout, 'Warning:', 'yellow', forCommandLine(warning, input))).join('');
  const steps = describePreparation(result, profileOf(input.matrix));
  const written = ({ kind, path }: Target): string =>
    kind === 'loadings' && isFull(result) ? `${path} (${loadingScale(result, rotation)})` : path;
  const top = [
    `${paint('bold', rankWords(result))}\n`,
    ...(isFull(result) ? answer(result) : []).map((sentence) => paragraph(stdout, sentence)),
    questionnaire && paragraph(stdout, forCommandLine(questionnaire)),
    adviceLines(outcome, stdout),
    lines(misleading),
  ];
  const facts = [
    inputFacts(outcome),
    steps && factLine('Steps', steps),
    droppedRowsLine(outcome),
    factLine('Test', describeTest(result)),
    result.rounds.length > 1 ? factLine('Rounds', describeRounds(result, isFull(result) ? result : undefined)) : '',
    factLine('Ran', describeRun(result, backendInfo())),
    factLine('Seed', `${result.settings.seed}`),
    targets.length > 0 ? factLine('Wrote', targets.map(written).join(', ')) : '',
  ];
  const chart = isFull(result) ? screeChart(result, paint) : '';
  const loadings = isFull(result) && rotation && rotationLines(result, rotation, namesOf(input).columnNames);
  stdout.write([top.join(''), chart, loadings, facts.join(''), lines(others)].filter(Boolean).join('\n'));
}

/** Writes the files that were asked for, then prints the result. */
export async function presentResult(
  result: Result | RankResult,
  source: Source,
  targets: Target[],
  flags: OutputFlags,
): Promise<void> {
  const rotation = flags.rotate && isFull(result) ? rotate(result, { method: flags.rotate }) : undefined;
  const outcome = { ...outcomeOf(result, source, flags), rotation };
  if (targets.length > 0 && isFull(result))
    await (await import('./files.js')).writeOutputs(targets, { ...outcome, result });
  if (!flags.json) return printSummary(outcome, targets);
  printWarnings(outcome.warnings, outcome.input);
  process.stderr.write(adviceLines(outcome, process.stderr));
  process.stdout.write(`${toJson(outcome)}\n`);
}
