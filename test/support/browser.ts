import { chromium } from 'playwright-core';
import { findProgram } from './processes';

/** The machine's own Chromium, or the one that CHROMIUM names. Playwright turns its background networking off. */
export function launchBrowser() {
  return chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? findProgram(['chromium', 'chromium-browser', 'google-chrome']),
    args: ['--disable-gpu', '--disable-quic'],
  });
}
