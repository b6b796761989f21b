// Builds that wirefile stops waiting for, while their work goes on.
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { ContainerModule } from 'inversify';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { failureOf } from '../support/errors.js';
import { deferred, never, tick, wire } from '../support/services.js';

const HOOKS = { scope: 'request', onSuccess: 'commit', onFailure: 'rollback', dispose: 'release' };
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

/** An instance whose methods write their names in `log`. */
function logging(log, begin, base = {}) {
  const method = (name) => [name, () => void log.push(name)];
  return Object.assign(base, Object.fromEntries(['commit', 'rollback', 'release'].map(method)), { begin });
}

describe.each([
  ['its timeout passes', { policy: { timeout: 5 } }, 'timeout'],
  ['its scope closes', {}, 'disposed'],
])('when %s during a call', (_, keys, code) => {
  async function interrupt(service) {
    const container = await wire({ tx: { ...service, ...keys } }, { stopTimeout: 10 });
    const scope = container.createScope();
    const [failure, disposing] = [failureOf(scope.getAsync('tx')), scope.dispose()];
    await vi.advanceTimersByTimeAsync(20);
    await disposing;
    expect((await failure).code).toBe(code);
    return container;
  }

  it.each(['resolve', 'reject'])('a transaction is released once the call does %s', async (end) => {
    const [log, begun] = [[], deferred()];
    await interrupt({ ...HOOKS, target: () => logging(log, () => begun.promise), calls: ['begin'] });
    expect(log).toEqual([]);
    begun[end]();
    await tick();
    expect(log).toEqual(['rollback', 'release']);
  });

  it('a late onFailure still sees its scope and the cause', async () => {
    const [seen, begun] = [[], deferred()];
    const rollback = () => seen.push(container.currentScope.error.code);
    const target = () => ({ ...logging([], () => begun.promise), rollback });
    const container = await interrupt({ ...HOOKS, target, calls: ['begin'] });
    begun.resolve();
    await tick();
    expect(seen).toEqual([code]);
  });

  it('a wait for an event is abandoned at once', async () => {
    const log = [];
    const target = () => logging(log, () => {}, new EventEmitter());
    await interrupt({ ...HOOKS, target, calls: [{ method: 'begin', until: 'ready' }] });
    expect(log).toEqual(['rollback', 'release']);
  });

  it('a service with no outcome hook is disposed at once, which is what ends its wait', async () => {
    const log = [];
    await interrupt({
      scope: 'request',
      target: () => logging(log, never),
      calls: ['begin'],
      dispose: 'release',
    });
    expect(log).toEqual(['release']);
  });
});

it('releases what a cached partial finishes after its owner has failed', async () => {
  const [log, opened] = [[], deferred()];
  const container = await wire({
    connect: {
      target: () => opened.promise,
      partial: true,
      cache: true,
      scope: 'transient',
      dispose: 'release',
    },
    app: { target: (connect) => (connect(), expect.unreachable()), args: ['@connect'] },
  });
  await failureOf(container.getAsync('app'));
  opened.resolve(logging(log));
  await container.dispose();
  expect(log).toEqual(['release']);
});

it('deactivates an Inversify binding that arrives after the container has closed', async () => {
  const [log, opened] = [[], deferred()];
  const module = new ContainerModule(({ bind }) => {
    const binding = bind('db').toDynamicValue(() => opened.promise);
    binding.inSingletonScope().onDeactivation((db) => db.release());
  });
  const container = await wire({ app: { value: ['@db'] } }, { modules: [module], stopTimeout: 10 });
  const [failure, disposing] = [failureOf(container.getAsync('app')), container.dispose()];
  await vi.advanceTimersByTimeAsync(20);
  await Promise.all([failure, disposing]);
  opened.resolve(logging(log));
  await tick();
  expect(log).toEqual(['release']);
});

it.each([1, 3])('ends a loop of %i async transients whose siblings fail', async (length) => {
  const errors = [];
  const services = { broken: { target: () => expect.unreachable(), scope: 'transient' } };
  for (let index = 0; index < length; index++) {
    const target = async (getNext) => {
      await sleep(1);
      await getNext().catch((error) => errors.push(error));
    };
    const args = [{ $lazyAsync: `app${(index + 1) % length}` }];
    services[`job${index}`] = { target, args, scope: 'transient' };
    services[`app${index}`] = { value: [`@job${index}`, '@broken'] };
  }
  await failureOf((await wire(services)).getAsync('app0'));
  await vi.advanceTimersByTimeAsync(50);
  expect(errors).toHaveLength(length);
  expect(errors.at(-1)).toMatchObject({ code: 'build-failed', message: expect.stringContaining('cycle') });
});

const STOP_TIMEOUT = 40;
const ms = fc.constantFrom(0, 1, 5, 20, 39, 40, 41, 100);
const step = fc.record({ ms: fc.option(ms, { freq: 4 }), fails: fc.nat(5).map((n) => n === 0) });
const attempt = fc.record({ factory: step, before: step, begin: step, after: step, setter: step });
const request = fc.record({
  at: ms,
  asks: fc.constantFrom('tx', 'repository', 'both'),
  lasts: ms,
  succeeds: fc.boolean(),
});

/** Runs `action` at once if the step has no delay, and otherwise after it. */
function perform({ ms, fails }, action = () => {}) {
  const run = () => {
    if (fails) throw new Error('Injected');
    return action();
  };
  return ms === null ? run() : sleep(ms).then(run);
}

it('releases a transaction exactly once, and after it was acquired, wherever its build is interrupted', async () => {
  const policy = fc.record(
    { timeout: ms.filter(Boolean), retry: fc.record({ delay: ms }) },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(
    fc.array(attempt, { minLength: 1, maxLength: 4 }),
    policy,
    fc.array(request, { minLength: 1, maxLength: 4 }),
    fc.option(ms),
    async (attempts, policy, requests, shutdownAt) => {
      const logs = [];
      let count = 0;
      const open = () => {
        const steps = attempts[count++ % attempts.length];
        return perform(steps.factory, () => {
          const log = logs[logs.push([]) - 1];
          const call = (name) => () => perform(steps[name], () => log.push(name));
          return {
            ...logging(log, call('begin')),
            before: call('before'),
            after: call('after'),
            set label(_) {
              perform({ ...steps.setter, ms: null });
            },
          };
        });
      };
      const services = {
        tx: {
          ...HOOKS,
          target: open,
          properties: { label: 'a' },
          calls: ['before', 'begin', 'after'],
          policy,
        },
        repository: { target: async (tx) => ({ tx }), args: ['@tx'], scope: 'request' },
        broken: { target: () => sleep(5).then(expect.unreachable), scope: 'transient' },
        both: { value: ['@repository', '@broken'], scope: 'transient' },
      };
      const container = await wire(services, { stopTimeout: STOP_TIMEOUT, onEvent: () => {} });
      const serve = async ({ at, asks, lasts, succeeds }) => {
        await sleep(at);
        const scope = container.createScope();
        scope.getAsync(asks).catch(() => {});
        await sleep(lasts);
        if (succeeds) scope.succeed();
        await scope.dispose();
      };
      const all = Promise.allSettled([
        ...requests.map(serve),
        sleep(shutdownAt ?? 2000).then(() => container.dispose()),
      ]);
      await vi.runAllTimersAsync();
      await all;

      for (const log of logs) {
        expect(log.join(' ')).toMatch(
          /^(before begin after commit|(before (begin (after )?)?)?rollback) release$/,
        );
      }
    },
  );
  await fc.assert(property, { seed: 20_262, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
}, 600_000);
