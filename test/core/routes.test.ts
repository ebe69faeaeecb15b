import { createRequire } from 'node:module';
import { it } from 'vitest';

// The checks are in a plain script, so that they also run where vitest does not.
const { CASES, check } = createRequire(__filename)('../process/routes.cjs');

it.each(CASES)('%j agrees with plain loops on %d×%d, %j', check);
