import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createContainer } from 'wirefile';
import type { Products } from '../src/index.js';

test('a product is found by its id', async (t) => {
  const db = { query: async () => ({ rows: [{ id: 'rope', cents: 750 }] }) };
  const container = await createContainer('services.yaml', { values: { 'platform.db': db } });
  t.after(() => container.dispose());
  const products = container.get<Products>('products');

  assert.equal((await products.find('rope')).cents, 750);
  await assert.rejects(products.find('moon'), /no such product/);
});
