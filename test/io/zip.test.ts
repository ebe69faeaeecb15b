import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { invalidInput } from '../../lib/core/errors.js';
import { Zip } from '../../lib/io/bytes/zip.js';
import { refusal, zipFile } from './support.js';

const PARTS = { noise: randomBytes(200_000), 'a/zeros': Buffer.alloc(3_000_000), empty: Buffer.alloc(0) };

async function unpack(file: Uint8Array): Promise<Record<string, Buffer>> {
  const zip = await Zip.open(file, invalidInput);
  const parts: Record<string, Buffer> = {};
  for (const entry of zip.entries) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of zip.read(entry)) chunks.push(chunk);
    parts[entry.name] = Buffer.concat(chunks);
  }
  return parts;
}

test.each([{}, { stored: true }, { zip64: true }])('entries come back as they went in: %j', async (form) => {
  const parts = await unpack(zipFile(PARTS, form));
  expect(Object.keys(parts)).toEqual(Object.keys(PARTS));
  for (const [name, content] of Object.entries(PARTS)) expect(parts[name].equals(content)).toBe(true);
});

test.each([true, false])('a changed byte or a lost end is noticed (stored: %s)', async (stored) => {
  const file = zipFile(PARTS, { stored });
  expect(await refusal(unpack(file.subarray(0, -30)))).toContain('cut short');
  file[100_000] ^= 1;
  expect(await refusal(unpack(file))).toMatch(/"noise" (fails its checksum|cannot be unpacked)/);
});
