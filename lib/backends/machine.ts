import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';
import { ASSUMED_MEMORY, ifPermitted } from './permission.js';

/** Reads a kernel file; one that is absent reads as empty. */
export type ReadText = (path: string) => string;

const readText: ReadText = (path) => ifPermitted(() => readFileSync(path, 'utf8')) ?? '';

/** An environment variable; one that may not be read is unset. */
export const environmentVariable = (name: string): string | undefined => ifPermitted(() => process.env[name]);

/** The folders of the process's control group for a controller, and of the groups above it, in both cgroup versions. */
function controlGroups(controller: string, read: ReadText): string[] {
  const folders: string[] = [];
  for (const line of read('/proc/self/cgroup').split('\n')) {
    // The path is the rest of the line: systemd and containerd put colons in it.
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)/.exec(line) ?? [];
    if (!group || (controllers && !controllers.split(',').includes(controller))) continue;
    for (let path = group; ; path = posix.dirname(path)) {
      folders.push(posix.resolve('/sys/fs/cgroup', controllers && controller, `.${path}`));
      if (path === '/') break;
    }
  }
  return folders;
}

/** "max", −1 and absent files all mean no limit. */
const tightest = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** The cores the process may use. Node 20 knows of CPU affinity, but not of a container's quota. */
export function usableCores(read = readText): number {
  const quotas = controlGroups('cpu', read).map((folder) => {
    const text =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.trim().split(/\s+/).map(Number);
    return Math.ceil(quota / period);
  });
  return tightest([ifPermitted(availableParallelism) ?? 1, ...quotas]);
}

/** The bytes the process may use: the least of the machine's, the container's and `ulimit`'s. */
export function usableMemory(read = readText): number {
  const container = controlGroups('memory', read).map((folder) =>
    Number(read(`${folder}/memory.max`) || read(`${folder}/memory.limit_in_bytes`)),
  );
  const ulimits = [...read('/proc/self/limits').matchAll(/^Max (?:address space|data size) +(\d+)/gm)];
  const machine = ifPermitted(totalmem) ?? ASSUMED_MEMORY;
  return tightest([machine, ...container, ...ulimits.map((match) => Number(match[1]))]);
}
