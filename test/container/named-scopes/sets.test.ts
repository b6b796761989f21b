import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings } from '../../support/config.js';
import { failureOf } from '../../support/errors.js';
import { deferred, never, recorder, tick, wire } from '../../support/services.js';
import { provided, tenants } from './tenants.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

describe('a set', () => {
  it('is shared by the requests that have its key, and by no others', async () => {
    const { use, log } = await tenants(undefined, { repository: { value: ['@db'], scope: 'request' } });
    const db = await use('a');
    expect((await use('a', 'repository'))[0]).toBe(db);
    expect(await use(7)).toMatchObject({ tenant: 7 });
    expect(await use('__proto__')).toMatchObject({ tenant: '__proto__' });
    expect(log).toEqual(['open a', 'open 7', 'open __proto__']);
  });

  it('has one build for requests that overlap, and keeps no failure', async () => {
    const attempts = [deferred(), deferred()];
    const target = vi.fn(() => attempts[target.mock.calls.length - 1].promise);
    const { use } = await tenants(undefined, { db: { target, scope: 'tenant' } });
    const failing = [failureOf(use('a')), failureOf(use('a'))];
    attempts[0].reject(new Error('Down'));
    expect(await Promise.all(failing)).toMatchObject([{ code: 'build-failed' }, { code: 'build-failed' }]);
    attempts[1].resolve('up');
    expect(await Promise.all([use('a'), use('a')])).toEqual(['up', 'up']);
    expect(target).toHaveBeenCalledTimes(2);
  });

  it('can refuse a request with a 4xx status', async () => {
    const target = () => Promise.reject(Object.assign(new Error('No such tenant'), { status: 404 }));
    const { use } = await tenants(undefined, {
      db: { target, scope: 'tenant' },
      page: { value: ['@db'], scope: 'request' },
    });
    expect(await failureOf(use('a', 'page'))).toMatchObject({
      statusCode: 404,
      message: 'No such tenant',
      chain: ['page', 'db'],
    });
  });

  it('goes on being built for others when the request that began it gives up', async () => {
    const opened = deferred();
    const services = { db: { target: () => opened.promise, scope: 'tenant' } };
    const { container, use } = await tenants(undefined, services, { stopTimeout: 10 });
    const first = container.createScope({ tenantId: 'a' });
    const [gaveUp, second] = [failureOf(first.getAsync('db')), use('a')];
    await Promise.all([first.dispose(), vi.advanceTimersByTimeAsync(10)]);
    opened.resolve('db');
    expect([(await gaveUp).code, await second]).toEqual(['disposed', 'db']);
  });

  it('is built outside the request, and owns its transients', async () => {
    const { log, service } = recorder();
    const look = (given) => [given.currentScope, given.get('tenantId'), failureOf(() => given.get('user'))];
    const { container, use } = await tenants(undefined, {
      user: provided,
      part: service('part', ['@tenantId'], { scope: 'transient' }),
      seen: { target: look, args: ['@container'], dependsOn: ['part'], scope: 'tenant' },
    });
    const [scope, key, failure] = await use('a', 'seen');
    expect([scope, key, (await failure).code, log]).toEqual([undefined, 'a', 'no-scope', []]);
    await container.dispose();
    expect(log).toEqual(['dispose part']);
  });

  it('gives $lazy its own services, and the request services of whoever calls', async () => {
    const { container, use } = await tenants(undefined, {
      user: provided,
      cache: { value: { db: { $lazy: 'db' }, user: { $lazy: 'user' } }, scope: 'tenant' },
    });
    const cache = await use('a', 'cache');
    const seen = await container.runInScope({ tenantId: 'b', user: 'Bob' }, () => [cache.db(), cache.user()]);
    expect(seen).toMatchObject([{ tenant: 'a' }, 'Bob']);
  });

  it('is reached from a singleton through $lazy, only inside a request', async () => {
    const { container } = await tenants(undefined, { app: { value: { $lazy: 'db' } } });
    const getDb = container.get('app');
    expect(await container.runInScope({ tenantId: 'a' }, getDb)).toMatchObject({ tenant: 'a' });
    expect(await failureOf(getDb)).toMatchObject({ code: 'no-scope', serviceId: 'db' });
  });
});

describe('the key', () => {
  it.each([
    ['an async service', { tenantId: { target: async ({ org }) => org, args: ['@user'], scope: 'request' } }],
    ['an alias of a member', { tenantId: '@user#org' }],
    [
      'a service with outsideScope',
      { tenantId: { value: '@user#org', scope: 'request', outsideScope: '@none' } },
    ],
  ])('may be %s', async (_, services) => {
    const { container, log } = await tenants(undefined, {
      user: provided,
      none: { value: '-' },
      ...services,
    });
    for (const org of ['a', 'b', 'a'])
      await container.runInScope({ user: { org } }, (one) => one.getAsync('db'));
    expect(log).toEqual(['open a', 'open b']);
  });

  it('may be given in the values option, as may a service of the scope', async () => {
    expect(await (await tenants(undefined, {}, { values: { tenantId: 'x' } })).use('a')).toMatchObject({
      tenant: 'x',
    });
    expect((await tenants(undefined, {}, { values: { db: 'fake' } })).container.get('db')).toBe('fake');
  });

  it.each([
    [undefined, 'undefined'],
    [null, 'null'],
    [NaN, 'NaN'],
    [true, 'a boolean'],
    [['a', 'hunter22'], 'a list'],
    [{ id: 'hunter22' }, 'an object'],
  ])('cannot be %j', async (key, kind) => {
    const { use, log } = await tenants();
    const error = await failureOf(use(key));
    expect(error).toMatchObject({ code: 'bad-value', chain: ['db', 'tenantId'] });
    expect(error.message).toContain(`"tenant", so it must be text or a number. It is ${kind}.`);
    expect(log).toEqual([]);
  });
});

