import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, test } from 'vitest';
import { exampleFile } from '../../lib/page/example.js';
import { formatValue } from '../../lib/present/words.js';
import { planted } from '../../lib/simulate/index.js';
import { canGetChromium } from '../../scripts/setup/chromium.mjs';
import { npyFile, textOf } from '../io/support.js';
import { fixture, namesFor, rowsOf, usePage } from './support.js';

describe.skipIf(!canGetChromium())('the page, in Chromium', () => {
  const { visit, takeFaults } = usePage();

  test("finds the example's three traits, and its command gives the same values", async () => {
    const user = await visit();
    await user.press('Try the example');
    await user.idle();
    expect(await user.text('#shape')).toBe('300 rows × 15 columns of numbers');
    expect(await user.text('#set-aside')).toBe('Set aside: person (row names), site (text).');
    expect(await user.text('#presets label:has(:checked)')).toMatch(/^Questionnaire suggested/);
    await user.page.getByRole('checkbox', { name: 'mood2' }).uncheck();
    expect(await user.run()).toBe(3);
    expect(await user.page.locator('#advice').isVisible()).toBe(false);
    expect(await user.page.locator('svg:visible circle').count()).toBeGreaterThanOrEqual(10);
    expect(await user.command()).toBe('flippa simulated-survey.csv --preset questionnaire --seed 1 --exclude mood2');

    await user.download('Save the example');
    const { columns, singularValues, cutoffs } = await user.expectCommandToRepeat();
    expect(columns).toBe(14);
    const report = await user.download('Save the report');
    expect(report.name).toBe('simulated-survey-report.html');
    const eigenvalue = (value: number) => `<td>${formatValue(value ** 2 / 299)}</td>`;
    for (const k of [0, 1, 2, 3]) expect(report.text).toContain(eigenvalue(singularValues[k]) + eigenvalue(cutoffs[k]));
    expect((await user.download('Save the plot as SVG')).text).toMatch(/<svg[^]*3 components rise/);
    const png = readFileSync((await user.download('Save the plot as PNG')).path);
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(['PNG', 1920, 1200]);
    // A blank picture of this size packs into less.
    expect(png.length).toBeGreaterThan(60_000);
  });

  test('reads a dropped workbook and an SPSS file, and says what is wrong with damaged ones', async () => {
    const user = await visit();
    const workbook = fixture('io/fixtures/lab.xlsx');
    const sav = fixture('formats/fixtures/zlib.zsav');
    const dataTransfer = await user.page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], 'lab.xlsx'));
        return transfer;
      },
      [...workbook],
    );
    await user.page.dispatchEvent('h1', 'drop', { dataTransfer });
    await user.idle();
    expect(await user.text('#corner')).toMatch(/height\s+weight\s+count\s+Ann/);

    for (const [name, content, words] of [
      ['cut.xlsx', workbook.subarray(0, 900), /damaged/],
      ['cut.sav', sav.subarray(0, 400), /damaged|cut short/],
      ['empty.csv', '', /The file is empty/],
    ] as const) {
      await user.choose(name, content);
      expect(await user.page.getByRole('alert').innerText()).toMatch(words);
      expect(await user.page.locator('#preview:visible, #run:visible, #columns:visible').count()).toBe(0);
    }
    await user.choose('whole.zsav', sav);
    expect(await user.text('#traits')).toContain('SPSS');
    expect(await user.page.getByRole('alert').count()).toBe(0);
  });

  test('offers the remedy for a bad cell, and follows the advice on an ID and a code for missing', async () => {
    const [header, ...people] = (await exampleFile().text())
      .trim()
      .split('\n')
      .map((line) => line.split(',').slice(2));
    for (const i of [3, 40, 77, 120, 200]) people[i][i % 7] = people[i][8] = '-99';
    people[9][14] = '4x';
    const user = await visit();
    await user.choose('my survey.csv', textOf([['id', ...header], ...people.map((row, i) => [1000 + i, ...row])]));
    expect(await user.text('#read-problem')).toMatch(/"4x" at line 11, column 16 \("energy5"\).*“Codes for missing”/);
    await user.press('Leave out energy5');
    await user.run();
    expect(await user.text('#advice')).toMatch(/Treat -99 as missing/);
    await user.press('Follow this advice and count again');
    expect(await user.rank()).toBe(3);
    expect(await user.page.locator('#advice').isVisible()).toBe(false);
    expect(await user.page.getByLabel('Codes for missing').inputValue()).toBe('-99');
    expect(await user.text('#facts')).toContain('missing values set to their column’s mean');
    expect((await user.expectCommandToRepeat()).columns).toBe(14);
  });

  test('repeats a run in which the advice replaced the preset with blocks', async () => {
    const rows = rowsOf(600, 30, { strengths: [] });
    const signal = rowsOf(600, 30, { strengths: [40], seed: 3 });
    for (let i = 1; i < rows.length; i++) rows[i] = rows[i].map((value, j) => +value + 0.8 * +rows[i - 1][j]);
    const user = await visit();
    await user.choose('series.csv', textOf(rows.map((row, i) => row.map((value, j) => +value + +signal[i][j] / 2))));
    await user.run();
    expect(await user.text('#advice')).toMatch(/Use blocks of \d+ rows[^]*only if the rows are a series/);
    await user.press('Follow this advice and count again');
    expect(await user.rank()).toBe(1);
    expect(await user.text('#analysis-in-force')).toMatch(/^From the advice: centring, .*blocks of \d+ rows/);
    expect((await user.expectCommandToRepeat()).method).toBe('blockFlippa');
    await user.press('Remove');
    expect(await user.run()).toBeGreaterThan(1);
  });

  test('shows markup in names as text, and keeps formulas out of the downloads', async () => {
    const names = ['<img src=x onerror=alert(1)>', '</script><b>bold</b>', "it's $(echo) & <i>", '=1+1'];
    const user = await visit();
    const rows = rowsOf(60, 12).map((row, i) => [`<u>${i}</u>`, 'text', ...row]);
    await user.choose("<b>a&b's.csv", textOf([['name', '<s>group</s>', ...names, ...namesFor(8)], ...rows]));
    expect((await user.page.locator('#columns label').allInnerTexts()).slice(0, 4)).toEqual(names);
    expect(await user.text('#set-aside')).toContain('<s>group</s> (text)');
    await user.page.getByLabel(names[2]).uncheck();
    expect(await user.run()).toBe(2);
    expect(await user.page.locator('main :is(img, b, i, u, s, script)').count()).toBe(0);
    await user.expectCommandToSaveTheSame();
    expect((await user.download('Save the loadings')).text).toContain("\n'=1+1,");
    expect((await user.download('Save the report')).text).not.toMatch(/<(img|b|i|u|s|\/script)[ >]/);
  });

  test('unticks among thousands of columns, and swaps rows and columns', async () => {
    const user = await visit();
    const header = [...namesFor(2900, 'probe'), ...namesFor(100, 'v')];
    await user.choose('wide.csv', textOf([header, ...rowsOf(20, 3000, { strengths: [90, 60] })]));
    expect(await user.text('#presets label:has(:checked)')).toMatch(/^Log intensities suggested/);
    expect(await user.page.locator('#columns input').count()).toBe(48);
    await user.press('Previous');
    await user.page.getByLabel('v100').uncheck();
    await user.page.getByLabel('Find columns').fill('PROBE');
    await user.press('Untick the 2900 found');
    await user.page.getByLabel('Swap rows and columns').check();
    expect(await user.run()).toBe(2);
    expect(await user.text('#ticked')).toBe('99 of 3000 ticked');
    expect(await user.command()).toMatch(/--transpose --exclude 1-2900,v100$/);
    expect(await user.expectCommandToRepeat()).toMatchObject({ rows: 99, columns: 20 });

    await user.page.getByLabel('Find columns').fill('');
    await user.press('Untick all');
    await user.press('Count the components');
    expect(await user.page.getByRole('alert').innerText()).toContain('No column is ticked');
  });

  test('saves a chosen number of rotated components, and colours the rows', async () => {
    const user = await visit();
    await user.press('Try the example');
    await user.set('Components to save', '4');
    await user.set('Rotation', 'promax (correlated)');
    await user.set('Colour the rows by', 'site');
    expect(await user.run()).toBe(3);
    expect(await user.command()).toMatch(/--components 4 --rotate promax --color-by site$/);
    expect(await user.page.locator('#scores-wide').textContent()).toMatch(/North[^]*South/);
    expect((await user.download('Save the report')).text).toMatch(/promax[^]*North|North[^]*promax/);
    await user.download('Save the example');
    expect((await user.expectCommandToSaveTheSame()).loadings).toHaveLength(4);
  });

  test('uses fast mode for a large table, says so, and lets it be turned off', async () => {
    const user = await visit();
    const { data } = planted({ rows: 10_000, columns: 100, strengths: [9, 6], seed: 2 }).matrix;
    const header = "'descr': '<f8', 'fortran_order': False, 'shape': (10000, 100)";
    await user.choose('large.npy', npyFile(header, new Uint8Array(data.buffer)));
    expect(await user.text('#analysis-in-force')).toContain('Fast mode is on');
    await user.set('Trials', '10');
    expect(await user.run()).toBe(2);
    expect(await user.text('#facts')).toContain('fast mode');
    expect(await user.command()).toContain('--fast');
    await user.press('Turn it off');
    expect(await user.text('#analysis-in-force')).toContain('Fast mode: off');
    expect(await user.page.locator('#stale .box').isVisible()).toBe(true);
  });

  test('shows progress, ends the worker on Cancel, and runs again', async () => {
    const user = await visit();
    await user.choose('slow.csv', textOf(rowsOf(200, 60)));
    await user.page.getByText('More options').click();
    const trials = user.page.getByLabel('Trials', { exact: true });
    await trials.fill('many');
    await user.press('Count the components');
    expect(await user.page.getByRole('alert').innerText()).toMatch(/“Trials” must be/);

    await trials.fill('1000000');
    await user.press('Count the components');
    await user.page.getByText(/[1-9]\d* of 1000000 trials/).waitFor();
    const [worker] = user.page.workers();
    await Promise.all([worker.waitForEvent('close'), user.page.keyboard.press('Enter')]);
    expect(await user.text('#cancelled')).toBe('Cancelled.');
    expect(await user.focused()).toBe('run');
    expect(await user.page.locator('#result:visible, #work:visible').count()).toBe(0);

    await trials.fill('20');
    expect(await user.run()).toBe(2);
    expect(await user.text('#facts')).toContain('20 trials');
  });

  test('works by keyboard alone, at the width of a phone, in the dark', async () => {
    const user = await visit({ viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    const { page } = user;
    const keys = async (...names: string[]) => {
      for (const name of names) await page.keyboard.press(name);
    };
    const tabTo = async (selector: string) => {
      for (let stops = 0; (await page.locator(`${selector}:focus`).count()) === 0; stops++) {
        expect(stops).toBeLessThan(10);
        await keys('Tab');
      }
    };
    const chooser = page.waitForEvent('filechooser');
    await tabTo('#choose');
    await Promise.all([chooser, keys('Enter')]);
    await keys('Tab', 'Enter');
    await page.locator('#check:focus').waitFor();
    await tabTo('#columns input');
    await keys('ArrowDown', 'Space');
    await user.idle();
    await keys('ArrowDown', 'Space');
    await tabTo('#run');
    await keys('Enter');
    expect(await user.rank()).toBe(3);
    expect(await user.focused()).toBe('result');
    expect(await user.command()).toContain('--exclude sleep2,sleep3');
    await tabTo('#downloads button');
    await Promise.all([page.waitForEvent('download'), keys('Enter')]);
    await tabTo('#result summary');
    await keys('Enter');
    await tabTo('#copy');
    await keys('Enter');
    await page.getByText(/^Copied|is selected/).waitFor();

    await user.unfold();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(320);
    const paint = (selector: string, property: string) =>
      page.evaluate(`getComputedStyle(document.querySelector('${selector}')).${property}`);
    expect(await paint('#result', 'backgroundColor')).toBe('rgb(22, 24, 27)');
    expect(await paint('#scree-narrow rect', 'fill')).toBe('rgb(22, 24, 27)');
    expect(await page.locator('#scree-narrow').isVisible()).toBe(true);
  });

  test('is forbidden to make a request, as is its worker, but runs the WebAssembly kernels', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(`${++requests}`));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    try {
      const user = await visit({ offline: false });
      await user.press('Try the example');
      await user.idle();
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
      const request = `fetch('${url}', { mode: 'no-cors' }).then(() => 'sent', () => 'refused')`;
      const [worker] = user.page.workers();
      expect([await user.page.evaluate(request), await worker.evaluate(request)]).toEqual(['refused', 'refused']);
      expect(requests).toBe(0);
      await worker.evaluate(`self.instances = 0;
        WebAssembly.Instance = class extends WebAssembly.Instance {
          constructor(...given) { super(...given); instances++; }
        }; 0`);
      expect(await user.run()).toBe(3);
      expect(await worker.evaluate('instances')).toBeGreaterThan(0);
      expect(takeFaults().join()).toContain('Content Security Policy');
    } finally {
      server.close();
    }
  });
});
