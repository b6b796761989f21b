// The fixtures are what earlier builds made of their services.yaml. Users hold files like them, so they are
// never made again: a change that fails here needs code that still reads them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { loadCompiled } from 'wirefile/runtime';
import * as eager from './fixtures/format-1/container.js';
import * as lazy from './fixtures/format-1/container-lazy.js';
import * as eager2 from './fixtures/version-2/container.js';
import * as lazy2 from './fixtures/version-2/container-lazy.js';
import * as eager3 from './fixtures/version-3/container.js';
import * as lazy3 from './fixtures/version-3/container-lazy.js';
import * as only3 from './fixtures/version-3/container-only.js';

const dir = join(import.meta.dirname, 'fixtures/format-1');

// A plan has absolute paths. These were made in /project.
const planIn = (dir) =>
  JSON.parse(readFileSync(join(dir, 'plan.json'), 'utf8'), (_key, value) =>
    typeof value === 'string'
      ? value.replace(/^file:\/\/\/project/, () => pathToFileURL(dir).href).replace(/^\/project/, () => dir)
      : value,
  );
const plan = planIn(dir);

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

describe.each([
  ['a compiled module', eager2.createContainer],
  ['a lazy compiled module', lazy2.createContainer],
  [
    'a plan saved as JSON',
    (given) =>
      createContainer(planIn(join(dir, '../version-2')), { ...given, importer: (url) => import(url) }),
  ],
])('%s of version 2', (_name, create) => {
  it.each([
    [{}, 'memory', { optional: {}, metrics: undefined }, ['cache']],
    [
      { CACHE: 'remote', URL: 'url', METRICS: '1', SIZE: '2' },
      'url',
      { optional: { size: 2 }, metrics: 'metrics' },
      ['metrics'],
    ],
  ])('still makes the choices of %j', async (envVars, cache, values, tagged) => {
    const container = await create({ envVars });
    const { parts, promise, optional, metrics, template } = await container.getAsync('all');
    expect({ optional, metrics }).toStrictEqual(values);
    expect([Object.keys(parts), parts[tagged[0]](), template]).toEqual([
      tagged,
      container.get(tagged[0]),
      undefined,
    ]);
    expect([await promise, (await container.getAsync('greeter')).word]).toEqual([cache, cache]);
    await expect(container.getAsync('entity')).rejects.toThrow('its parameter "rowId"');
  });

  it('still ends its scopes', async () => {
    const container = await create({ envVars: {} });
    const { proxy } = await container.getAsync('all');
    const logs = [proxy.log];
    for (const end of [() => {}, () => Promise.reject(new Error('down'))]) {
      const work = async () => {
        await container.getAsync('transaction');
        logs.push(proxy.log);
        await end();
      };
      await container.runInScope({}, work).catch(() => {});
    }
    expect(logs).toEqual([['idle'], ['committed'], ['rolled back']]);
    await container.dispose();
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

describe('version 3', () => {
  const plan3 = planIn(join(import.meta.dirname, 'fixtures/version-3'));

  it.each([
    ['a compiled module', eager3.createContainer],
    ['a lazy compiled module', lazy3.createContainer],
    ['a plan saved as JSON', (given) => createContainer(plan3, given)],
  ])('%s keeps its modules, named scopes, settings and health checks', async (_name, create) => {
    const container = await create({ envVars: {} });
    await container.start();
    const dbOf = (id) =>
      container.runInScope({ 'platform.tenantId': id }, (scope) => scope.get('platform.tenantDb'));

    expect(plan3.version).toBe(3);
    expect(container.get('report').args).toEqual(['report', 7, false, container.get('platform.db')]);
    expect(container.get('jobs')).toEqual({ nightly: 'cleaning' });
    expect(() => container.get('platform.cleanUp')).toThrow('is private');
    expect(await dbOf('north')).toBe(await dbOf('north'));
    expect((await dbOf('south')).args).toEqual(['south']);
    expect(await container.health()).toMatchObject({ ok: true, checks: { 'platform.db': { ok: true } } });
    await container.dispose();
  });

  it('a module that was compiled with --only keeps only that part', async () => {
    const container = await only3.createContainer({ envVars: { SIZE: '2' } });
    expect(container.get('report').args.slice(0, 3)).toEqual(['report', 2, true]);
    expect(() => container.get('jobs')).toThrow('only');
  });
});
