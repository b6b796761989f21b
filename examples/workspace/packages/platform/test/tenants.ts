import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createContainer } from 'wirefile';

test('a tenant that is not in the shared database gets no database of its own', async (t) => {
  const opened: string[] = [];
  const shared = { query: async () => ({ rows: [] }), close: async () => undefined };
  const databaseFolder = { open: async (name: string) => (opened.push(name), shared) };
  const container = await createContainer('services.yaml', { values: { databaseFolder } });
  t.after(() => container.dispose());

  const request = container.runInScope({ tenantId: '../shared' }, (scope) => scope.getAsync('tenantDb'));

  await assert.rejects(request, /There is no such tenant/);
  assert.deepEqual(opened, ['shared']);
});
