import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scenariosFor } from './scenario-list.cjs';

it.each(scenariosFor(process.platform))('$name', ({ name, status, wrapper }) => {
  const [command, ...args] = [...wrapper, process.execPath, '--expose-gc', join(__dirname, 'scenarios.cjs'), name];
  expect(spawnSync(command, args, { encoding: 'utf8', timeout: 100_000 })).toMatchObject({ status, stderr: '' });
});
