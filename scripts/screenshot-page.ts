// npx tsx scripts/screenshot-page.ts: takes the manual's picture of the page again, after `npm run page`.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from './support/chromium.js';

const ROOT = join(__dirname, '..');

async function main(): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ offline: true, viewport: { width: 800, height: 900 } });
    await page.goto(pathToFileURL(join(ROOT, 'dist/flippa.html')).href);
    for (const name of ['Try the example', 'Count the components']) await page.getByRole('button', { name }).click();
    await page.locator('#result').waitFor();
    // From the answer's top down to the scores, which are left out.
    const [answer, scores] = await Promise.all(
      ['#result', '#scores-figure'].map((part) => page.locator(part).boundingBox()),
    );
    const clip = { ...answer!, height: scores!.y - answer!.y };
    await page.screenshot({ path: join(ROOT, 'docs/figures/page.png'), clip });
  } finally {
    await browser.close();
  }
}

void main();
