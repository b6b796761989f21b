import { once } from 'node:events';
import fastify from 'fastify';
import { HTTPException } from 'hono/http-exception';
import { describe, expect, it } from 'vitest';
import { captureWarnings, containerOfFiles } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { deferred, tick, wire } from '../support/services.js';

const provided = { provided: true, scope: 'request' };

describe('currentScope', () => {
  it('is the scope that the running code is in, while that scope is open', async () => {
    const [container, ended] = [await wire({}), deferred()];
    let later;
    expect(container.currentScope).toBeUndefined();
    await container.runInScope({}, async (outer) => {
      await container.runInScope({}, (inner) => expect(container.currentScope).toBe(inner));
      expect(container.currentScope).toBe(outer);
      later = ended.promise.then(() => container.currentScope);
    });
    ended.resolve();
    expect(await later).toBeUndefined();
  });

  it('is unset while a singleton is built', async () => {
    const container = await wire({ seen: { target: (given) => [given.currentScope], args: ['@container'] } });
    expect(await container.runInScope({}, () => container.get('seen'))).toEqual([undefined]);
  });

  it.each([
    ['a handler calls fail', (container, error) => container.currentScope.fail(error)],
    ['a handler throws', (_, error) => Promise.reject(error)],
  ])('gives onFailure the cause when %s', async (_, fail) => {
    const [seen, error] = [[], new Error('Out of stock')];
    const target = () => ({ rollback: () => tick().then(() => seen.push(container.currentScope.error)) });
    const container = await wire({ tx: { target, scope: 'request', onFailure: 'rollback' } });
    await Promise.allSettled([container.runInScope({}, () => (container.get('tx'), fail(container, error)))]);
    expect(seen).toEqual([error]);
  });
});

describe('runInScope with inherit', () => {
  const services = { user: provided, id: provided, session: { value: ['@user', '@id'], scope: 'request' } };
  const read = (scope) => scope.get('session');

  it('starts with the provided values, and builds its own services', async () => {
    const container = await wire(services);
    await container.runInScope({ user: 'Ada', id: 1 }, async (outer) => {
      const inner = await container.runInScope({}, read, { inherit: true });
      expect(inner).toEqual(['Ada', 1]);
      expect(inner).not.toBe(read(outer));
      expect(await container.runInScope({ id: 2 }, read, { inherit: true })).toEqual(['Ada', 2]);
      expect((await failureOf(container.runInScope({}, read))).code).toBe('build-failed');
    });
  });

  it('works for a job that outlives its request, and with no scope at all', async () => {
    const [container, ended] = [await wire(services), deferred()];
    const [job] = await container.runInScope({ user: 'Ada', id: 1 }, () => [
      ended.promise.then(() => container.runInScope(undefined, read, { inherit: true })),
    ]);
    ended.resolve();
    expect(await job).toEqual(['Ada', 1]);
    expect(await container.runInScope({ user: 'Bob', id: 2 }, read, { inherit: true })).toEqual(['Bob', 2]);
  });

  it('refuses a misspelt option', async () => {
    const error = await failureOf((await wire({})).runInScope({}, read, { inherits: true }));
    expect(error.message).toContain('Did you mean "inherit"?');
  });
});

describe('a scope that is shared with a module', () => {
  const files = {
    'services.yaml': `imports: [./billing.yaml]
services:
  user: { provided: true, scope: request }`,
    'billing.yaml': `module: billing
exports: [parts]
services:
  parts: { value: ['@container'] }
  user: { provided: true, scope: request }
  coupon: { provided: true, scope: request, when: false }`,
  };
  async function containers(options) {
    const app = await containerOfFiles(files, options);
    return [app, ...app.get('billing.parts')];
  }

  it('hands each value down to the service that it was given for', async () => {
    const [app, billing] = await containers();
    const inherit = (container, values, fn) => container.runInScope(values, fn, { inherit: true });
    const users = () => [app.get('user'), billing.get('user')];
    await app.runInScope({ user: 'Ada' }, async () => {
      expect((await failureOf(inherit(billing, {}, (scope) => scope.get('user')))).code).toBe('build-failed');
      expect(await inherit(billing, { user: 'Bob' }, () => inherit(app, {}, users))).toEqual(['Ada', 'Bob']);
    });
  });

  it('finds ids through currentScope as each container does, and has one outcome', async () => {
    const [app, billing] = await containers();
    await app.runInScope({ user: 'Ada', 'billing.user': 'Bob' }, (scope) => {
      const { currentScope } = billing;
      expect([app.currentScope.get('user'), currentScope.get('user')]).toEqual(['Ada', 'Bob']);
      expect(billing.currentScope).toBe(currentScope);
      currentScope.fail('No');
      expect(scope.error).toBe('No');
    });
  });

  it('takes values for the services that "when" and "only" have left out', async () => {
    const [app, billing] = await containers({ only: ['billing.parts'] });
    expect(await app.runInScope({ user: 'Ada' }, () => 'done')).toBe('done');
    expect(await billing.runInScope({ user: 'Bob', coupon: 1 }, () => 'done')).toBe('done');
    expect(() => app.createScope({ usr: 'Ada' })).toThrow('"usr" is not a declared service');
  });
});

