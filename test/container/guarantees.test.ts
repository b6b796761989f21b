// @slow: it tries many random configs.
// Random graphs, failures and interleavings, against the promises that hold whatever goes wrong.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { WirefileError } from 'wirefile';
import { wire } from '../support/services.js';

const STOP_TIMEOUT = 1000;
// Longer than a whole run, so a timer that is not cleared is still there at its end.
const LONG = 60_000;
const delay = fc.constantFrom(0, 1, 5, 20);
const outcome = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom('ok', 'async') },
  { weight: 2, arbitrary: fc.constantFrom('throws', 'rejects') },
  { weight: 1, arbitrary: fc.constant('hangs') },
);
const step = fc.record({ outcome, ms: delay });

const serviceSpec = fc.record({
  scope: fc.constantFrom('singleton', 'singleton', 'transient', 'request'),
  needs: fc.array(fc.nat(), { maxLength: 3 }),
  builds: fc.array(step, { minLength: 1, maxLength: 3 }),
  connect: fc.option(step, { freq: 2 }),
  close: fc.record({ outcome: fc.constantFrom('ok', 'ok', 'async', 'throws', 'rejects'), ms: delay }),
  policy: fc.record(
    {
      timeout: fc.constantFrom(3, 30, LONG),
      retry: fc.record({ delay: fc.oneof(delay, fc.constant(LONG)) }),
      giveUp: fc.oneof(fc.constant('ignore'), fc.nat()),
    },
    { requiredKeys: [] },
  ),
  conclude: fc.option(step, { freq: 3 }),
  eager: fc.boolean(),
  start: fc.option(step, { freq: 3 }),
});

const action = fc.record({
  kind: fc.constantFrom(
    'getAsync',
    'getAsync',
    'getAsync',
    'getAsync',
    'get',
    'closeScope',
    'succeed',
    'succeed',
    'fail',
    'start',
    'dispose',
  ),
  service: fc.nat(),
  scope: fc.nat(1),
  after: delay,
});

class Injected extends Error {}

function perform({ outcome, ms }, result) {
  const wait = () => new Promise((resolve) => setTimeout(resolve, ms));
  if (outcome === 'ok') return result();
  if (outcome === 'throws') throw new Injected();
  if (outcome === 'hangs') return new Promise(() => {});
  return wait().then(() => (outcome === 'async' ? result() : Promise.reject(new Injected())));
}

function addHooks(resource, spec, faults) {
  const { id, dependencies } = resource;
  const isDown = (dependency) => dependency?.hasHooks && dependency.state !== 'started';
  const step = (name, expected) => {
    if (resource.state !== expected || resource.closes > 0) faults.push(`${id} ran ${name} out of turn`);
    if (dependencies.some(isDown)) faults.push(`${id} ran ${name} while its dependency was down`);
    resource.state = name;
  };
  resource.hasHooks = spec.scope === 'singleton' && spec.start !== null;
  resource.start = () => {
    step('start', undefined);
    return perform(spec.start, () => void (resource.state = 'started'));
  };
  resource.stop = () => {
    step('stop', 'started');
    return perform(spec.close, () => {});
  };
}

/** `scope` is what the test has told the resource's scope so far. */
function addOutcomeHooks(resource, spec, faults, scope) {
  resource.outcomes = [];
  const conclude = (name) => {
    if (resource.closes > 0) faults.push(`${resource.id} ran ${name} after it was closed`);
    resource.outcomes.push(name);
    if (name === 'rollback') return perform(spec.conclude, () => {});
    if (!scope.succeeded || scope.failed) faults.push(`${resource.id} committed work that had failed`);
    if (resource.dependencies.some((dependency) => dependency?.outcomes?.length > 0))
      faults.push(`${resource.id} committed after its dependency`);
    scope.failed ||= !['ok', 'async'].includes(spec.conclude.outcome);
    return perform(spec.conclude, () => {});
  };
  Object.assign(resource, { commit: () => conclude('commit'), rollback: () => conclude('rollback') });
}

