import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createContainer } from 'wirefile';
import type { Invoices } from '../src/index.js';

test("an invoice charges its product's price", async (t) => {
  const charged: number[] = [];
  const container = await createContainer('services.yaml', {
    envVars: { LOG_LEVEL: 'silent' },
    values: {
      'catalog.products': { find: async (id: string) => ({ id, cents: 750 }) },
      repository: { add: async (product: string, cents: number) => ({ id: 1, product, cents }) },
      payments: { charge: async (cents: number) => charged.push(cents) },
    },
  });
  t.after(() => container.dispose());

  const invoice = await container.runInScope({ 'platform.tenantId': 'north' }, (scope) =>
    scope.get<Invoices>('invoices').create('rope'),
  );

  assert.deepEqual([invoice, charged], [{ id: 1, product: 'rope', cents: 750 }, [750]]);
});
