import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { planted } from '../../lib/simulate/index.js';
import { buildPage } from '../../scripts/setup/page.mjs';
import { launchChromium } from '../../scripts/support/chromium.js';

export const root = resolve(__dirname, '../..');

export const fixture = (path: string) => readFileSync(join(root, 'test', path));
export const namesFor = (count: number, stem = 'q') => Array.from({ length: count }, (_, j) => `${stem}${j + 1}`);

/** Rows with two planted components. */
export function rowsOf(rows: number, columns: number, options = {}): (number | string)[][] {
  const { data } = planted({ rows, columns, strengths: [9, 6], seed: 2, ...options }).matrix;
  return Array.from({ length: rows }, (_, i) =>
    Array.from(data.subarray(i * columns, (i + 1) * columns), (value) => value.toFixed(4)),
  );
}

type Content = string | Uint8Array;

/** The page in a tab, with the steps that a user takes. */
export class Visit {
  constructor(
    readonly page: Page,
    private readonly folder: string,
  ) {}

  button = (name: string) => this.page.getByRole('button', { name, exact: true });
  press = (name: string) => this.button(name).click();
  text = (selector: string) => this.page.locator(selector).innerText();
  idle = () => this.page.locator('#work').waitFor({ state: 'hidden' });
  focused = () => this.page.evaluate('document.activeElement.id');

  field = (label: string) => this.page.getByLabel(label, { exact: true });
  unfold = () => this.page.evaluate("document.querySelectorAll('details').forEach((own) => (own.open = true))");
  kind = (label: string) => this.page.getByRole('radio', { name: new RegExp(`^${label}`) });
  command = async () => (await this.page.locator('#command').textContent())!;
  unticked = () => this.page.locator('#columns :not(:checked) + span').allInnerTexts();
  write = (name: string, content: Content) => writeFileSync(join(this.folder, name), content);

  choose = (name: string, content: Content) => this.chooseAll({ [name]: content });

  async chooseAll(files: Record<string, Content>) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    await this.page.setInputFiles(
      '#file',
      Object.keys(files).map((name) => join(this.folder, name)),
    );
    await this.idle();
  }

  /** Types in a field and presses Enter, or picks from a list. */
  async set(label: string, text: string) {
    await this.unfold();
    const field = this.field(label);
    if (await field.evaluate((own) => own.tagName === 'SELECT')) await field.selectOption({ label: text });
    else await field.fill(text).then(() => field.press('Enter'));
    await this.idle();
  }

  async rank() {
    await this.page.locator('#result:visible #answer:enabled').waitFor();
    await this.idle();
    return Number(await this.text('#rank'));
  }

  async run() {
    await this.press('Count the components');
    return this.rank();
  }

  async download(name: string) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.press(name)]);
    const path = join(this.folder, download.suggestedFilename());
    await download.saveAs(path);
    return { path, name: download.suggestedFilename(), text: readFileSync(path, 'utf8') };
  }

  /** Runs the command that the page shows in a shell, and compares its rank with the page's. */
  async expectCommandToRepeat(more = '') {
    const command = `${await this.command()} --json ${more}`;
    const env = { ...process.env, PATH: join(this.folder, 'bin') + delimiter + process.env.PATH };
    const result = JSON.parse(execFileSync('sh', ['-c', command], { cwd: this.folder, env, stdio: 'pipe' }).toString());
    expect(result.rank).toBe(await this.rank());
    return result;
  }

  async expectCommandToSaveTheSame() {
    const result = await this.expectCommandToRepeat('--scores s.csv --loadings l.csv');
    for (const kind of ['scores', 'loadings']) {
      const own = cellsOf((await this.download(`Save the ${kind}`)).text.replace(/^\uFEFF/, ''));
      const expected = cellsOf(readFileSync(join(this.folder, `${kind[0]}.csv`), 'utf8'));
      // The page and the addon round differently, in single precision.
      const near = (cell: string | number) => (typeof cell === 'number' ? expect.closeTo(cell, 3) : cell);
      expect(own).toEqual(expected.map((row) => row.map(near)));
    }
    return result;
  }
}

const cellsOf = (csv: string) =>
  csv.split('\n').map((line) => line.split(',').map((cell) => (cell && !Number.isNaN(+cell) ? +cell : cell)));

/** Builds the page and starts Chromium. Every test then fails if the page asks the network, or logs an error. */
export function usePage() {
  let browser: Browser;
  let folder: string;
  let url: string;
  let usualTab: Page | undefined;
  const faults: string[] = [];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'flippa-page-'));
    mkdirSync(join(folder, 'bin'));
    symlinkSync(join(root, 'dist/lib/cli/main.js'), join(folder, 'bin/flippa'));
    url = pathToFileURL(await buildPage(join(folder, 'flippa.html'))).href;
    browser = await launchChromium();
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function newTab(options?: BrowserContextOptions) {
    const context = await browser.newContext({ offline: true, viewport: { width: 640, height: 480 }, ...options });
    context.on('request', (request) => {
      if (request.url() !== url && !/^(blob|data):/.test(request.url())) faults.push(request.url());
    });
    context.on('weberror', (fault) => faults.push(fault.error().message));
    context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    return context.newPage();
  }

  /** Visits without options share a tab, since a new one takes as long as most tests. */
  async function visit(options?: BrowserContextOptions) {
    const page = options ? await newTab(options) : (usualTab ??= await newTab());
    await page.goto(url);
    return new Visit(page, folder);
  }
  return { visit, takeFaults: () => faults.splice(0) };
}