function createServices(specs, opened, faults) {
  const usesScope = [];
  const entries = specs.map((spec, index) => {
    const pick = (numbers) =>
      (index === 0 ? [] : numbers.map((n) => n % index)).filter(
        (other) => spec.scope !== 'singleton' || !usesScope[other],
      );
    const { giveUp, ...policy } = spec.policy;
    const needs = pick(spec.needs);
    const fallback = pick(typeof giveUp === 'number' ? [giveUp] : []);
    usesScope[index] = spec.scope === 'request' || [...needs, ...fallback].some((other) => usesScope[other]);
    if (giveUp === 'ignore') policy.onError = 'ignore';
    for (const other of fallback) policy.fallback = `@s${other}`;

    let attempts = 0;
    const hasOutcome = spec.scope === 'request' && spec.conclude !== null;
    const open = (dependencies) => {
      const resource = { id: `s${index}`, scope: spec.scope, dependencies, closes: 0, isClosed: false };
      opened.push(resource);
      resource.connect = () => {
        const result = perform(spec.connect, () => {});
        if (!hasOutcome || !result) return result;
        // A service with an outcome hook is cleaned up when its pending step ends, however late that is.
        resource.isConnecting = true;
        resource.mayBeLate ||= policy.timeout !== undefined;
        return result.finally(() => (resource.isConnecting = false));
      };
      addHooks(resource, spec, faults);
      if (hasOutcome) addOutcomeHooks(resource, spec, faults, dependencies.at(-1));
      resource.close = () => {
        resource.closes++;
        if (resource.isConnecting) faults.push(`${resource.id} was closed while it was connecting`);
        // The late result of an attempt that was given up on cannot be waited for.
        const isLate = dependencies.some((dependency) => dependency?.closes > 0);
        if (isLate && !resource.mayBeLate) faults.push(`${resource.id} was closed after its dependency`);
        return perform(spec.close, () => {});
      };
      return resource;
    };
    const target = (...dependencies) => {
      const build = spec.builds[attempts++ % spec.builds.length];
      if (dependencies.some((dependency) => dependency?.closes > 0))
        faults.push(`s${index} was given a closed service`);
      const mayBeLate = build.outcome === 'async' && policy.timeout <= build.ms;
      return perform(build, () => Object.assign(open(dependencies), { mayBeLate }));
    };
    const service = {
      target,
      scope: spec.scope,
      args: needs.map((other) => `@s${other}`),
      policy,
      dispose: 'close',
    };
    if (hasOutcome)
      Object.assign(service, {
        args: [...service.args, '@told'],
        onSuccess: 'commit',
        onFailure: 'rollback',
      });
    if (spec.connect) service.calls = ['connect'];
    if (spec.scope === 'singleton') service.eager = spec.eager;
    if (spec.scope === 'singleton' && spec.start) Object.assign(service, { start: 'start', stop: 'stop' });
    return [`s${index}`, service];
  });
  return { ...Object.fromEntries(entries), told: { provided: true, scope: 'request' } };
}

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

it('stops, concludes and closes each resource once, dependents first, and settles every call', async () => {
  const property = fc.asyncProperty(
    fc.array(serviceSpec, { minLength: 1, maxLength: 8 }),
    fc.array(action, { minLength: 1, maxLength: 12 }),
    fc.boolean(),
    fc.boolean(),
    async (specs, actions, startsFirst, succeedsLast) => {
      const [opened, faults, errors, built] = [[], [], [], []];
      const services = createServices(specs, opened, faults);
      const onEvent = ({ type, id }) =>
        ['built', 'ignored', 'fell-back'].includes(type) && built.push([type, id]);
      const container = await wire(services, {
        onEvent,
        stopTimeout: STOP_TIMEOUT,
        startTimeout: 10 * STOP_TIMEOUT,
      });
      const told = [{}, {}];
      const scopes = told.map((state) => container.createScope({ told: state }));
      const singletons = new Map();
      let unsettled = 0;
      const call = async (run) => {
        unsettled++;
        await Promise.resolve()
          .then(run)
          .catch((error) => errors.push(error));
        unsettled--;
      };

      // Few random runs would otherwise get as far as the hooks.
      if (startsFirst) void call(() => container.start());
      const last = ['succeed', 'closeScope'].map((kind) => ({ kind, service: 0, scope: 0, after: 1 }));
      for (const { kind, service, scope, after } of succeedsLast ? [...actions, ...last] : actions) {
        const id = `s${service % specs.length}`;
        const fetch = async () => {
          const instance = await scopes[scope][kind](id);
          if (services[id].scope !== 'singleton') return;
          if (singletons.has(id) && singletons.get(id) !== instance) faults.push(`${id} gave two instances`);
          singletons.set(id, instance);
        };
        const others = {
          closeScope: () => scopes[scope].dispose(),
          succeed: () => ((told[scope].succeeded = true), scopes[scope].succeed()),
          fail: () => ((told[scope].failed = true), scopes[scope].fail()),
          start: () => container.start(),
          dispose: () => container.dispose(),
        };
        void call(others[kind] ?? fetch);
        await vi.advanceTimersByTimeAsync(after);
      }
      void call(() => container.dispose());
      await vi.advanceTimersByTimeAsync(25 * STOP_TIMEOUT);

      expect({ faults, unsettled, timers: vi.getTimerCount() }).toEqual({
        faults: [],
        unsettled: 0,
        timers: 0,
      });
      const ended = opened.filter(({ isConnecting }) => !isConnecting);
      expect(ended.filter(({ closes }) => closes !== 1).map(({ id, closes }) => [id, closes])).toEqual([]);
      expect(opened.filter(({ state }) => state === 'started')).toEqual([]);
      expect(ended.filter(({ outcomes }) => outcomes && outcomes.length !== 1)).toEqual([]);
      const builtSingletons = built.filter(
        ([type, id]) => type === 'built' && services[id].scope === 'singleton',
      );
      expect(new Set(builtSingletons.map(([, id]) => id)).size).toBe(builtSingletons.length);
      for (const error of errors.flatMap((outer) =>
        outer.code === 'dispose-failed' ? outer.errors : outer,
      )) {
        expect(error).toBeInstanceOf(WirefileError);
        if (!['build-failed', 'dispose-failed'].includes(error.code)) continue;
        expect(error.cause).toBeInstanceOf(Injected);
        expect(error.message).toContain(`"${error.serviceId}"`);
      }
    },
  );
  await fc.assert(property, { seed: 20_261, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) });
}, 600_000);
