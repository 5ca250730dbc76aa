import { type Browser, chromium } from 'playwright-core';
import { afterAll, onTestFinished } from 'vitest';
import { needChromium } from './requirements.js';

/** One Chromium for a file's tests. `problems` gathers errors, warnings, and requests outside `home`. */
export function browserPages() {
  let browser: Browser | undefined;
  afterAll(() => browser?.close());
  return async (context, url, home, options = {}) => {
    browser ??= await chromium.launch({ executablePath: needChromium(context) });
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    const problems = [];
    page.on('request', (request) => request.url().startsWith(home) || problems.push(request.url()));
    page.on('console', (message) => problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    await page.goto(url);
    await page.waitForSelector('html.drawn', { timeout: 100_000 });
    return { page, problems };
  };
}
