// The Web Worker. It reads and analyses, so that the page itself never freezes.
import type { Look, Reply, Task } from '../protocol.js';
import { analyse } from './analyse.js';
import { OpenFiles } from './files.js';
import { problemOf } from './notes.js';
import { previewOf } from './preview.js';
import type { Reading } from '../../io/portable.js';

const reply = (message: Reply): void => postMessage(message);

/** A worker serves one choice of files. */
let opened: OpenFiles | undefined;

async function look(files: OpenFiles, task: Task): Promise<Look> {
  let found: Look;
  try {
    found = { preview: previewOf(await files.whole(task.options), task) };
  } catch (error) {
    found = { problem: problemOf(error, task.options) };
  }
  return { ...found, sheets: await files.sheets(), fingerprint: files.fingerprint };
}

async function count(files: OpenFiles, task: Task): Promise<Reply> {
  let reading: Reading | undefined;
  try {
    reading = await files.exactly(task.options);
    return { outcome: await analyse(reading, task, (progress) => reply({ progress })) };
  } catch (error) {
    return { problem: problemOf(error, task.options, reading) };
  }
}

onmessage = async ({ data: task }: MessageEvent<Task>) => {
  opened ??= new OpenFiles(task.files, task.fingerprint);
  reply(await (task.kind === 'look' ? look : count)(opened, task));
};
