import { randomBytes } from 'node:crypto';
import { renameSync, rmSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError } from '../../io/bytes/file-error.js';
import type { Target } from './targets.js';

export type Content = string | Iterable<string | Uint8Array>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

async function writeDraft(path: string, content: Content, mode?: number): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Writes a draft beside each target, and renames the drafts once all are whole. */
export async function writeWhole(targets: readonly Target[], contentOf: (target: Target) => Content): Promise<void> {
  const drafts = new Map<Target, string>();
  const cleanUp = (): void => {
    for (const signal of SIGNALS) process.off(signal, stop);
    for (const draft of drafts.values()) rmSync(draft, { force: true });
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    for (const target of targets) {
      const { path, destination, existing } = target;
      const content = contentOf(target);
      // A pipe or a device cannot be replaced, only written to.
      const isDevice = existing && !existing.isFile();
      const draft = join(dirname(destination), `.flippa-${randomBytes(6).toString('hex')}.tmp`);
      if (!isDevice) drafts.set(target, draft);
      await (isDevice ? writeFile(destination, content) : writeDraft(draft, content, existing?.mode)).catch((error) => {
        throw fileError('write', path, error);
      });
    }
    for (const [{ destination }, draft] of drafts) renameSync(draft, destination);
  } finally {
    cleanUp();
  }
}
