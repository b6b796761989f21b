import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createContainer, type Options } from 'wirefile';
import type { CommandBus } from '../src/application/command-bus.js';
import type { Revenue } from '../src/application/listeners.js';
import type { Stock } from '../src/ports/index.js';
import { clockAt, DecliningPayments, RecordingMailer } from './doubles.js';

interface Services {
  commandBus: CommandBus;
  revenue: Revenue;
  memoryStock: Stock;
  logMailer: RecordingMailer;
  systemClock: unknown;
  consoleLogger: unknown;
}

const [MONDAY, SUNDAY] = ['2024-01-01', '2024-01-07'];

/** A shop that has 12 of one product, at 10.00 each. */
async function openShop({ values, ...options }: Options<Services> = {}) {
  const mailer = new RecordingMailer();
  const container = await createContainer<Services>(join(import.meta.dirname, '../services.yaml'), {
    importer: (url) => import(url),
    envVars: {},
    values: { logMailer: mailer, systemClock: clockAt(MONDAY), consoleLogger: { info() {} }, ...values },
    ...options,
  });
  onTestFinished(() => container.dispose());
  const bus = container.get('commandBus');
  await bus.send({ type: 'add-product', sku: 'tea', name: 'Tea', price: 1000 });
  await bus.send({ type: 'restock', sku: 'tea', quantity: 12 });
  return {
    bus,
    mailer,
    revenue: container.get('revenue'),
    stock: container.get('memoryStock'),
    order: (tea: number) => bus.send({ type: 'place-order', email: 'ada@example.com', items: { tea } }),
  };
}

it('charges with tax and the best discount, and tells the customer and the buyer', async () => {
  const { order, revenue, mailer } = await openShop();
  await order(10);
  expect(revenue.cents).toBe(10_800);
  expect(mailer.sent).toEqual(['ada@example.com: order-1 is paid', 'buyer@example.com: 2 of tea left']);
});

it('is cheaper on Sundays', async () => {
  const { order, revenue } = await openShop({
    values: { systemClock: clockAt(SUNDAY) },
    envVars: { TAX_RATE: '0' },
  });
  await order(1);
  expect(revenue.cents).toBe(950);
});

it('cancels an order once', async () => {
  const { order, bus, revenue, stock } = await openShop();
  await order(2);
  await bus.send({ type: 'cancel-order', id: 'order-1' });
  expect([revenue.cents, await stock.countOf('tea')]).toEqual([0, 12]);
  await expect(bus.send({ type: 'cancel-order', id: 'order-1' })).rejects.toThrow('cancelled already');
});

it('refuses more than is in stock', async () => {
  await expect((await openShop()).order(13)).rejects.toThrow('too few of tea');
});

it('keeps its stock when a card is declined', async () => {
  const overrides = { services: { logPayments: { target: DecliningPayments } } };
  const { order, stock, mailer } = await openShop({ overrides });
  await expect(order(5)).rejects.toThrow('declined');
  expect([await stock.countOf('tea'), mailer.sent]).toEqual([12, []]);
});

it('caches products in files if CACHE says so', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'shop-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { order, revenue } = await openShop({ envVars: { CACHE: 'file', CACHE_DIR: folder } });
  await order(1);
  expect([readdirSync(folder), revenue.cents]).toEqual([['tea.json'], 1200]);
});
