// A workbook's parts may have any names. ECMA-376, part 2, says how its relationships lead to them.
import type { Archive } from './archive.js';

export interface Part {
  /** Such as "worksheet". */
  kind: string;
  path: string;
}

const USUAL_WORKBOOK = 'xl/workbook.xml';

const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
const relationshipsOf = (path: string): string => `${folderOf(path)}_rels/${baseName(path)}.rels`;

function resolve(source: string, target: string): string {
  const steps: string[] = [];
  for (const step of (target.startsWith('/') ? target : folderOf(source) + target).split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '' && step !== '.') steps.push(step);
  }
  return steps.join('/');
}

/** The parts that a part refers to, by their IDs. The empty path stands for the whole file. */
export async function readRelationships(archive: Archive, source: string): Promise<Map<string | undefined, Part>> {
  const parts = new Map<string | undefined, Part>();
  await archive.read(relationshipsOf(source), {
    open: (_, { Id, Type = '', Target = '' }) => parts.set(Id, { kind: baseName(Type), path: resolve(source, Target) }),
  });
  return parts;
}

/** The path of the main part, unless the file is another kind of document or in the binary form. */
export async function findWorkbook(archive: Archive): Promise<string | undefined> {
  const parts = archive.has(relationshipsOf('')) ? await readRelationships(archive, '') : [];
  const path = [...parts.values()].find(({ kind }) => kind === 'officeDocument')?.path ?? USUAL_WORKBOOK;
  return archive.has(path) && !/^(?:word|ppt)\/|\.bin$/i.test(path) ? path : undefined;
}
