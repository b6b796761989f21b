import { describe, expect, it, vi } from 'vitest';
import { failureOf } from '../support/errors.js';
import { deferred, recorder, tick, wire } from '../support/services.js';

describe('a stop hook that is the only way to release an instance', () => {
  it('runs on one that arrives after start() gave up', async () => {
    const [late, close] = [deferred(), vi.fn()];
    const container = await wire(
      { queue: { target: () => late.promise, stop: 'close', eager: true } },
      { startTimeout: 1 },
    );
    expect((await failureOf(container.start())).code).toBe('timeout');
    late.resolve({ close });
    await tick();
    expect(close).toHaveBeenCalledOnce();
  });

  it('runs on one whose calls failed', async () => {
    const queue = { subscribe: () => Promise.reject(new Error('denied')), close: vi.fn() };
    const container = await wire({ queue: { target: () => queue, calls: ['subscribe'], stop: 'close' } });
    await failureOf(container.getAsync('queue'));
    await container.dispose();
    expect(queue.close).toHaveBeenCalledOnce();
  });
});

it('releases an object that a failed attempt had also been given', async () => {
  const { log, instance } = recorder();
  const client = { ...instance('client'), connect: () => log.push('connect') === 1 && expect.unreachable() };
  const container = await wire({
    client: { target: () => client, calls: ['connect'], policy: { retry: { delay: 0 } } },
  });
  container.get('client');
  await container.dispose();
  expect(log).toEqual(['connect', 'dispose client', 'connect', 'dispose client']);
});

it('lets the disposal of a late result end before its dependency is disposed', async () => {
  const { log, service } = recorder();
  const [late, closing] = [deferred(), deferred()];
  const container = await wire({
    db: service('db'),
    session: { target: () => late.promise, args: ['@db'], dispose: 'close', policy: { timeout: 1 } },
  });
  await failureOf(container.getAsync('session'));
  late.resolve({ close: () => closing.promise.then(() => log.push('dispose session')) });
  await tick();
  const disposing = container.dispose();
  await tick();
  closing.resolve();
  await disposing;
  expect(log).toEqual(['dispose session', 'dispose db']);
});

it('disposes a service that holds the container before what it fetched later', async () => {
  const { log, service } = recorder();
  const container = await wire({ jobs: service('jobs', ['@container']), db: service('db') });
  container.get('jobs').needs[0].get('db');
  await container.dispose();
  expect(log).toEqual(['dispose jobs', 'dispose db']);
});

it('orders transients through singletons that have nothing to release', async () => {
  const { log, service } = recorder();
  const container = await wire({
    app: { value: ['@job'] },
    job: service('job', [{ $lazy: 'repository' }], { scope: 'transient' }),
    repository: { value: ['@connection'] },
    connection: service('connection', [], { scope: 'transient' }),
  });
  container.get('app')[0].needs[0]();
  await container.dispose();
  expect(log).toEqual(['dispose job', 'dispose connection']);
});

it.each(['singleton', 'transient'])('finds nothing to release on a strict mock, as a %s', async (scope) => {
  const strict = new Proxy({}, { get: (_, key) => expect.unreachable(`read ${String(key)}`) });
  const container = await wire({ mock: { target: () => strict, scope } });
  expect(container.get('mock') === strict).toBe(true);
  await container.dispose();
});
