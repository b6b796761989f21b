// The fixtures are what version 0.1.0 made of their services.yaml. Users hold files like them, so they are
// never made again: a change that fails here needs code that still reads them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { loadCompiled } from 'wirefile/runtime';
import * as eager from './fixtures/format-1/container.js';
import * as lazy from './fixtures/format-1/container-lazy.js';

const dir = join(import.meta.dirname, 'fixtures/format-1');

// A plan has absolute paths. This one was made in /project.
const plan = JSON.parse(readFileSync(join(dir, 'plan.json'), 'utf8'), (_key, value) =>
  typeof value === 'string'
    ? value.replace(/^file:\/\/\/project/, () => pathToFileURL(dir).href).replace(/^\/project/, () => dir)
    : value,
);

const options = {
  envVars: { SIZE: '2' },
  params: { region: 'eu' },
  resolvers: { vault: () => 'opened' },
  targets: { Named: () => 'named' },
  onEvent: () => {},
};

describe.each([
  ['a compiled module', eager.createContainer],
  ['a lazy compiled module', lazy.createContainer],
  ['a plan saved as JSON', (given) => createContainer(plan, given)],
])('%s of version 1', (_name, create) => {
  it('still gives its services', async () => {
    const container = await create(options);
    await container.start();
    const [part, all] = [container.get('part'), container.get('all')];

    expect(part.args).toEqual(['to a@example.com', 2, 'eu', 'from-a-file', 'opened', '@text']);
    expect(part.home).toBe(join(dir, 'home'));
    expect(all).toMatchObject({ list: [part], byId: { part }, member: 0, absent: undefined });
    expect(all.inline.args).toEqual([{ a: 1 }]);
    expect(await all.later()).toEqual(['inner']);
    expect(await container.runInScope({ user: 'someone' }, all.user)).toBe('someone');
    expect(container.get('joined')('b')).toBe('a/b');
    const others = await Promise.all(
      ['has', 'alias', 'shaky', 'ignored'].map((id) => container.getAsync(id)),
    );
    expect(others).toEqual([false, 'named', 'named', undefined]);
    await container.dispose();
    expect(part.log).toEqual(['called', 'started', 'stopped', 'disposed']);
  });

  it('still checks its schemas', async () => {
    const failure = await create({ ...options, envVars: { SIZE: '0', MAIL: 'nobody' } }).catch(
      (error) => error,
    );
    expect(failure.message).toMatch(/must match format "email"[^]*args\[1\] of "part" must be >= 1/);
  });
});

describe('what a later release wrote', () => {
  it.each([
    [{ format: 2 }, /format 2.*Upgrade wirefile/],
    [{ format: 1, modules: {}, plan: { ...plan, version: 99 } }, /version 99.*Upgrade wirefile/],
  ])('is refused with the fix (%#)', async (compiled, message) => {
    await expect(loadCompiled(compiled)).rejects.toThrow(message);
  });
});
