import { type Browser, chromium as playwright } from 'playwright-core';
import { chromium } from '../../lab/debian.ts';

export async function launchBrowser(): Promise<Browser> {
  return playwright.launch({
    executablePath: await chromium(),
    args: ['--disable-gpu', '--disable-quic', '--font-render-hinting=none'],
  });
}
