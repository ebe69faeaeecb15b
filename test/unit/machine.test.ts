import { availableParallelism, totalmem } from 'node:os';
import { expect, it } from 'vitest';
import { usableCores, usableMemory } from '../../lib/backends/machine.js';

const files = (contents: Record<string, string>) => (path: string) => contents[path] ?? '';

it('follows the tightest cgroup v2 limit on the way to the root', () => {
  const read = files({
    '/proc/self/cgroup': '0::/pod/box\n',
    '/sys/fs/cgroup/pod/box/cpu.max': 'max 100000\n',
    '/sys/fs/cgroup/pod/cpu.max': '50000 100000\n',
    '/sys/fs/cgroup/pod/box/memory.max': '268435456\n',
    '/sys/fs/cgroup/pod/memory.max': 'max\n',
  });
  expect([usableCores(read), usableMemory(read)]).toEqual([1, 268435456]);
});

it('follows cgroup v1 limits, which a container sees at the root', () => {
  const read = files({
    '/proc/self/cgroup': '5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '100000\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    '/sys/fs/cgroup/memory/memory.limit_in_bytes': '1000000\n',
  });
  expect([usableCores(read), usableMemory(read)]).toEqual([1, 1_000_000]);
});

it.each([
  ['v2', '0::', '/sys/fs/cgroup', 'memory.max'],
  ['v1', '4:memory:', '/sys/fs/cgroup/memory', 'memory.limit_in_bytes'],
])('follows a cgroup %s path with colons in it', (_, prefix, mount, file) => {
  const group = '/system.slice/containerd.service/kubepods-pod1.slice:cri-containerd:abc';
  const read = files({ '/proc/self/cgroup': `${prefix}${group}\n`, [`${mount}${group}/${file}`]: '3000000\n' });
  expect(usableMemory(read)).toBe(3_000_000);
});

it('follows ulimit', () => {
  const limits = 'Max data size    unlimited    unlimited   bytes\nMax address space   2000000   unlimited   bytes\n';
  expect(usableMemory(files({ '/proc/self/limits': limits }))).toBe(2_000_000);
});

it('takes the whole machine where nothing limits it', () => {
  const read = files({
    '/proc/self/cgroup': '3:cpu:/\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1',
    '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000',
  });
  expect([usableCores(read), usableMemory(read)]).toEqual([availableParallelism(), totalmem()]);
});
