import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { FastifyInstance } from 'fastify';
import { createContainer } from 'wirefile';

test('the API lists the products, and asks for a tenant before it shows invoices', async (t) => {
  const db = { query: async () => ({ rows: [{ id: 'rope', cents: 750 }] }) };
  const container = await createContainer('services.yaml', {
    envVars: { PORT: '0', PAYMENT_KEY: 'test_1' },
    values: { 'platform.db': db },
  });
  t.after(() => container.dispose());
  await container.start();
  const app = container.get<FastifyInstance>('app');

  assert.deepEqual((await app.inject('/products')).json(), [{ id: 'rope', cents: 750 }]);
  assert.equal((await app.inject('/invoices')).statusCode, 400);
});
