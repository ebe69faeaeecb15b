// Usage: node scripts/check-tarball.mjs TARBALL. It checks the tarball's binary for this machine.
import { checksFor, install, runCheck } from './platforms/installed.mjs';
import { main, say } from './setup/shell.mjs';

await main(async () => {
  if (process.argv.length !== 3) throw new Error('Name one tarball, as `npm pack` makes.');
  const folder = install(process.argv[2]);
  const host = { platform: process.platform, command: [process.execPath] };
  for (const check of checksFor(host)) {
    await runCheck(folder, host, check);
    say(`passed: ${check.name}`);
  }
});
