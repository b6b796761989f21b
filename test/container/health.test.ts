import { afterEach, describe, expect, it, vi } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { diagnosticsOf } from '../support/errors.js';
import { deferred, never, tick, wire } from '../support/services.js';

afterEach(() => vi.useRealTimers());

const checked = (ping, keys = {}) => ({ target: () => ({ ping }), health: 'ping', ...keys });

async function started(services, options) {
  const container = await wire(services, options);
  await container.start();
  return container;
}

describe('container.state', () => {
  it('goes from created to stopped', async () => {
    const seen = [];
    const note = () => void seen.push(container.state);
    const container = await wire({ job: { target: () => ({ note }), start: 'note', stop: 'note' } });
    note();
    await container.start();
    note();
    await container.dispose();
    note();
    expect(seen).toEqual(['created', 'starting', 'ready', 'stopping', 'stopped']);
  });

  it('is stopped after a start that failed', async () => {
    const container = await wire({ job: { target: () => Promise.reject(new Error('down')), eager: true } });
    await expect(container.start()).rejects.toThrow('down');
    expect(container.state).toBe('stopped');
  });
});

describe('container.health()', () => {
  it('is ok only when the container is ready, and start() builds what has a hook', async () => {
    const container = await wire({ db: checked(() => 0) });
    expect(await container.health()).toEqual({ ok: false, state: 'created', openScopes: 0, checks: {} });
    await container.start();
    const scope = container.createScope();
    expect(await container.health()).toStrictEqual({
      ok: true,
      state: 'ready',
      openScopes: 1,
      checks: { db: { ok: true, ms: expect.any(Number) } },
    });
    await scope.dispose();
    await container.dispose();
    expect(await container.health()).toEqual({ ok: false, state: 'stopped', openScopes: 0, checks: {} });
  });

  it.each([
    ['returns false', () => false, '"ping" returned false'],
    ['resolves to false', async () => false, '"ping" returned false'],
    ['throws', () => JSON.parse(''), 'JSON'],
    ['rejects with no error', () => Promise.reject(undefined), 'undefined'],
    ['gives a query builder that fails', () => ({ then: (_, fail) => fail(new Error('down')) }), 'down'],
    ['is no method', 5, 'is not a method'],
  ])('fails if a hook %s', async (_, ping, error) => {
    const container = await started({ db: checked(ping), cache: checked(() => true) });
    expect(await container.health()).toMatchObject({
      ok: false,
      state: 'ready',
      checks: { db: { ok: false, error: expect.stringContaining(error) }, cache: { ok: true } },
    });
  });

  it('passes the args of the hook, and masks secrets', async () => {
    const ping = (password) => Promise.reject(new Error(`${password} was refused`));
    const db = checked(ping, { health: { method: 'ping', args: ['${env:PASSWORD}'] } });
    const container = await started({ db }, { envVars: { PASSWORD: 'hunter2' } });
    expect((await container.health()).checks.db.error).toBe('*** was refused');
  });

  it('gives a hook 2 s or its own timeout, and does not call one that hangs again until it ends', async () => {
    const hung = deferred();
    const ping = vi.fn().mockReturnValueOnce(hung.promise);
    const slow = checked(never, { health: { method: 'ping', timeout: '3s' } });
    const container = await started({ db: checked(ping), slow });
    vi.useFakeTimers();
    const overlapping = Promise.all([container.health(), container.health()]);
    await vi.advanceTimersByTimeAsync(3000);
    for (const { checks } of [...(await overlapping), await container.health()]) {
      expect([checks.db.error, checks.slow.error]).toEqual([
        'timed out after 2000 ms',
        'timed out after 3000 ms',
      ]);
    }
    expect(ping).toHaveBeenCalledTimes(1);
    hung.resolve();
    await vi.advanceTimersByTimeAsync(0);
    expect((await container.health()).checks.db.ok).toBe(true);
  });

  it('is not ok if the shutdown begins while it runs, and calls no service that has stopped', async () => {
    const [answer, closing] = [deferred(), deferred()];
    const ping = vi.fn(() => answer.promise);
    const container = await started({
      db: { target: () => ({ ping, close: () => closing.promise }), health: 'ping', stop: 'close' },
    });
    const health = container.health();
    const disposal = container.dispose();
    await tick();
    answer.resolve();
    expect(await health).toMatchObject({ ok: false, state: 'stopping' });
    expect((await container.health()).checks.db.ok).toBe(false);
    expect(ping).toHaveBeenCalledTimes(1);
    closing.resolve();
    await disposal;
  });

  it('covers an inline service, and not one that "values" or its policy has replaced', async () => {
    const container = await started(
      {
        owner: { value: { $inline: checked(() => true) } },
        faked: checked(() => false),
        optional: { target: () => JSON.parse(''), policy: 'ignore', health: 'ping' },
      },
      { values: { faked: {} }, onEvent: () => {} },
    );
    const { ok, checks } = await container.health();
    expect([ok, Object.keys(checks)]).toEqual([true, ['owner.value']]);
  });

  it('runs a hook outside the scope of the request that asked', async () => {
    const container = await started({ db: checked(() => container.currentScope === undefined) });
    expect((await container.runInScope({}, () => container.health())).ok).toBe(true);
  });
});

describe('the "health" key', () => {
  it('is only for singletons', async () => {
    const services = { db: checked(() => true, { scope: 'request' }) };
    expect(await diagnosticsOf({ services })).toMatchObject([{ path: 'services.db.health' }]);
  });

  it.each(['request', 'transient'])('is refused in an inline service of a %s service', async (scope) => {
    const services = { db: { target: Array, scope, args: [{ $inline: checked(() => true) }] } };
    expect(await diagnosticsOf({ services })).toMatchObject([
      { code: 'schema', message: expect.stringContaining('cannot have "health"') },
    ]);
  });

  it.each([
    [{ health: 'clear' }, 3],
    [{ stop: { method: 'clear', timeout: '1m' } }, 3],
    [{ calls: [{ method: 'clear', timeout: 5 }] }, 3],
    [{ stop: 'clear' }, 1],
  ])('with %j makes a plan of version %i', async (keys, version) => {
    const plan = await loadPlan({ services: { map: { target: 'global#Map', ...keys } } });
    expect(plan.version).toBe(version);
    const container = await createContainer(JSON.parse(JSON.stringify(plan)));
    await container.start();
    expect(Object.keys((await container.health()).checks)).toEqual(keys.health ? ['map'] : []);
  });
});
