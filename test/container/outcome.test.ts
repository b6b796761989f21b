import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { deferred, never, tick, wire } from '../support/services.js';

const HOOKS = { calls: ['begin'], onSuccess: 'commit', onFailure: 'rollback', dispose: 'release' };

/** `tx` and `outbox`, which needs it. `steps` replaces methods, by their line in the log. */
async function transactions(steps = {}, options = {}) {
  const log = [];
  const service = (name, args) => {
    const method = (step) => [step, () => (log.push(`${step} ${name}`), steps[`${step} ${name}`]?.())];
    const target = () => Object.fromEntries(['begin', 'commit', 'rollback', 'release'].map(method));
    return { target, args, scope: 'request', ...HOOKS };
  };
  const container = await wire({ tx: service('tx', []), outbox: service('outbox', ['@tx']) }, options);
  return { container, log, ending: () => log.filter((line) => !line.startsWith('begin')) };
}

const COMMITTED = ['commit outbox', 'commit tx', 'release outbox', 'release tx'];
const ROLLED_BACK = ['rollback outbox', 'rollback tx', 'release outbox', 'release tx'];
const useOutbox = (scope) => scope.getAsync('outbox').then(() => 'done');

describe('outcome hooks', () => {
  it('all run, dependents first, before any disposal', async () => {
    const { container, ending } = await transactions({ 'commit outbox': tick });
    expect(await container.runInScope(undefined, useOutbox)).toBe('done');
    expect(ending()).toEqual(COMMITTED);
  });

  it("roll back when the function throws, and the caller gets the function's own error", async () => {
    const { container, ending } = await transactions();
    const error = new Error('no');
    const running = container.runInScope(undefined, (scope) =>
      useOutbox(scope).then(() => Promise.reject(error)),
    );
    expect(await failureOf(running)).toBe(error);
    expect(ending()).toEqual(ROLLED_BACK);
  });

  it.each([
    [[], ROLLED_BACK],
    [['succeed'], COMMITTED],
    [['succeed', 'fail'], ROLLED_BACK],
    [['fail', 'succeed'], ROLLED_BACK],
  ])('follow what a created scope was told: %j', async (calls, expected) => {
    const { container, ending } = await transactions();
    const scope = container.createScope();
    scope.get('outbox');
    for (const name of calls) scope[name]();
    await Promise.all([scope.dispose(), scope.dispose()]);
    expect(ending()).toEqual(expected);
  });

  it.each([
    ['rejects', (cause) => Promise.reject(cause), 'no'],
    ['hangs', never, 'timed out after 20 ms'],
  ])('roll the rest back, and reject, when an onSuccess %s', async (_name, commit, message) => {
    const { container, ending } = await transactions(
      { 'commit outbox': () => commit(new Error('no')) },
      { stopTimeout: 20 },
    );
    const error = await failureOf(container.runInScope(undefined, useOutbox));
    expect(error).toMatchObject({
      code: 'dispose-failed',
      cause: { message },
      errors: [{ serviceId: 'outbox' }],
    });
    expect(error.message).toContain('"outbox" failed in onSuccess');
    expect(ending()).toEqual(['commit outbox', 'rollback tx', 'release outbox', 'release tx']);
  });

  it('carry on past an onFailure that throws, and say what it was undoing', async () => {
    const { container, ending } = await transactions({
      'rollback outbox': () => Promise.reject(new Error('gone')),
    });
    const scope = container.createScope();
    scope.get('outbox');
    scope.fail(new Error('out of stock'));
    expect((await failureOf(scope.dispose())).message).toContain(
      '"outbox" failed in onFailure (after: out of stock): gone',
    );
    expect(ending()).toEqual(ROLLED_BACK);
  });

  it('undo a service whose own calls failed, even if the scope succeeds', async () => {
    const { container, ending } = await transactions({ 'begin tx': () => Promise.reject(new Error('no')) });
    await container.runInScope(undefined, (scope) => useOutbox(scope).catch(() => {}));
    expect(ending()).toEqual(['rollback tx', 'release tx']);
  });

  it('wait for a build that the function left running', async () => {
    const { container, ending } = await transactions({ 'begin tx': tick });
    await container.runInScope(undefined, (scope) => void useOutbox(scope));
    expect(ending()).toEqual(COMMITTED);
  });

  it('roll back what shutdown cuts short, and do not let its function pass for a success', async () => {
    const { container, ending } = await transactions({}, { stopTimeout: 10 });
    const work = deferred();
    const running = container.runInScope(undefined, (scope) => useOutbox(scope).then(() => work.promise));
    await container.dispose();
    work.resolve();
    expect(await failureOf(running)).toMatchObject({ errors: [{ code: 'disposed', serviceId: 'outbox' }] });
    expect(ending()).toEqual(ROLLED_BACK);
  });
});

