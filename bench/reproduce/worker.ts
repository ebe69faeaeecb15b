import { configure } from '../../lib/index.js';
import { measure } from './measure.js';
import type { Run } from './point.js';

configure({ threads: 1 });

// A failure is left unhandled: it prints its stack and ends this process, which the pool reports.
process.on('message', async (run: Run) => process.send?.(await measure(run)));
process.on('disconnect', () => process.exit());
