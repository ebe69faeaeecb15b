import { CommanderError } from 'commander';
import { FlipPAError, messageOf } from '../core/errors.js';
import type { Input } from './flags/reading.js';
import { printError, printWarning } from './terminal.js';
import { forCommandLine, type Places } from '../present/messages.js';

const FAILURE = 1;
const MISUSE = 2;

const placesOfErrors = new WeakMap<FlipPAError, Places>();

export function printWarnings(warnings: readonly { message: string }[], places: Places): void {
  for (const warning of warnings) printWarning(forCommandLine(warning, places));
}

/**
 * Runs `work` on a file. An error from it is reported with the file's own lines and names, and after the reader's
 * warnings, since a wrong guess may be its cause.
 */
export async function withInput<T>(input: Input & Places, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    printWarnings(input.matrix.warnings, input);
    if (error instanceof FlipPAError) placesOfErrors.set(error, input);
    throw error;
  }
}

/** Prints an error without its stack, and gives the exit code. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : MISUSE;
  if (!(error instanceof FlipPAError)) {
    printError(messageOf(error));
    return FAILURE;
  }
  printError(forCommandLine(error, placesOfErrors.get(error)));
  return error.code === 'INVALID_OPTION' ? MISUSE : FAILURE;
}
