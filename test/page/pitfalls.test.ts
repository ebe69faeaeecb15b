// Steps at which a page could give a wrong answer, or lose what the user did.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Locator } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { Random } from '../../lib/simulate/random.js';
import { canGetChromium } from '../../scripts/setup/chromium.mjs';
import { textOf } from '../io/support.js';
import { fixture, namesFor, root, rowsOf, usePage } from './support.js';

const FOLLOW = 'Follow this advice and count again';
const ITEMS = namesFor(20);

/** Answers from 1 to 5 to five questions on each of four traits. With a code, it replaces about one answer in 40. */
function survey(code?: number): number[][] {
  const random = new Random(4, 'noise');
  return Array.from({ length: 200 }, (_, i) => {
    const traits = [0, 1, 2, 3].map(() => random.normal());
    return ITEMS.map((_, j) => {
      const answer = Math.round(3 + 0.8 * traits[Math.floor(j / 5)] + 0.6 * random.normal());
      return code !== undefined && (7 * i + 3 * j) % 41 === 0 ? code : Math.min(5, Math.max(1, answer));
    });
  });
}

const withIds = (rows: number[][]) => textOf([['id', ...ITEMS], ...rows.map((row, i) => [123456789 + i, ...row])]);

const placeOf = async (locator: Locator) => (await locator.boundingBox())!;