describe('a set is retired', () => {
  it('when it is the least recently used of more than max', async () => {
    const { use, log } = await tenants({ max: 2 });
    for (const tenant of ['a', 'b', 'a', 'c', 'a']) await use(tenant);
    expect(log).toEqual(['open a', 'open b', 'open c', 'close b']);
  });

  it('at once if nothing in it could be built, so that unknown keys push out few working sets', async () => {
    const { use, log } = await tenants(
      { max: 3 },
      { bad: { target: () => expect.unreachable(), scope: 'tenant' } },
    );
    for (const tenant of ['a', 'b']) await use(tenant);
    for (const junk of ['x', 'y', 'z']) await failureOf(use(junk, 'bad'));
    expect(log).toEqual(['open a', 'open b']);
  });

  it('when no request has used it for idle', async () => {
    const { container, use, log } = await tenants({ idle: '1m' });
    await use('a');
    await vi.advanceTimersByTimeAsync(59_000);
    await use('a');
    await vi.advanceTimersByTimeAsync(59_000);
    const long = container.createScope({ tenantId: 'a' });
    long.get('db');
    await vi.advanceTimersByTimeAsync(300_000);
    await long.dispose();
    await vi.advanceTimersByTimeAsync(59_999);
    expect(log).toEqual(['open a']);
    await vi.advanceTimersByTimeAsync(1);
    expect(log).toEqual(['open a', 'close a']);
  });

  it.each([
    ['when it is older than maxAge', () => vi.advanceTimersByTimeAsync(60_000)],
    ['by evict with its key', (container) => container.evict('tenant', 7)],
    ['by evict with its key as text', (container) => container.evict('tenant', '7')],
    ['by evict with no key', (container) => container.evict('tenant')],
  ])('%s, and closed after its last request', async (_, retire) => {
    const { container, use, log } = await tenants({ maxAge: '1m' });
    const scope = container.createScope({ tenantId: 7 });
    const db = scope.get('db');
    expect(await retire(container)).toBeOneOf([undefined, vi]);
    expect(await use(7)).not.toBe(db);
    expect(scope.get('db')).toBe(db);
    expect(log).toEqual(['open 7', 'open 7']);
    await scope.dispose();
    expect(log).toEqual(['open 7', 'open 7', 'close 7']);
  });

  it('with a warning if its disposal fails, and the other sets stay', async () => {
    const warnings = captureWarnings();
    const db = {
      target: () => ({ end: () => Promise.reject(new Error('Stuck')) }),
      scope: 'tenant',
      dispose: 'end',
    };
    const { container, use } = await tenants(undefined, { db });
    const [, other] = [await use('a'), await use('b')];
    container.evict('tenant', 'a');
    await tick();
    expect(warnings).toEqual(['"db" failed to dispose: Stuck']);
    expect(await use('b')).toBe(other);
    expect((await failureOf(container.dispose())).errors).toMatchObject([{ serviceId: 'db' }]);
  });
});

it('refuses an evict that could match nothing', async () => {
  const container = await createContainer({
    scopes: { tenant: { key: 'id', max: 1 }, one: {} },
    services: { id: provided },
  });
  expect(() => container.evict('tenants')).toThrow('Did you mean "tenant"?');
  expect(() => container.evict('one', 'a')).toThrow('has no key');
  expect(() => container.evict('tenant', ['a'])).toThrow('must be text or a number, and it is a list');
  await expect(wire({}).then((plain) => plain.evict('tenant'))).rejects.toThrow('has no "scopes"');
});

describe('dispose()', () => {
  it('closes the requests, then the sets with dependents first, and then the singletons', async () => {
    const { log, service } = recorder();
    const { container } = await tenants(
      { idle: '1h', maxAge: '2h' },
      {
        registry: service('registry'),
        pool: service('pool', ['@registry'], { scope: 'tenant' }),
        cache: service('cache', ['@pool'], { scope: 'tenant' }),
        tx: service('tx', ['@cache'], { scope: 'request' }),
      },
    );
    const scope = container.createScope({ tenantId: 'a' });
    scope.get('tx');
    const disposing = container.dispose();
    await tick();
    await Promise.all([scope.dispose(), disposing]);
    expect(log).toEqual(['dispose tx', 'dispose cache', 'dispose pool', 'dispose registry']);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('gives up on a build that never ends', async () => {
    const { container, use } = await tenants(
      undefined,
      { db: { target: never, scope: 'tenant' } },
      { stopTimeout: 10 },
    );
    const failure = failureOf(use('a'));
    await Promise.all([container.dispose(), vi.advanceTimersByTimeAsync(50)]);
    expect((await failure).code).toBe('disposed');
  });
});

it('has timers that keep no process alive', async () => {
  vi.useRealTimers();
  const timers = vi.spyOn(globalThis, 'setTimeout');
  const { container, use } = await tenants({ idle: '1h', maxAge: '2h' });
  await use('a');
  expect(timers.mock.results.map(({ value }) => value.hasRef())).toEqual([false, false]);
  timers.mockRestore();
  await container.dispose();
});
