import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { failureOf } from '../support/errors.js';
import { deferred, never, recorder, wire } from '../support/services.js';

const refused = Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
const throwing = (error = refused) =>
  vi.fn(() => {
    throw error;
  });

let events;
const wireWithEvents = (services) => wire(services, { onEvent: (event) => events.push(event) });
const eventsOf = (type) => events.filter((event) => event.type === type);

beforeEach(() => {
  events = [];
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe('ignore', () => {
  it('makes the service undefined, once, with no hooks', async () => {
    const target = throwing();
    const container = await wireWithEvents({
      cache: { target, policy: 'ignore', start: 'go', dispose: 'end' },
      user: { value: ['@cache'] },
    });
    expect([container.get('user'), container.get('cache')]).toEqual([[undefined], undefined]);
    await container.start();
    await container.dispose();
    expect(target).toHaveBeenCalledOnce();
    expect(eventsOf('ignored')).toMatchObject([{ id: 'cache', error: refused }]);
  });

  it('warns when nobody listens', async () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    (await wire({ cache: { target: throwing(), policy: { onError: 'ignore' } } })).get('cache');
    expect(warning).toHaveBeenCalledWith('"cache" failed, and is undefined: refused', 'WirefileWarning');
  });

  it("does not hide a dependency's failure or a failed import", async () => {
    const container = await wire({
      db: { target: throwing() },
      user: { target: () => 1, args: ['@db'], policy: 'ignore' },
      typo: { target: 'node:http#createSrever', policy: 'ignore' },
    });
    expect((await failureOf(() => container.get('user'))).serviceId).toBe('db');
    expect((await failureOf(() => container.get('typo'))).code).toBe('import-failed');
  });
});

describe('errors', () => {
  class DriverError extends RangeError {}

  it.each([
    ['ECONNREFUSED', refused],
    ['AbortError', Object.assign(new Error(), { name: 'AbortError' })],
    ['RangeError', new DriverError()],
    ['ECONNREFUSED', new Error('outer', { cause: new Error('middle', { cause: refused }) })],
    ['ECONNREFUSED', new AggregateError([refused])],
  ])('matches %s in %s', async (name, error) => {
    const container = await wireWithEvents({
      db: { target: throwing(error), policy: { errors: [name], onError: 'ignore' } },
    });
    expect(container.get('db')).toBeUndefined();
  });

  it('raises any other error at once, even one that is its own cause', async () => {
    const error = new TypeError('bug');
    error.cause = error;
    const target = throwing(error);
    const container = await wire({
      db: { target, policy: { errors: ['ECONNREFUSED'], retry: {}, onError: 'ignore' } },
    });
    expect((await failureOf(() => container.get('db'))).cause).toBe(error);
    expect(target).toHaveBeenCalledOnce();
  });
});

describe('retry', () => {
  it('backs off up to maxDelay, and counts the first attempt', async () => {
    const target = throwing();
    const container = await wireWithEvents({
      db: { target, policy: { retry: { attempts: 5, delay: '100ms', factor: 3, maxDelay: '1s' } } },
    });
    const failure = failureOf(container.getAsync('db'));
    await vi.advanceTimersByTimeAsync(2299);
    expect(target).toHaveBeenCalledTimes(4);
    await vi.advanceTimersByTimeAsync(1);
    expect(await failure).toMatchObject({ code: 'build-failed', cause: refused });
    expect(eventsOf('retrying').map(({ ms }) => ms)).toEqual([100, 300, 900, 1000]);
  });

  it('stays synchronous with no delay, and gives each attempt fresh arguments', async () => {
    const seen = [];
    const target = (options) => (seen.push(options.count++) < 3 ? JSON.parse('') : 'ok');
    const container = await wire({ db: { target, args: { count: 0 }, policy: { retry: { delay: 0 } } } });
    expect([container.get('db'), seen]).toEqual(['ok', [0, 0, 0]]);
  });

  it('disposes what a failed attempt had constructed before the next', async () => {
    const log = [];
    let count = 0;
    class Client {
      number = ++count;
      connect = async () => (log.push(`connect ${this.number}`) < 2 ? Promise.reject(refused) : undefined);
      end = async () => void log.push(await `end ${this.number}`);
    }
    const container = await wire({
      db: { target: Client, calls: ['connect'], dispose: 'end', policy: { retry: { delay: 0 } } },
    });
    expect((await container.getAsync('db')).number).toBe(2);
    await container.dispose();
    expect(log).toEqual(['connect 1', 'end 1', 'connect 2', 'end 2']);
  });

  it.each(['container', 'scope'])('is cancelled when the %s is disposed, leaving no timer', async (which) => {
    const target = throwing();
    const container = await wire({
      db: { target, scope: 'request', policy: { retry: { attempts: 9, delay: '1h' } } },
    });
    const scope = container.createScope();
    const failure = failureOf(scope.getAsync('db')).finally(() => scope.dispose());
    await { container, scope }[which].dispose();
    expect(await failure).toMatchObject({ code: 'disposed', serviceId: 'db', cause: refused });
    expect(target).toHaveBeenCalledOnce();
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe('timeout', () => {
  it('fails an attempt, and disposes its late result', async () => {
    const { log, instance } = recorder();
    const late = deferred();
    const container = await wire({ db: { target: () => late.promise, policy: { timeout: '5s' } } });
    const failure = failureOf(container.getAsync('db'));
    await vi.advanceTimersByTimeAsync(5000);
    expect(await failure).toMatchObject({
      code: 'timeout',
      serviceId: 'db',
      cause: { name: 'TimeoutError' },
    });
    late.resolve(instance('late'));
    await vi.advanceTimersByTimeAsync(0);
    expect(log).toEqual(['dispose late']);
  });

  it('covers the calls too, starts afresh for each attempt, and is known as TimeoutError', async () => {
    const { log, instance } = recorder();
    const connect = vi
      .fn(async () => {})
      .mockImplementationOnce(never)
      .mockImplementationOnce(never);
    const policy = { errors: ['TimeoutError'], timeout: 1000, retry: { delay: 0 } };
    const container = await wire({
      db: { target: () => ({ ...instance('db'), connect }), calls: ['connect'], policy },
    });
    const db = container.getAsync('db');
    await vi.advanceTimersByTimeAsync(2000);
    expect((await db).name).toBe('db');
    expect(log).toEqual(['dispose db', 'dispose db']);
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe('fallback', () => {
  it('is built only if needed, is cached, and is disposed once', async () => {
    const { log, service } = recorder();
    const policy = { fallback: '@memory' };
    const target = throwing();
    const container = await wireWithEvents({
      memory: service('memory'),
      healthy: { target: () => 'ok', policy },
      broken: { target, policy, dispose: 'quit' },
    });
    container.get('healthy');
    expect(eventsOf('built').map(({ id }) => id)).toEqual(['healthy']);
    expect([container.get('broken'), container.get('broken')]).toEqual([
      container.get('memory'),
      container.get('memory'),
    ]);
    await container.dispose();
    expect(target).toHaveBeenCalledOnce();
    expect(eventsOf('fell-back')).toMatchObject([{ id: 'broken', error: refused }]);
    expect(log).toEqual(['dispose memory']);
  });

  it('may be async, and may fail in its own name', async () => {
    const container = await wireWithEvents({
      spare: { target: vi.fn(async () => 'spare').mockRejectedValueOnce(refused) },
      db: { target: throwing(), policy: { fallback: '@spare' } },
    });
    expect((await failureOf(container.getAsync('db'))).chain).toEqual(['db', 'spare']);
    expect(await container.getAsync('db')).toBe('spare');
  });
});

it('masks a secret in the warning about a listener that rethrows the failure', async () => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const container = await wire(
    { db: { target: throwing(new Error('bad key hunter22')), args: ['${env:KEY}'], policy: 'ignore' } },
    { envVars: { KEY: 'hunter22' }, onEvent: ({ error }) => error && throwing(error)() },
  );
  container.get('db');
  expect(warning).toHaveBeenCalledWith('The onEvent listener failed: bad key ***', 'WirefileWarning');
});
