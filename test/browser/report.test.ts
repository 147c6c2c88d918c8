import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { mineShop } from '../support/demo-history.js';

let browser = null;

beforeAll(async () => {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
  if (!executablePath) throw new Error('These tests need `chromium` on PATH. On Debian: apt-get install chromium');
  browser = await chromium.launch({ executablePath });
});
afterAll(() => browser?.close());

/** `problems` gathers errors, policy violations, and requests for anything but the page. */
async function openReport(shop, options = {}) {
  const url = pathToFileURL((await shop.braindump(['report'])).stdout).href;
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const problems = [];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.url().startsWith(url) || problems.push(request.url()));
  await page.goto(url);
  return {
    page,
    url,
    problems,
    shown: (section = 'rules') => page.locator(`#${section} .words:visible`).allTextContents(),
    clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
  };
}

test('search, filters and order narrow the lists', async () => {
  const { page, shown, problems } = await openReport(await mineShop());
  const search = page.getByRole('searchbox');
  expect(await shown()).toHaveLength(8);
  await search.fill('YEN cart');
  expect(await shown()).toEqual([expect.stringContaining('formatMoney')]);
  expect(await page.locator('#rules h2').textContent()).toBe('Rules 1 of 8');
  await search.fill('zebra');
  expect(await page.locator('#rules').getByText('Nothing matches.').isVisible()).toBe(true);
  await search.clear();

  await page.getByLabel('Filter by file').selectOption('src/api/AGENTS.md');
  expect(await shown()).toHaveLength(4);
  await page.getByLabel('Thin evidence').check();
  expect(await shown()).toEqual([expect.stringContaining('parseBody')]);
  await page.getByLabel('Thin evidence').uncheck();
  await page.getByLabel('Filter by file').selectOption('');
  await page.getByLabel('Filter by topic').selectOption('Testing');
  expect(await shown()).toEqual([expect.stringContaining('makeOrder')]);
  await page.getByLabel('Filter by topic').selectOption('');

  const scores = () =>
    page.locator('#rules .entry').evaluateAll((all) => all.map((entry) => Number(entry.dataset.score)));
  const unordered = await scores();
  await page.getByLabel('Order', { exact: true }).selectOption('weakest');
  expect(await scores()).toEqual(unordered.toSorted());
  expect(await scores()).not.toEqual(unordered);
  await page.getByLabel('Order', { exact: true }).selectOption('newest');
  expect((await shown())[0]).toContain('makeOrder');
  expect(problems).toEqual([]);
});

test('the copied lines drop, reword and add rules in the next run', async () => {
  const shop = await mineShop();
  const { page, clipboard } = await openReport(shop);
  const [money, clock] = [shop.rule('formatMoney'), shop.rule('clock.now')];
  const words = 'Ask `clock.now()`, "always" \\ everywhere.';
  expect(await page.getByLabel('Your decisions').isVisible()).toBe(false);
  await page.locator(`#rule-${money.id}`).getByRole('checkbox').check();
  await page.locator(`#rule-${clock.id} summary`).click();
  await page.locator(`#rule-${clock.id}`).getByLabel('Words').fill(words);
  await page.getByRole('checkbox', { name: /^Add: .*readCsv/ }).check();
  await page.getByRole('button', { name: 'Copy all' }).click();

  shop.write('.braindump/rule_overrides.jsonl', await clipboard());
  await shop.run();
  expect(shop.rule('formatMoney')).toBeUndefined();
  expect(shop.rule('clock.now')).toMatchObject({ id: clock.id, text: words });
  expect(shop.rule('readCsv')).toMatchObject({ source_prs: [137] });
  expect(await (await openReport(shop)).shown('near-misses')).toEqual([expect.stringContaining('formatMoney')]);
});

