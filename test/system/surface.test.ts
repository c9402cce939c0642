import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { cycle } from '../locality/footprint/support.js';
import { loads } from '../support.js';
import { REPOSITORY, run, scratchFolders } from './shell.js';

const folder = scratchFolders()('surface');
const locality = (...args: string[]) =>
  run(folder, process.execPath, join(REPOSITORY, 'dist/cli/main.js'), 'locality', ...args);

/** Loops that go ten times round: they miss 10% of the time in a cache that holds them, and otherwise always. */
const LOOPS = { '<img src=x>': 64, '{a|b} {c}': 128, plain: 256 };

const FACETS = '.turnable path[stroke-linejoin=round][stroke-opacity]';

let browser: Browser;

beforeAll(async () => {
  for (const [name, lines] of Object.entries(LOOPS))
    writeFileSync(join(folder, name), loads(cycle(lines, 10 * lines)));
  await locality('predict', ...Object.keys(LOOPS), '--html', 'predict.html');
  await locality('corun', ...Object.keys(LOOPS), '--caches', '2', '--html', 'corun.html');
  const candidates = (process.env.PATH ?? '').split(delimiter).map((each) => join(each, 'chromium'));
  const executablePath = candidates.find((path) => existsSync(path));
  if (executablePath === undefined) throw new Error('these tests need chromium on PATH');
  browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-3d-apis', '--disable-quic'],
  });
}, 120_000);

afterAll(() => browser?.close());

/** The test fails if the page logs anything, as it would if it broke its own security policy. */
async function open(file, width = 1280) {
  const page = await browser.newPage({ viewport: { width, height: 1000 } });
  const trouble = [];
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.stack));
  onTestFinished(async () => {
    await page.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(pathToFileURL(join(folder, file)).href);
  await page.waitForFunction(() =>
    [...document.querySelectorAll('.chart')].every((chart) => chart.querySelector('svg text')),
  );
  return page;
}

const placeOf = (page, text) =>
  page
    .locator('.turnable text', { hasText: text })
    .first()
    .getAttribute('transform')
    .then(
      async (transform) =>
        `${transform} ${await page.locator('.turnable text', { hasText: text }).first().getAttribute('x')}`,
    );

test.each([
  ['predict.html', 1280],
  ['predict.html', 380],
  ['corun.html', 380],
])('%s fits %i pixels, and names stay text', async (file, width) => {
  const page = await open(file, width);
  expect(await page.locator('main').innerHTML()).not.toMatch(/NaN|Infinity|>undefined</);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  expect(await page.locator('td').allTextContents()).toEqual(expect.arrayContaining(Object.keys(LOOPS)));
  expect(await page.locator('img').count()).toBe(0);
});

test('dragging and the arrow keys turn the surface, and a double click and Home put it back', async () => {
  const page = await open('predict.html');
  const surface = page.locator('.turnable');
  const place = () => placeOf(page, 'data size');
  const first = await place();
  await surface.dragTo(surface, { sourcePosition: { x: 500, y: 300 }, targetPosition: { x: 700, y: 340 } });
  await expect.poll(place).not.toBe(first);
  await surface.dblclick();
  await expect.poll(place).toBe(first);
  await surface.press('ArrowLeft');
  await expect.poll(place).not.toBe(first);
  await surface.press('Home');
  await expect.poll(place).toBe(first);
});

test('pointing shows the sizes there and their miss ratio', async () => {
  const page = await open('predict.html');
  const facets = page.locator(FACETS);
  const seen = [];
  // They are drawn from back to front: first the largest input in the smallest cache, last the reverse.
  for (const facet of [facets.first(), facets.last()]) {
    await facet.hover({ force: true });
    await expect.poll(() => page.locator('.tip').textContent()).not.toBe(seen[0] ?? '');
    seen.push(await page.locator('.tip').textContent());
  }
  expect(seen[0]).toMatch(/^miss ratio: 100.00%data size.* to 4 MiBcache size4 KiB to/);
  expect(seen[1]).toMatch(/^miss ratio: 10.00%data size4 KiB to .*cache size.* to 32 MiB$/);
});

test('the surface exports as SVG with its axes', async () => {
  const page = await open('predict.html');
  const save = page.locator('.card:has(.turnable)').getByText('SVG', { exact: true });
  const [download] = await Promise.all([page.waitForEvent('download'), save.click()]);
  const markup = readFileSync(await download.path(), 'utf8');
  expect(markup.match(/<polygon/g).length).toBe(await page.locator(FACETS).count());
  for (const text of ['data size', 'cache size', '100%']) expect(markup).toContain(`>${text}<`);
});
