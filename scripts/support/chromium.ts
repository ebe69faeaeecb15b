import { type Browser, chromium } from 'playwright-core';

/** Headless Chromium: the machine's own, or Debian's, which is unpacked on first use. */
export async function launchChromium(): Promise<Browser> {
  const { findChromium } = await import('../setup/chromium.mjs');
  return chromium.launch({
    ...findChromium(),
    args: ['--disable-gpu', '--disable-quic', '--disable-software-rasterizer'],
  });
}