test('a rule can be found, opened and its line copied by keyboard alone', async () => {
  const shop = await mineShop();
  const { id, source_comments } = shop.rule('clock.now');
  const { page, clipboard } = await openReport(shop);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const focused = (selector) => page.locator(selector).evaluate((element) => element === document.activeElement);
  await press('j', 'j', 'j', 'k');
  expect(await focused('#rules .entry:nth-child(2) summary')).toBe(true);
  await press('/');
  await page.keyboard.type('clock.now');
  await press('Enter', 'Enter');
  const entry = page.locator(`#rule-${id}`);
  expect(await entry.getByText('Good catch, changed.').isVisible()).toBe(true);
  expect(
    await entry
      .getByRole('img', { name: /^Asked for from 2025-02-24 to / })
      .locator('circle')
      .count(),
  ).toBe(source_comments.length);
  await press(...source_comments.map(() => 'Tab'), 'Tab', 'Tab', 'Tab', 'Enter');
  expect(await clipboard()).toBe(`{"id":${id},"drop":true}\n`);
});

test('a link to a rule opens it', async () => {
  const shop = await mineShop();
  const { page, url } = await openReport(shop);
  await page.getByRole('searchbox').fill('zebra');
  await page.goto(`${url}#rule-${shop.rule('clock.now').id}`);
  await expect.poll(() => page.getByText('Good catch, changed.').isVisible()).toBe(true);
});

test('review text stays text', async () => {
  const markup = '"></textarea></script><img src=missing.png onerror="document.title=1"><b>&amp;';
  const shop = await mineShop({
    change: (comment) => ({
      ...comment,
      body: comment.body.replace(
        'Good catch, changed.',
        `Done. ${markup} [a](b.html)\n\`\`\`${markup}\n${markup}\n\`\`\``,
      ),
      diff_hunk: comment.diff_hunk.replace('expireCarts()', markup),
    }),
  });
  const rule = shop.rule('clock.now');
  shop.edit('AGENTS.md', (file) => file.replace(rule.text, `Mind ${markup}`));
  shop.edit('.braindump/provenance.json', (file) => file.replace(rule.source_comments[0].url, 'javascript:void(0)'));
  const { page, problems } = await openReport(shop);
  const entry = page.locator(`#rule-${rule.id}`);
  for (const part of ['.words', '.diff', '.remark p', '.remark pre']) {
    expect((await entry.locator(part).allTextContents()).join(), part).toContain(markup);
  }
  expect(await entry.locator('textarea').inputValue()).toBe(`Mind ${markup}`);
  expect(await page.locator('img, b, a:not([href^="https://github.com/"], [href^="#"])').count()).toBe(0);
  expect(problems).toEqual([]);
});

test.each(['light', 'dark'])(
  'in %s, all text has enough contrast and a phone needs no sideways scrolling',
  async (colorScheme) => {
    const { page } = await openReport(await mineShop(), { colorScheme, viewport: { width: 375, height: 800 } });
    const { isDark, lowestContrast, width } = await page.evaluate(() => {
      for (const details of document.querySelectorAll('details')) details.open = true;
      const luminance = (colour) =>
        colour
          .match(/[\d.]+/g)
          .slice(0, 3)
          .map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4)
          .reduce((sum, value, index) => sum + value * [0.2126, 0.7152, 0.0722][index], 0.05);
      const backdrop = (element) => {
        const colour = getComputedStyle(element).backgroundColor;
        return colour === 'rgba(0, 0, 0, 0)' ? backdrop(element.parentElement) : luminance(colour);
      };
      const contrasts = [...document.querySelectorAll('header *, main *')]
        .filter((element) => [...element.childNodes].some((node) => node.nodeValue?.trim()))
        .map((element) => luminance(getComputedStyle(element).color) / backdrop(element))
        .map((ratio) => Math.max(ratio, 1 / ratio));
      return {
        isDark: backdrop(document.body) < 0.5,
        lowestContrast: Math.min(...contrasts),
        width: document.documentElement.scrollWidth,
      };
    });
    expect(isDark).toBe(colorScheme === 'dark');
    expect(lowestContrast).toBeGreaterThan(4.5);
    expect(width).toBeLessThanOrEqual(375);
  },
);

test('without scripts, rules and evidence can still be read', async () => {
  const { page } = await openReport(await mineShop(), { javaScriptEnabled: false });
  await page.locator('summary', { hasText: 'clock.now' }).click();
  expect(await page.getByText('Good catch, changed.').isVisible()).toBe(true);
  expect(await page.getByRole('searchbox').isVisible()).toBe(false);
});
