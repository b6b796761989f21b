// @slow: it drives a browser.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { runCli } from '../../support/cli.js';
import { project } from '../../support/project.js';
import { graphOf, largeConfig, manyFiles, MARKUP, MODULES, SHOP } from './configs.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((dir) => join(dir, 'chromium'))
  .find((file) => existsSync(file));

// Playwright adds --no-sandbox itself.
const args = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const box = (page, id) => page.locator(`.service[data-id="${id}"] rect`);
const texts = (page, selector) => page.locator(selector).allTextContents();
const litIds = (page) =>
  page.locator('.service:not(.dimmed)').evaluateAll((all) => all.map((one) => one.dataset.id));

/** Where the boxes are on the screen, once it is checked that all are in view and that no two overlap. */
async function tidyBoxes(page) {
  const canvas = await page.locator('#canvas').evaluate((one) => one.getBoundingClientRect().toJSON());
  const boxes = await page
    .locator('.service rect')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(boxes.filter((one) => !overlap(one, canvas))).toEqual([]);
  expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  return boxes;
}

async function showsDetailsOnClick(page) {
  expect(await tidyBoxes(page)).toHaveLength(9);
  const fills = [];
  for (const id of ['db', 'users', 'handler', 'requestId'])
    fills.push(
      await box(page, id).evaluate((one) => one.ownerDocument.defaultView.getComputedStyle(one).fill),
    );
  expect(fills[0]).toBe(fills[1]);
  expect(new Set(fills).size).toBe(3);

  await page.locator('.service[data-id="users"]').click();
  expect(await texts(page, '#details dd')).toEqual(['./app.js#Users', 'singleton', 'services.yaml:12']);
  expect(await texts(page, '#needs li')).toEqual(['migrationsdependsOn', 'db', 'cache']);
  expect(await texts(page, '#needed-by li')).toEqual(['handler', 'people']);
  await page.locator('#needs').getByRole('button', { name: 'db' }).click();
  expect(await texts(page, '#details h2')).toEqual(['db']);
  expect(await litIds(page)).toEqual(['db', 'migrations', 'users']);
}

async function zoomsAndPans(page) {
  const fitted = await box(page, 'db').boundingBox();
  await page.getByRole('button', { name: 'Zoom in' }).click();
  const zoomed = await box(page, 'db').boundingBox();
  expect(zoomed.width).toBeGreaterThan(fitted.width * 1.2);

  await page.mouse.move(400, 100);
  await page.mouse.down();
  await page.mouse.move(450, 130);
  await page.mouse.up();
  expect((await box(page, 'db').boundingBox()).x).toBeCloseTo(zoomed.x + 50, 0);
  expect(await texts(page, '#details h2')).toEqual(['db']);

  await page.mouse.wheel(0, 200);
  await expect
    .poll(async () => (await box(page, 'db').boundingBox()).width, { timeout: 30_000 })
    .toBeLessThan(zoomed.width);
  await page.getByRole('button', { name: 'Fit' }).click();
  expect((await box(page, 'db').boundingBox()).x).toBeCloseTo(fitted.x, 0);
}

async function searches(page) {
  await page.keyboard.press('/');
  await page.keyboard.type('REDIS');
  expect(await texts(page, '#services li:visible')).toEqual(['cache']);
  expect(await litIds(page)).toEqual(['cache']);
  await page.keyboard.press('Enter');
  expect(await texts(page, '#details h2')).toEqual(['cache']);
  await page.keyboard.type(' nothing');
  expect(await page.getByText('No service matches').isVisible()).toBe(true);
  await page.keyboard.press('Escape');
  expect(await litIds(page)).toHaveLength(9);
}

async function staysUsableWhenLarge(page) {
  const boxes = await tidyBoxes(page);
  expect(boxes).toHaveLength(300);
  expect(boxes[0].height).toBeGreaterThan(16);
  await page.getByRole('searchbox').fill('m20.command');
  await page.keyboard.press('Enter');
  expect((await box(page, 'm20.command').boundingBox()).height).toBeGreaterThan(30);
  await page.getByRole('button', { name: 'Focus' }).click();
  expect(await texts(page, '#count')).toEqual(['12 of 300 services']);
  expect(await tidyBoxes(page)).toHaveLength(12);
  await page.getByRole('button', { name: 'Show all' }).click();
  expect(await tidyBoxes(page)).toHaveLength(300);
}