describe('outsideScope', () => {
  const services = {
    logger: { value: 'root' },
    id: { provided: true, scope: 'request' },
    requestLogger: { target: (id) => `for ${id}`, args: ['@id'], scope: 'request', outsideScope: '@logger' },
    job: { value: ['@requestLogger'], scope: 'transient' },
  };

  it('stands in with no scope open, also for a dependent', async () => {
    const container = await wire(services);
    const both = () => [container.get('requestLogger'), container.get('job')];
    expect(both()).toEqual(['root', ['root']]);
    expect(await container.runInScope({ id: 1 }, both)).toEqual(['for 1', ['for 1']]);
  });

  it('stands in for a timer that outlives its request', async () => {
    const container = await wire(services);
    const late = deferred();
    await container.runInScope(
      { id: 1 },
      () => void setTimeout(() => late.resolve(container.get('requestLogger')), 5),
    );
    expect(await late.promise).toBe('root');
  });
});

describe('a scope', () => {
  it('shows no secret when it is inspected', async () => {
    const session = { value: '${env:PASSWORD}', scope: 'request' };
    const container = await wire({ session }, { envVars: { PASSWORD: 'hunter22' } });
    const scope = container.createScope();
    expect(scope.get('session')).toBe('hunter22');
    expect(inspect([scope, container], { depth: null, showHidden: true })).not.toContain('hunter22');
  });

  it.each([
    [{}, [expect.stringMatching(/"client" gave two open scopes the same instance.*"dispose: false"/)]],
    [{ dispose: false }, []],
  ])('warns once of an instance that another open scope will dispose: %j', async (keys, expected) => {
    const warnings = captureWarnings();
    const pool = { [Symbol.dispose]() {} };
    const container = await wire({ client: { target: () => pool, scope: 'request', ...keys } });
    await container.runInScope(undefined, (scope) => scope.get('client'));
    await container.runInScope(undefined, (scope) => scope.get('client'));
    expect(warnings).toEqual([]);
    for (let count = 0; count < 3; count++) container.createScope().get('client');
    expect(warnings).toEqual(expected);
  });
});

it('rejects a runInScope whose function disposed the scope, unless it had said how it went', async () => {
  const { container, ending } = await transactions();
  const disposing = (decide) =>
    container.runInScope({}, async (scope) => {
      await useOutbox(scope);
      decide(scope);
      await scope.dispose();
    });
  await expect(disposing(() => undefined)).rejects.toMatchObject({ code: 'dispose-failed' });
  await disposing((scope) => scope.succeed());
  await disposing((scope) => scope.fail());
  expect(ending()).toEqual([...ROLLED_BACK, ...COMMITTED, ...ROLLED_BACK]);
});

it('gives outsideScope through aliases and transients to a timer that outlives its scope', async () => {
  const container = await wire({
    root: { value: 'root' },
    log: { target: () => 'request', scope: 'request', outsideScope: '@root' },
    user: { target: () => 'user', scope: 'request' },
    alias: '@log',
    list: { target: (...all) => all, args: ['@alias'], scope: 'transient' },
    both: { target: (...all) => all, args: ['@log', '@user'], scope: 'transient' },
  });
  const later = deferred();
  let seen;
  await container.runInScope({}, () => {
    seen = later.promise.then(async () => [
      container.get('alias'),
      container.get('list'),
      (await failureOf(() => container.get('both'))).code,
    ]);
  });
  later.resolve();
  expect(await seen).toEqual(['root', ['root'], 'disposed']);
});
