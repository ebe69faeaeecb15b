// Opens reports in headless Chromium at desktop and phone widths in both themes, checks their layout, and saves screenshots.
// Usage: npx tsx scripts/check-report.ts [FOLDER]. CHROMIUM names the browser if it is not on the PATH.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { flippa } from '../lib/pure.js';
import { report } from '../lib/plot/index.js';
import type { Options } from '../types/index.js';
import type { ReportOptions } from '../types/plot.js';
import { launchChromium } from './support/chromium.js';

const WIDTHS = { desktop: 1200, phone: 360 };
const SMALLEST_TYPE = 10;

let state = 1;
const uniform = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5;

/** Noise, plus one random component for each strength. */
function planted(rows: number, columns: number, strengths: number[]): number[][] {
  const directions = strengths.map(() => Array.from({ length: columns }, uniform));
  return Array.from({ length: rows }, () => {
    const weights = strengths.map((strength) => strength * uniform());
    return Array.from({ length: columns }, (_, j) =>
      weights.reduce((sum, w, k) => sum + w * directions[k][j], uniform()),
    );
  });
}

/** Three smooth components along 900 wavelengths. */
const spectra = (): number[][] =>
  Array.from({ length: 80 }, () => {
    const weights = [8, 4, 2].map((strength) => strength * uniform());
    return Array.from({ length: 900 }, (_, j) =>
      weights.reduce((sum, w, k) => sum + w * Math.sin((j * (k + 1)) / 90), uniform()),
    );
  });

const labels = (rows: number, groups: number): (string | null)[] =>
  Array.from({ length: rows }, (_, i) =>
    i % 50 ? `${i % groups ? 'CD' : '<img src=x> a label much too long for the key '}${i % groups}` : null,
  );

const CASES: Record<string, [number[][], Options, ReportOptions?]> = {
  typical: [planted(200, 80, [2, 1.5, 1.1]), { center: true, quantile: 0.95 }],
  pairwise: [planted(60, 30, [3, 2]), { comparison: 'pairwise' }],
  'rank-0': [planted(200, 80, []), {}],
  'rank-60': [
    planted(
      300,
      200,
      Array.from({ length: 60 }, (_, k) => 6 - k / 15),
    ),
    { deflate: true, trials: 19 },
  ],
  dominant: [planted(200, 80, [650]), {}],
  barely: [planted(200, 80, [3, 2, 0.9, 0.85, 0.8]), { preset: 'table' }],
  'dominant-deflated': [planted(200, 80, [650, 2, 1.5]), { deflate: true }],
  rotated: [
    planted(300, 20, [3, 3, 2, 2]),
    { preset: 'questionnaire' },
    { rotate: 'promax', colorBy: labels(300, 30) },
  ],
  quantity: [planted(200, 80, [2]), { center: true }, { colorBy: planted(1, 200, [])[0], colorTitle: 'age' }],
  spectra: [
    spectra(),
    { center: true, deflate: true, trials: 19 },
    { columnNames: Array.from({ length: 900 }, (_, j) => `${400 + j / 2} nm`) },
  ],
};

/** As text, because it runs in the page and this project has no DOM types. */
const FIND_FAULTS = `(() => {
  const faults = [];
  if (document.documentElement.scrollWidth > innerWidth) faults.push('the page scrolls sideways');
  if ([...document.querySelectorAll('.scroll')].some((table) => table.scrollWidth > table.clientWidth)) faults.push('a table is cut off');
  if (document.querySelector('script, img')) faults.push('a name became an element');
  const brightness = (colour) => colour.match(/\\d+/g).slice(0, 3).reduce((sum, part) => sum + Number(part), 0) / 3;
  const paper = brightness(getComputedStyle(document.body).backgroundColor);
  if (paper < 128 !== matchMedia('(prefers-color-scheme: dark)').matches) faults.push('the theme is ignored');
  const plots = [...document.querySelectorAll('svg')].filter((svg) => svg.getBoundingClientRect().width > 0);
  if (plots.filter((plot) => !plot.closest('.scores, .curves')).length !== 1) faults.push('not one scree plot is visible');
  for (const plot of plots) {
    const frame = plot.getBoundingClientRect();
    const [ground, ink] = ['rect', 'text'].map((name) => brightness(getComputedStyle(plot.querySelector(name)).fill));
    if (ground !== paper || Math.abs(ink - paper) < 150) faults.push('a plot does not follow the theme');
    if ((13 * frame.width) / plot.viewBox.baseVal.width < ${SMALLEST_TYPE}) faults.push('the type is too small');
    const labels = [...plot.querySelectorAll('text')].map((text) => [text.textContent, text.getBoundingClientRect()]);
    labels.forEach(([text, a], k) => {
      if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom) faults.push(text + ' is cut off');
      for (const [other, b] of labels.slice(0, k)) {
        if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) faults.push(text + ' overlaps ' + other);
      }
    });
  }
  return faults;
})()`;

async function checkCase(page: Page, name: string, folder: string): Promise<void> {
  const [data, options, shown] = CASES[name];
  const result = await flippa(data, { ...options, seed: 1, vectors: true });
  const columnNames = data[0].map((_, j) =>
    j % 9 ? `gene_${j}` : `<img src=x> a_name_much_too_long_for_its_column_${j}`,
  );
  await page.setContent(report(result, { title: `${name}.csv`, columnNames, ...shown }));
  for (const [device, width] of Object.entries(WIDTHS)) {
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia({ colorScheme });
      const faults = await page.evaluate<string[]>(FIND_FAULTS);
      await page.screenshot({ path: join(folder, `${name}-${device}-${colorScheme}.png`), fullPage: true });
      console.log(`${name} (rank ${result.rank}), ${device}, ${colorScheme}: ${faults.join('; ') || 'ok'}`);
      if (faults.length > 0) process.exitCode = 1;
    }
  }
}

async function main(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ offline: true });
    for (const name of Object.keys(CASES)) await checkCase(page, name, folder);
  } finally {
    await browser.close();
  }
  console.log(`Screenshots are in ${folder}`);
}

void main(process.argv[2] ?? '.cache/report');
