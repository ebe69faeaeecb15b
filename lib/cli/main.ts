#!/usr/bin/env node
import { codeOf } from '../io/bytes/file-error.js';
import { reportFailure } from './failure.js';
import { run } from './program.js';

/** What a shell reports for a program ended by SIGPIPE, which Node ignores. */
const CLOSED_PIPE = 141;

process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? CLOSED_PIPE : reportFailure(error)));
// With nowhere to show messages, the result is still worth having.
process.stderr.on('error', () => {});

// SIGINT keeps its default action, which stops the process at once whatever it is computing.
void run(process.argv.slice(2)).then((code) => (process.exitCode = code));