describe('a request service that throws a 4xx error', () => {
  async function errorOf(thrown, scope = 'request') {
    const services = {
      user: { target: () => Promise.reject(thrown), args: ['${env:TOKEN}'], scope },
      page: { value: ['@user'], scope: 'request' },
    };
    const container = await wire(services, { envVars: { TOKEN: 'hunter22' } });
    return failureOf(container.runInScope({}, (current) => current.getAsync('page')));
  }

  it.each(['status', 'statusCode'])('passes on its %s and its masked message', async (key) => {
    const cause = Object.assign(new Error('Not hunter22'), { [key]: 401, headers: { 'retry-after': '1' } });
    expect(await errorOf(cause)).toMatchObject({
      code: 'build-failed',
      status: 401,
      statusCode: 401,
      message: 'Not ***',
      headers: cause.headers,
      chain: ['page', 'user'],
      cause,
    });
  });

  it("keeps the response of Hono's exception, unless that would show a secret", async () => {
    const error = await errorOf(new HTTPException(403, { message: 'Members only' }));
    expect(await error.getResponse().text()).toBe('Members only');
    expect(await errorOf(new HTTPException(403, { message: 'hunter22' }))).not.toHaveProperty('getResponse');
  });

  it.each([
    [503, 'request'],
    ['401', 'request'],
    [401, 'singleton'],
    [401, 'transient'],
  ])('is an ordinary failure with status %j from a %s service', async (status, scope) => {
    const error = await errorOf(Object.assign(new Error('No'), { status }), scope);
    expect(error).not.toHaveProperty('status');
    expect(error.message).toContain('"user" could not be built: No');
  });
});

it('gives the warning for a failed outcome hook a code, the service and the cause', async () => {
  const cause = new Error('Connection lost');
  const target = () => ({ rollback: () => Promise.reject(cause) });
  const container = await wire({ tx: { target, scope: 'request', onFailure: 'rollback' } });
  const [warned, listeners] = [once(process, 'warning'), process.listenerCount('warning')];
  await failureOf(container.runInScope({}, (scope) => (scope.get('tx'), expect.unreachable())));
  const [warning] = await warned;
  expect(warning).toMatchObject({ name: 'WirefileWarning', code: 'dispose-failed', serviceId: 'tx', cause });
  await tick();
  expect(process.listenerCount('warning')).toBe(listeners - 1);
});

it('warns of outsideScope beside an outcome hook, until the two are separate services', async () => {
  const warnings = captureWarnings();
  const [pool, tx] = [{ value: 'pool' }, { target: 'global#Map', scope: 'request', onFailure: 'clear' }];
  await wire({ pool, tx, db: { value: '@tx', scope: 'request', outsideScope: '@pool' } });
  expect(warnings).toEqual([]);
  await wire({ pool, tx: { ...tx, outsideScope: '@pool' } });
  expect(warnings).toEqual([
    expect.stringMatching(/"tx" has an outcome hook and "outsideScope".*never undone/),
  ]);
});

it('runs outcome hooks that build more services in dependency order', async () => {
  const log = [];
  const service = (name, args) => ({
    target: (getOther) => ({ commit: () => void (log.push(name), getOther?.()) }),
    args,
    scope: 'request',
    onSuccess: 'commit',
  });
  const container = await wire({
    tx: service('tx', []),
    outbox: service('outbox', [{ $lazy: 'audit' }]),
    audit: service('audit', [{ $lazy: 'tx' }]),
  });
  await container.runInScope({}, (scope) => [scope.get('outbox'), scope.get('tx')]);
  expect(log).toEqual(['outbox', 'audit', 'tx']);
});

it('gives advice that works for a Fastify app that is asked for too early', async () => {
  const container = await wire({
    app: { target: () => fastify().get('/', async () => 'Hello'), calls: ['ready'] },
  });
  expect(() => container.get('app')).toThrow("Await getAsync('app') first, and then get('app') gives it.");
  await container.getAsync('app');
  expect((await container.get('app').inject('/')).body).toBe('Hello');
});
