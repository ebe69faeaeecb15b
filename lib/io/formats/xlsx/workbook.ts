import type { ReadWarningCode } from '../../../../types/io.js';
import { describe, FlipPAError, invalidInput, invalidOption } from '../../../core/errors.js';
import { option, type Text, text } from '../../../core/support/message.js';
import type { Bytes } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import type { ReadSettings } from '../../options.js';
import { listSome } from '../../../core/support/phrases.js';
import { NoNumbersError } from '../../table/no-numbers.js';
import { TableReader } from '../../table/reader.js';
import { Archive, damaged } from './archive.js';
import { findWorkbook, readDateStyles, readRelationships, readSharedStrings } from './lookups.js';
import { isTrue, type Lookups, sheetVisitor } from './sheet.js';
import { FormulaWatch, HiddenWatch } from './watch.js';

interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

export async function openWorkbook(
  bytes: Bytes,
  options: ReadSettings,
): Promise<{ archive: Archive; sheets: Sheet[]; lookups: Lookups }> {
  const archive = await Archive.open(await bytes.randomAccess(options), options);
  const workbook = await findWorkbook(archive);
  if (!workbook) {
    throw invalidInput(
      'The file is a zip archive (such as .zip, .ods or .xlsb), not an .xlsx workbook. ' +
        'Unpack it, or save the table as CSV, .xlsx or .npy.',
    );
  }
  const parts = await readRelationships(archive, workbook);
  const sheets: Sheet[] = [];
  const lookups: Lookups = { strings: [], dateStyles: [], epoch: Date.UTC(1899, 11, 30), isCalculated: false };
  await archive.read(workbook, {
    open(element, attributes) {
      const { name = '', state = 'visible', date1904, fullCalcOnLoad } = attributes;
      if (isTrue(date1904)) lookups.epoch = Date.UTC(1904, 0, 1);
      if (element === 'calcPr') lookups.isCalculated = !isTrue(fullCalcOnLoad);
      if (element !== 'sheet') return;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]);
      if (part?.kind === 'worksheet') sheets.push({ name, path: part.path, hidden: state !== 'visible' });
    },
  });
  if (sheets.length === 0) throw damaged('it lists no worksheet');

  for (const { kind, path } of parts.values()) {
    if (!archive.has(path)) continue;
    if (kind === 'styles') lookups.dateStyles = await readDateStyles(archive, path);
    if (kind === 'sharedStrings') lookups.strings = await readSharedStrings(archive, path, options);
  }
  return { archive, sheets, lookups };
}

const namesOf = (sheets: Sheet[]): string =>
  listSome(
    sheets.map(({ name }) => describe(name)),
    10,
  );

function findSheet(sheets: Sheet[], wanted: string | number): Sheet {
  const named =
    typeof wanted === 'string' ? sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) : undefined;
  const sheet = named ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw invalidOption(
    text`${option('sheet')} names ${describe(wanted)}, but the workbook's sheets are ${namesOf(sheets)}. Pick one.`,
  );
}

async function readSheet(
  archive: Archive,
  sheet: Sheet,
  lookups: Lookups,
  { options, warn }: Context,
): Promise<Contents> {
  // Held back, since a sheet without numbers is passed over in silence.
  const warnings: { code: ReadWarningCode; message: Text }[] = [];
  const held: Context = { options, warn: (code, message) => warnings.push({ code, message }) };
  const [formulas, hidden] = [new FormulaWatch(), new HiddenWatch()];
  const table = new TableReader({ traits: [`sheet ${describe(sheet.name)}`], unit: 'row', sparseRows: true }, held);
  await archive.read(
    sheet.path,
    sheetVisitor(lookups, formulas, hidden, (row) => row.line > (options.skip ?? 0) && table.add(row)),
  );
  const contents = table.finish();
  if (!lookups.isCalculated) formulas.check(contents, held);
  hidden.check(contents, held);
  for (const { code, message } of warnings) warn(code, message);
  return { ...contents, sheet: sheet.name };
}

export async function readWorkbook(bytes: Bytes, context: Context): Promise<Contents> {
  const { options } = context;
  const { archive, sheets, lookups } = await openWorkbook(bytes, options);
  if (options.sheet !== undefined) return readSheet(archive, findSheet(sheets, options.sheet), lookups, context);

  const { memoryLimit, unpackLimit } = options;
  const hasNoNumbers = (sheet: Sheet): Promise<boolean> =>
    readSheet(archive, sheet, lookups, { options: { memoryLimit, unpackLimit }, warn: () => {} }).then(
      () => false,
      (error) => error instanceof NoNumbersError,
    );
  const visible = sheets.filter(({ hidden }) => !hidden);
  let explained: NoNumbersError | undefined;
  for (const sheet of visible) {
    try {
      const loaded = await readSheet(archive, sheet, lookups, context);
      const others = namesOf(visible.filter((other) => other !== sheet));
      if (others)
        context.warn(
          'GUESSED_SHEET',
          text`Read the sheet ${describe(sheet.name)}. For another (${others}), set ${option('sheet')}.`,
        );
      return loaded;
    } catch (error) {
      // The columns that the options name are not on a cover sheet.
      const isMisfit = error instanceof FlipPAError && error.code === 'INVALID_OPTION';
      if (isMisfit && (await hasNoNumbers(sheet))) continue;
      if (!(error instanceof NoNumbersError)) throw error;
      if (error.knowsCause) explained ??= error;
    }
  }
  if (explained) throw explained;
  throw invalidInput(
    text`Found no column of numbers in the workbook's visible sheets. Set ${option('sheet')} to one of ${namesOf(sheets)}.`,
  );
}
