import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

const FOLDER = join(__dirname, '../../.cache/references');

/**
 * A slow reference whose answers stay on disk, so that the runs on each backend and instruction set do not repeat it.
 * They are filed under the arguments and the text of `source`, the file that holds the reference.
 */
export function remembered<Given extends unknown[], Answer>(source: string, compute: (...given: Given) => Answer) {
  const code = readFileSync(source);
  return (...given: Given): Answer => {
    const path = join(FOLDER, createHash('sha256').update(code).update(serialize(given)).digest('hex'));
    if (existsSync(path)) return deserialize(readFileSync(path));
    const answer = compute(...given);
    mkdirSync(FOLDER, { recursive: true });
    // Another process may read it at any moment.
    writeFileSync(`${path}.${process.pid}`, serialize(answer));
    renameSync(`${path}.${process.pid}`, path);
    return answer;
  };
}
