// npm run check:ranks: findRank against the full methods, over 20,000 mixed calls.
import { markdownTable } from '../scripts/support/markdown.js';
import { runParts } from '../scripts/support/parts.js';
import { compareCall } from './support/mixed-calls.js';

const CALLS = { native: 18_000, pure: 2000 };

async function ranks(): Promise<string> {
  const rows: string[][] = [];
  let next = 0;
  for (const backend of ['native', 'pure'] as const) {
    const end = next + CALLS[backend];
    let [close, differences] = [0, 0];
    const runOn = async (): Promise<void> => {
      while (next < end) {
        const { options, isClose, expected, found } = await compareCall(next++, { backend });
        close += Number(isClose);
        if (String(found) === String(expected)) continue;
        differences++;
        process.exitCode = 1;
        console.error({ options, expected, found });
      }
    };
    await Promise.all([runOn(), runOn(), runOn()]);
    rows.push([backend, ...[CALLS[backend], close, differences].map((count) => count.toLocaleString('en-US'))]);
  }
  return markdownTable(['Backend', 'Calls', 'Within 0.1% of a cutoff', 'Different ranks or rounds'], rows);
}

runParts({ ranks }, () => undefined);
