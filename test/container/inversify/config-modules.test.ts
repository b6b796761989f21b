import { describe, expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';

const SOURCE = `
  @injectable() export class Cache { name = ''; }
  export class Invoices {
    constructor(@inject('ledger') public ledger, public cache: Cache, @inject('container') public container) {}
  }
  export class ById { constructor(@inject('billing.ledger') public ledger) {} }
  @injectable() export class ByClass { constructor(public cache: Cache) {} }`;

const BILLING = `
  module: billing
  exports: [invoices]
  services:
    ledger: { value: private }
    cache: { target: ./app.js#Cache, properties: { name: billing } }
    invoices: { target: ./app.js#Invoices }`;

const open = (services) =>
  decorated(SOURCE, '', {
    'services.yaml': JSON.stringify({ imports: ['./billing.yaml'], services }),
    'billing.yaml': BILLING,
  }).create();

describe('decorators in a config with modules', () => {
  it("find the nearest service by id and by class, and get their module's container", async () => {
    const container = await open({
      ledger: { value: 'public' },
      cache: { target: './app.js#Cache', properties: { name: 'app' } },
      byClass: { target: './app.js#ByClass' },
    });
    const invoices = container.get('billing.invoices');
    expect([invoices.ledger, invoices.cache.name, invoices.container.get('ledger')]).toEqual([
      'private',
      'billing',
      'private',
    ]);
    expect(container.get('byClass').cache.name).toBe('app');
  });

  it("cannot inject another module's private service", async () => {
    const container = await open({
      byId: { target: './app.js#ById' },
      byClass: { target: './app.js#ByClass' },
    });
    expect((await failureOf(() => container.get('byId'))).message).toMatch(
      /private to the module "billing".*\[invoices, ledger\]/s,
    );
    expect((await failureOf(() => container.get('byClass'))).message).toContain(
      'asks for "Cache", which is not declared',
    );
  });
});