describe.skipIf(!canGetChromium())('the page cannot mislead', () => {
  const { visit } = usePage();

  test('an option that advice set is in view, and goes when the kind of data is corrected', async () => {
    const user = await visit();
    await user.choose('survey.csv', textOf([ITEMS, ...survey(99)]));
    await user.kind('Raw counts').check();
    await user.run();
    await user.press(FOLLOW);
    await user.rank();
    expect(await user.text('#reading-in-force')).toContain('Codes for missing: 99');
    expect(await user.text('#analysis-in-force')).toContain('From the advice: Missing cells: count as zero');
    await user.kind('Measurements').check();
    expect(await user.page.locator('#analysis-in-force').isVisible()).toBe(false);
    expect(await user.run()).toBe(4);
    expect(await user.command()).toBe('flippa survey.csv --preset table --seed 1 --missing-values 99');
  });

  test('a file that was edited is asked for again, and keeps its ticks', async () => {
    const user = await visit();
    const text = textOf([ITEMS, ...survey()]);
    await user.choose('edited.csv', text);
    await user.field('q2').uncheck();
    await user.run();
    const sameSize = text.replace(/,3/g, ',4');
    const longer = text + text.slice(text.indexOf('\n') + 1);
    for (const edited of [sameSize, longer]) {
      user.write('edited.csv', edited);
      await user.press('Count the components');
      expect(await user.page.getByRole('alert').innerText()).toMatch(/was changed[^]*Choose it again/);
      await user.field('q3').uncheck();
      await user.field('q3').check();
      await user.idle();
      expect(await user.button('Choose it again').isVisible()).toBe(true);
      if (edited === sameSize) expect(await user.text('#stale')).toContain('The file has changed');
      await user.choose('edited.csv', edited);
    }
    expect(await user.text('#shape')).toBe('400 rows × 19 columns of numbers');
    expect(await user.unticked()).toEqual(['q2']);
  });

  test('a code for missing spares the columns that the message does not name', async () => {
    const user = await visit();
    const rows = survey(99).map((row, i) => [i === 0 ? 99 : 55 + ((i * 37) % 61), ...row]);
    await user.choose('weights.csv', textOf([['weight', ...ITEMS], ...rows]));
    await user.page.getByRole('button', { name: /^Treat 99 as missing/ }).click();
    await user.idle();
    expect((await user.page.locator('#corner tbody td').allInnerTexts()).slice(0, 2)).toEqual(['99', 'missing']);
    await user.run();
    await user.expectCommandToRepeat();
  });

  test('numbers are typed as the user’s country writes them', async () => {
    const user = await visit();
    const rows = rowsOf(30, 6).map((row) => row.map((cell) => `${cell}`.replace('.', ',')));
    rows[0].splice(0, 3, '-99,9', '9', '-99');
    await user.choose('commas.csv', textOf([namesFor(6), ...rows], ';'));
    await user.set('Codes for missing', '-99,9');
    const cells = await user.page.locator('#corner tbody td').allInnerTexts();
    expect(cells.slice(0, 3)).toEqual(['missing', '9', '-99']);
    expect(await user.text('#check')).not.toContain('taken as one code');
    await user.set('Trials', '1.000');
    await user.set('Quantile', '0,95');
    await user.run();
    expect((await user.expectCommandToRepeat()).settings).toMatchObject({ trials: 1000, quantile: 0.95 });
  });

  test('raw counts of six samples are taken for counts and swapped before any count, and noise has rank 0', async () => {
    const random = new Random(5, 'noise');
    const genes = namesFor(2000, 'gene').map((name) => {
      const level = Math.exp(2 + 1.5 * random.normal());
      return [name, ...[0.6, 1, 1.5, 0.8, 2, 1.2].map((depth) => random.poisson(level * depth))];
    });
    const user = await visit();
    await user.choose('counts.csv', textOf([['gene', ...namesFor(6, 'sample')], ...genes]));
    await user.press('Swap rows and columns');
    await user.idle();
    expect(await user.text('#shape')).toBe('6 rows × 2000 columns of numbers');
    expect(await user.text('#presets label:has(:checked)')).toMatch(/^Raw counts suggested/);
    expect(await user.run()).toBe(0);
  });

  test('sheets are in a list, and a column can be unticked behind a cover sheet', async () => {
    const user = await visit();
    await user.choose('lab.xlsx', fixture('io/fixtures/lab.xlsx'));
    expect(await user.field('Sheet').isVisible()).toBe(true);
    expect(await user.field('Sheet').locator('option').allTextContents()).toEqual(['Notes', 'Data & results', 'Gaps']);
    expect(await user.field('Sheet').inputValue()).toBe('Data & results');
    await user.field('weight').uncheck();
    await user.run();
    expect(await user.text('#facts')).toMatch(/^4 rows × 2 columns/);

    await user.set('Sheet', 'Notes');
    expect(await user.page.getByRole('alert').count()).toBe(1);
    await user.set('Sheet', 'Gaps');
    expect(await user.text('#ticked')).toBe('3 of 3 ticked');
    await user.set('Sheet', 'Data & results');
    expect(await user.unticked()).toEqual(['weight']);
  });

  test('ticks outlive other settings, read nothing, and move nothing under the pointer', async () => {
    const user = await visit();
    await user.choose('ids.csv', withIds(survey()));
    expect(await user.text('#read-notes')).toContain('looks like an ID');
    const [worker] = user.page.workers();
    await worker.evaluate(`self.reads = 0;
      for (const name of ['slice', 'stream', 'arrayBuffer']) {
        const own = Blob.prototype[name];
        Blob.prototype[name] = function (...given) { reads++; return own.apply(this, given); };
      }; 0`);
    await user.field('id').hover();
    const before = await placeOf(user.field('id'));
    await user.field('id').uncheck();
    await user.idle();
    expect(await placeOf(user.field('id'))).toEqual(before);
    expect(await user.page.locator('#read-notes').isVisible()).toBe(false);
    expect(await user.text('#presets label:has(:checked)')).toMatch(/^Questionnaire suggested/);
    expect(await worker.evaluate('reads')).toBe(0);

    // The preview and the list above this field give way to an error, and then come back.
    await user.unfold();
    const separator = user.field('Cells are separated by');
    await separator.hover();
    const { y } = await placeOf(separator);
    await user.set('Cells are separated by', 'semicolons');
    await user.set('Cells are separated by', 'commas');
    await user.set('First row', 'column names');
    expect((await placeOf(separator)).y).toBeCloseTo(y, 0);
    expect(await user.unticked()).toEqual(['id']);
    expect(await worker.evaluate('reads')).toBeGreaterThan(0);
  });

  test('advice names no flag, a double click follows it once, and the report lists what it left out', async () => {
    const user = await visit();
    await user.choose('ids.csv', withIds(survey(99)));
    expect(await user.page.locator('#corner tbody td').first().innerText()).toBe('123456789');
    await user.run();
    const report = (await user.download('Save the report')).text.replace(/<style>[^]*?<\/style>/g, '');
    for (const words of [await user.text('main'), report]) {
      expect(words).toContain('Treat 99 as missing');
      expect(words).not.toMatch(/--[a-z]|`/);
    }
    await user.button(FOLLOW).dblclick({ delay: 150 });
    expect(await user.rank()).toBe(4);
    expect(await user.unticked()).toEqual(['id']);
    expect(await user.command()).toMatch(/--seed 1 --missing-values 99 --exclude id$/);
    expect((await user.download('Save the report')).text).toContain('id (left out)');
  });

  test('a slow click on a remedy counts, though it ends the typing in a field', async () => {
    const user = await visit();
    await user.choose('ids.csv', withIds(survey(99)));
    await user.unfold();
    await user.field('Codes for missing').pressSequentially('99');
    await user.button('Leave out id').hover();
    await user.page.mouse.down();
    await user.button('Treat 99 as missing').waitFor({ state: 'hidden' });
    await user.page.mouse.up();
    expect(await user.unticked()).toEqual(['id']);
  });

  test('cancelling a reading takes back the choice that started it', async () => {
    const user = await visit();
    await user.choose('survey.csv', textOf([ITEMS, ...survey()]));
    await user.page.evaluate(`transpose.click(); document.getElementById('cancel').click()`);
    expect(await user.page.locator('#transpose').isChecked()).toBe(false);
    expect(await user.run()).toBe(4);
  });

  test('the command for a 10x set reads it as the page did', async () => {
    const user = await visit();
    const folder = join(root, 'examples/cells');
    await user.chooseAll(Object.fromEntries(readdirSync(folder).map((own) => [own, readFileSync(join(folder, own))])));
    await user.field('Gene2').uncheck();
    await user.run();
    expect(await user.field('Colour the rows by').isVisible()).toBe(false);
    expect(await user.expectCommandToRepeat()).toMatchObject({ rank: 3, rows: 300 });
  });

  test('an answer goes stale at the first keystroke, says so, and cannot be saved', async () => {
    const user = await visit();
    await user.press('Try the example');
    await user.run();
    await user.unfold();
    await user.field('Trials').pressSequentially('5');
    expect(await user.text('#stale')).toContain('This answer is out of date');
    expect(await user.button('Save the report').isDisabled()).toBe(true);
    await user.page.keyboard.press('Backspace');
    expect(await user.button('Save the report').isDisabled()).toBe(false);

    await user.page.keyboard.type('50');
    await user.button('Save the report').click({ force: true });
    const { y } = await placeOf(user.button('Count again'));
    expect(y > 0 && y < user.page.viewportSize()!.height).toBe(true);
    await user.press('Count again');
    await user.rank();
    expect((await user.download('Save the report')).text).toContain('50 trials');
  });

  test('opens h5ad, 10x, Parquet and a PLINK set, and says so when files do not belong together', async () => {
    const user = await visit();
    const format = (name: string) => fixture(`formats/fixtures/${name}`);
    const people = Object.fromEntries(['fam', 'bed', 'bim'].map((end) => [`people.${end}`, format(`people.${end}`)]));
    for (const [files, trait] of [
      [{ 'cells.h5ad': gunzipSync(format('gzip.h5ad.gz')) }, /h5ad|AnnData/],
      [{ 'cells.h5': gunzipSync(format('v3.h5.gz')) }, /10x/],
      [{ 'table.parquet': format('snappy.parquet') }, /Parquet/],
      [{ 'table.parquet': format('zstd.parquet') }, /Parquet/],
      [people, /PLINK/],
    ] as const) {
      await user.chooseAll(files);
      expect(await user.text('#traits')).toMatch(trait);
    }
    expect(await user.text('#presets label:has(:checked)')).toMatch(/^Genotypes suggested/);
    await user.page.locator('#columns input').first().uncheck();
    await user.run();
    await user.expectCommandToRepeat();

    await user.chooseAll({ 'people.bed': people['people.bed'] });
    expect(await user.page.getByRole('alert').innerText()).toMatch(/people\.fam.*all three/);
    await user.chooseAll({ 'people.bim': people['people.bim'] });
    expect(await user.page.getByRole('alert').innerText()).toContain('all three');
    await user.chooseAll({ 'one.csv': '1,2\n3,4\n', 'other.csv': '1,2\n3,4\n' });
    expect(await user.page.getByRole('alert').innerText()).toMatch(/one\.csv.*other\.csv/);
  });
});