async function foldsFolders(page) {
  const boxes = await tidyBoxes(page);
  expect(boxes).toHaveLength(7);
  expect(boxes[0].height).toBeGreaterThan(30);
  expect(await texts(page, '#count')).toEqual(['474 services']);
  await page.locator('.folded', { hasText: 'ldp/' }).click();
  expect(await page.locator('.folded').count()).toBe(11);
  await page.locator('.heading', { hasText: 'ldp/' }).dispatchEvent('click');
  expect(await page.locator('.folded').count()).toBe(7);

  await page.getByRole('searchbox').fill('ldp-routing-240');
  expect(await litIds(page)).toEqual(['folder config/ldp']);
  await page.keyboard.press('Enter');
  expect((await box(page, 'ldp-routing-240').boundingBox()).height).toBeGreaterThan(24);
  expect(await texts(page, '.selected .caption')).toEqual(['Array + 2 inline']);
  await page.getByRole('button', { name: 'Open all' }).click();
  expect(await tidyBoxes(page)).toHaveLength(474);
}

async function showsModules(page) {
  expect(await texts(page, '.heading text')).toEqual(['− platform', '− billing']);
  await page.locator('.service.private').click();
  expect(await texts(page, '#details dd')).toContain('billing (private)');
  await page.getByLabel('Inline services').uncheck();
  expect(await tidyBoxes(page)).toHaveLength(4);
  await page.getByRole('button', { name: 'Fold all' }).click();
  expect(await texts(page, '.folded .caption')).toEqual(['1 service, 1 public', '2 services, 1 public']);
}

async function keepsTextAsText(page) {
  await page.locator('.service[data-id="constructor"]').click();
  expect(await texts(page, '#details p')).toEqual([MARKUP]);
  expect(await texts(page, '#needs li')).toContain(`constructor.value.${MARKUP}`);
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.title()).toBe('Services');
}

const AWKWARD = JSON.stringify({
  services: {
    constructor: {
      value: {
        [MARKUP]: { $inline: { target: './app.js#A' } },
        self: { $lazy: 'constructor' },
        up: { $lazy: 'toString' },
      },
      description: MARKUP,
    },
    toString: { value: ['@constructor', { $lazy: 'constructor' }], dependsOn: ['constructor'] },
  },
});

// One test, so that one browser starts, and a machine without one sees one message.
it('gives an offline page that can be explored in a browser', { timeout: 300_000 }, async (context) => {
  if (!executablePath) context.skip('This test needs "chromium" on the PATH');
  const browser = await chromium.launch({ executablePath, args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, offline: true });
  page.setDefaultTimeout(90_000);
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  page.on('request', (request) => request.isNavigationRequest() || problems.push(request.url()));
  const open = async (config) => {
    const { path } = project({ 'graph.html': await graphOf(config, ['--format', 'html']) });
    await page.goto(pathToFileURL(path('graph.html')).href);
  };

  await open(SHOP);
  await showsDetailsOnClick(page);
  await zoomsAndPans(page);
  await searches(page);
  await open(largeConfig(300));
  await staysUsableWhenLarge(page);
  await open(largeConfig(1500));
  expect(await tidyBoxes(page)).toHaveLength(1500);
  for (const [files, explore] of [
    [manyFiles(), foldsFolders],
    [MODULES, showsModules],
  ] as const) {
    const { dir, path } = project(files);
    await runCli(dir, ['graph', '-o', 'graph.html']);
    await page.goto(pathToFileURL(path('graph.html')).href);
    await explore(page);
  }
  await open(AWKWARD);
  await keepsTextAsText(page);
  await open('services: {}');
  expect(await texts(page, '#count')).toEqual(['0 services']);
  expect(problems).toEqual([]);
});
