// The three files are those of PLINK 1.9's "File format reference".
import { type FlipPAError, invalidInput } from '../../core/errors.js';
import { keptColumns, RowDescriptions, someColumns, type Values } from '../table/descriptions.js';
import type { Bytes } from '../bytes/bytes.js';
import { readCompanion } from '../bytes/companion.js';
import { placesOf } from '../reshape.js';
import type { Contents, Context } from '../context.js';
import { checkMemory } from '../bytes/limits.js';
import { FileColumns } from '../table/select.js';
import { convertFirst } from '../bytes/unsupported.js';

const MISSING = -1;

/** The count of A1 for each code of two bits. The first person's are the lowest of their byte. */
const COUNTS = Int8Array.of(2, MISSING, 1, 0);

/** After the two bytes that all of PLINK's binary files start with. */
const [BY_PEOPLE, BY_VARIANTS] = [0, 1];
const HEADER_BYTES = 3;

const FAM_FIELDS = ['FID', 'IID', 'PAT', 'MAT', 'SEX', 'PHENOTYPE'];
const [FID, IID, SEX, PHENOTYPE] = [0, 1, 4, 5];

/** A .bim may leave out the position in centimorgans, and a .fam its last field. */
const FEWEST_FIELDS = 5;

/** Where under half of all calls are two copies of A1, nobody has them at this many variants out of as many. */
const FEWEST_TELLING = 100;

const damaged = (what: string): FlipPAError =>
  invalidInput(`The PLINK files are damaged, cut short or from different sets: ${what}. Copy all three again.`);

function fieldsOf(content: string, line: number): string[] {
  const fields = content.trim().split(/\s+/);
  if (fields.length >= FEWEST_FIELDS) return fields;
  throw damaged(`line ${line} has ${fields.length} fields, not 6`);
}

/** PLINK writes 0 for an unknown parent or sex, and −9 for an unknown phenotype, or 0 if that is case (2) or control (1). */
function famColumn(people: string[][], field: number): Values {
  const cells = people.map((fields) => fields[field]);
  if (field <= IID) return cells;
  if (field < SEX) return cells.map((cell) => (cell === '0' ? null : cell));
  if (field === SEX) return cells.map((cell) => (cell === '1' || cell === '2' ? cell : null));
  const values = Float64Array.from(people, (fields) => Number(fields[PHENOTYPE])).map((x) => (x === -9 ? NaN : x));
  return values.every((x) => [0, 1, 2, NaN].includes(x)) ? values.map((x) => x || NaN) : values;
}

/** plink2 has to be told when the list of variants is packed. */
async function kindOfPgen({ whence: { path, openBeside } }: Bytes): Promise<'pgen' | 'packedPgen'> {
  const packed = await openBeside?.(`${path?.replace(/\.pgen$/i, '')}.pvar.zst`);
  await packed?.close();
  return packed ? 'packedPgen' : 'pgen';
}

/** A PLINK 1 fileset, as people × variants. */
export async function readBed(bytes: Bytes, context: Context): Promise<Contents> {
  const { options } = context;
  const { path, file } = bytes.whence;
  const [first, second, mode] = await bytes.take(HEADER_BYTES);
  if (first !== 0x6c || second !== 0x1b || mode === undefined) throw damaged('the .bed does not start as one does');
  if (mode !== BY_VARIANTS) throw convertFirst(mode === BY_PEOPLE ? 'oldBed' : await kindOfPgen(bytes), path);
  if (path === undefined) throw invalidInput('A PLINK .bed file needs the .bim and .fam beside it. Give its path.');

  const stem = path.replace(/\.bed(\.gz)?$/i, '');
  const people: string[][] = [];
  const ids: string[] = [];
  await readCompanion(bytes, [`${stem}.fam`], context, (content, line) => people.push(fieldsOf(content, line)));
  await readCompanion(bytes, [`${stem}.bim`], context, (content, line) => {
    const fields = fieldsOf(content, line);
    ids.push(fields[1] === '.' ? `${fields[0]}:${fields.at(-3)}` : fields[1]);
  });
  const rows = people.length;
  const variantBytes = Math.ceil(rows / 4);
  const expected = HEADER_BYTES + ids.length * variantBytes;
  const misfit = (found: string): FlipPAError =>
    damaged(`${rows} people and ${ids.length} variants take ${expected} bytes, but the .bed has ${found}`);
  if (file && file.size !== expected) throw misfit(`${file.size}`);
  if (expected === HEADER_BYTES) throw damaged('they list no people or no variants');

  const variants = new FileColumns(ids.length, ids);
  const kept = keptColumns(variants, options);
  const descriptions = new RowDescriptions(new FileColumns(FAM_FIELDS.length, FAM_FIELDS, 'the .fam file'), options);
  const described = await descriptions.read(
    (field) => famColumn(people, field),
    people.map((fields) => fields[IID]),
  );

  const columns = kept?.length ?? ids.length;
  checkMemory(rows * columns, `The matrix, ${rows}×${columns} at a byte a cell,`, options);
  const data = new Int8Array(rows * columns);
  // The unused bits of a variant's last byte are zeros, or with some writers another fixed code. Calls vary.
  const paddings = new Set<number>();
  // Likewise, a person too many in the .fam gets those zeros for calls.
  let lastCalls = 0;
  for (const place of placesOf(ids.length, kept)) {
    const calls = await bytes.take(variantBytes);
    if (calls.length < variantBytes) throw misfit('fewer');
    if (rows % 4 > 0) paddings.add(calls[variantBytes - 1] >> (2 * (rows % 4)));
    lastCalls |= (calls[variantBytes - 1] >> (2 * ((rows - 1) % 4))) & 3;
    if (place < 0) continue;
    for (let i = 0, to = place * rows; i < rows; i++) data[to + i] = COUNTS[(calls[i >> 2] >> (2 * (i & 3))) & 3];
  }
  if ((await bytes.peek(1)).length > 0) throw misfit('more');
  if (paddings.size > 1) throw damaged(`the .bed has calls for more people than the ${rows} in the .fam`);
  const twos = (): number => data.reduce((sum, count) => sum + Number(count === 2), 0);
  if (lastCalls === 0 && ids.length >= FEWEST_TELLING && twos() < data.length / 2) {
    throw damaged(`the .bed has no calls for the last of the ${rows} people in the .fam`);
  }
  return {
    matrix: { data, rows, columns, order: 'column-major', missingValue: MISSING },
    ...described,
    ...someColumns(['PLINK', 'people in rows', 'counts of A1'], variants, kept),
    rowIds: [FID, IID].map((field) => ({ name: FAM_FIELDS[field], values: people.map((fields) => fields[field]) })),
    annotationNames: FAM_FIELDS,
  };
}
