// Requests, slow and failing builds, eviction, time-outs and shutdown, interleaved at random on a fake clock.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createContainer, WirefileError } from 'wirefile';

const STOP_TIMEOUT = 200;
const ms = fc.constantFrom(0, 1, 5, 20, 50);
const tenant = fc.constantFrom('a', 'b', 'c', 1);
const step = fc.record({
  ms: fc.option(fc.oneof(ms, fc.constant(300)), { freq: 3 }),
  fails: fc.nat(5).map((n) => n === 0),
});
const limits = fc.record({ max: fc.integer({ min: 1, max: 3 }), idle: ms, maxAge: ms }, { requiredKeys: [] });
const id = fc.constantFrom('db', 'cache', 'repository', 'client');
const action = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      after: ms,
      tenant,
      asks: fc.array(fc.tuple(id, ms), { minLength: 1, maxLength: 3 }),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      after: ms,
      evicts: fc.constantFrom(['tenant'], ['tenant', 'a'], ['credentials']),
    }),
  },
  { weight: 1, arbitrary: fc.record({ after: ms, shutsDown: fc.constant(true) }) },
);

const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

function servicesOf(steps, timeout, opened, faults) {
  let count = 0;
  const perform = (result) => {
    const { ms, fails } = steps[count++ % steps.length];
    const run = () => (fails ? expect.unreachable('Injected') : result());
    return ms === null ? run() : sleep(ms).then(run);
  };
  const service = (name, scope, needs) => ({
    scope,
    args: needs.map((need) => `@${need}`),
    dispose: 'close',
    policy: timeout === null ? 'raise' : { timeout, retry: { attempts: 2, delay: 5 } },
    target(key, ...dependencies) {
      if (dependencies.some(({ closes }) => closes > 0)) faults.push(`${name} was given a closed service`);
      return perform(() => {
        const resource = {
          name,
          key,
          dependencies,
          closes: 0,
          close: () => (resource.closes++, perform(() => {})),
        };
        opened.push(resource);
        return resource;
      });
    },
  });
  return {
    header: { provided: true, scope: 'request' },
    tenantId: {
      target: (header) => (header === 'c' ? sleep(1).then(() => header) : header),
      args: ['@header'],
      scope: 'request',
    },
    anyone: { value: 'anyone' },
    client: service('client', 'credentials', ['anyone']),
    socket: service('socket', 'transient', ['tenantId']),
    db: service('db', 'tenant', ['tenantId', 'socket']),
    cache: service('cache', 'tenant', ['tenantId', 'db']),
    repository: service('repository', 'request', ['tenantId', 'cache', 'client']),
  };
}

it("never gives a request a closed resource or another tenant's, and leaves nothing open", async () => {
  const property = fc.asyncProperty(
    limits,
    fc.array(step, { minLength: 1, maxLength: 7 }),
    fc.option(fc.constantFrom(3, 30)),
    fc.array(action, { minLength: 3, maxLength: 14 }),
    async (limits, steps, timeout, actions) => {
      const [opened, faults, calls] = [[], [], []];
      const config = {
        scopes: { tenant: { key: 'tenantId', max: 9, ...limits }, credentials: { maxAge: 40 } },
        services: servicesOf(steps, timeout, opened, faults),
      };
      const container = await createContainer(config, { stopTimeout: STOP_TIMEOUT, onEvent: () => {} });
      const serve = ({ tenant, asks }) =>
        container.runInScope({ header: tenant }, async (scope) => {
          const held = new Map();
          const hold = (resource) => {
            if ((held.get(resource.name) ?? resource) !== resource) faults.push(`${resource.name} changed`);
            if (![tenant, 'anyone'].includes(resource.key))
              faults.push(`${tenant} got ${resource.key}'s ${resource.name}`);
            held.set(resource.name, resource);
            resource.dependencies.forEach(hold);
          };
          for (const [id, time] of asks) {
            await scope.getAsync(id).then(hold, (error) => expect(error).toBeInstanceOf(WirefileError));
            await sleep(time);
            // Only a shutdown that has run out of patience ends a scope under its request.
            const wasCutShort = container.currentScope === undefined;
            if (!wasCutShort && [...held.values()].some(({ closes }) => closes > 0))
              faults.push(`${id} was closed in use`);
          }
        });

      let isShutDown = false;
      for (const action of actions) {
        if (action.evicts) container.evict(...action.evicts);
        else calls.push((action.shutsDown ? container.dispose() : serve(action)).catch((error) => error));
        isShutDown ||= action.shutsDown;
        await vi.advanceTimersByTimeAsync(action.after);
      }
      await vi.runAllTimersAsync();
      const open = (name) => opened.filter((resource) => resource.name === name && resource.closes === 0);
      const expires = isShutDown || limits.idle !== undefined || limits.maxAge !== undefined;
      expect(open('db').length).toBeLessThanOrEqual(expires ? 0 : (limits.max ?? 9));
      expect([...open('client'), ...open('repository')]).toEqual([]);

      calls.push(container.dispose().catch((error) => error));
      await vi.runAllTimersAsync();
      expect(
        (await Promise.all(calls)).filter((error) => error && !(error instanceof WirefileError)),
      ).toEqual([]);
      expect(faults).toEqual([]);
      expect(opened.filter(({ closes }) => closes !== 1)).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 20_263, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
}, 600_000);
