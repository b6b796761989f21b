import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { deferred, never, recorder, wire } from '../support/services.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** A service whose hook `key` is `run`, with this `timeout`. */
const hooked = (key, run, timeout, keys = {}) => {
  const hook = { method: 'run', timeout };
  return { target: () => ({ run }), [key]: key === 'calls' ? [hook] : hook, ...keys };
};

describe('drainDelay', () => {
  it('keeps a ready container serving, retries included, before the first stop hook', async () => {
    const { log, service } = recorder();
    const flaky = vi.fn().mockRejectedValueOnce(new Error('once')).mockResolvedValue('served');
    const container = await wire(
      {
        server: service('server', [], { start: 'start', stop: 'stop' }),
        reply: { target: () => flaky(), scope: 'request', policy: { retry: { delay: 10 } } },
      },
      { drainDelay: '5s', onEvent: () => {} },
    );
    await container.start();
    const disposal = container.dispose();
    expect(container.state).toBe('stopping');
    const request = container.runInScope({}, (scope) => scope.getAsync('reply'));
    await pass(4999);
    expect([await request, log]).toEqual(['served', ['start server']]);
    await pass(1);
    await disposal;
    expect(log).toEqual(['start server', 'stop server']);
  });

  it('is skipped if the container never became ready', async () => {
    const idle = await wire({}, { drainDelay: '5s' });
    await idle.dispose();
    const failing = await wire({ job: hooked('start', () => JSON.parse('')) }, { drainDelay: '5s' });
    await expect(failing.start()).rejects.toThrow('failed to start');
    expect([idle.state, failing.state]).toEqual(['stopped', 'stopped']);
  });
});

describe('shutdownTimeout', () => {
  it('rejects with what is pending, while the disposal goes on', async () => {
    const warnings = captureWarnings();
    const { log, service } = recorder();
    const closing = deferred();
    const container = await wire(
      {
        db: service('db', [], { eager: true }),
        worker: hooked('stop', () => closing.promise, undefined, { eager: true, dependsOn: ['db'] }),
      },
      { shutdownTimeout: '1s' },
    );
    await container.start();
    const failure = failureOf(container.dispose());
    await pass(1000);
    expect(await failure).toMatchObject({
      code: 'timeout',
      serviceId: 'worker',
      message: expect.stringContaining('still waiting for the stop hook of "worker"'),
    });
    expect([container.state, log]).toEqual(['stopping', []]);

    closing.reject(new Error('Stuck'));
    await container.dispose();
    expect([container.state, log]).toEqual(['stopped', ['dispose db']]);
    expect(warnings).toEqual([expect.stringMatching(/"worker" failed to stop: Stuck/)]);
  });

  it.each([
    ['the end of "drainDelay"', { drainDelay: '5s' }, () => {}],
    ['2 open scopes', {}, (container) => [container.createScope(), container.createScope()]],
    ['the build of "slow"', {}, (container) => void container.getAsync('slow').catch(() => {})],
  ])('names %s', async (pending, options, keepBusy) => {
    const container = await wire({ slow: { target: never } }, { shutdownTimeout: 100, ...options });
    await container.start();
    keepBusy(container);
    const failure = failureOf(container.dispose());
    await pass(100);
    expect((await failure).message).toContain(`still waiting for ${pending}.`);
  });

  it('leaves no timer after a disposal that ends in time', async () => {
    await (await wire({}, { shutdownTimeout: '1m' })).dispose();
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe('the timeout of a hook', () => {
  const inScope = (end) => (container) =>
    container.runInScope({}, async (scope) => {
      await scope.getAsync('it');
      end(scope);
    });
  const startAndDispose = (container) => container.start().then(() => container.dispose());
  const HOOKS = [
    ['calls', { eager: true }, startAndDispose],
    ['start', {}, startAndDispose],
    ['stop', { eager: true }, startAndDispose],
    ['dispose', { eager: true }, startAndDispose],
    ['onSuccess', { scope: 'request' }, inScope(() => {})],
    ['onFailure', { scope: 'request' }, inScope((scope) => scope.fail())],
  ];

  it.each(HOOKS)('lets %s run past the usual limit', async (key, keys, use) => {
    const ended = vi.fn();
    const done = use(await wire({ it: hooked(key, () => sleep(60_000).then(ended), '5m', keys) }));
    await pass(60_000);
    await done;
    expect([ended.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
  });

  it.each(HOOKS)('cuts %s short', async (key, keys, use) => {
    const failure = failureOf(use(await wire({ it: hooked(key, never, '50ms', keys) })));
    await pass(50);
    expect((await failure).message).toMatch(/"it".*timed out after 50 ms/);
  });

  it('does not extend a startTimeout that was given', async () => {
    const container = await wire({ it: hooked('start', never, '5m') }, { startTimeout: '1s' });
    const failure = failureOf(container.start());
    await pass(1000);
    expect((await failure).code).toBe('timeout');
  });

  it('stops a service whose start hook ends after its timeout', async () => {
    const stop = vi.fn();
    const target = () => ({ run: () => sleep(100), stop });
    const container = await wire({ it: { target, start: { method: 'run', timeout: 50 }, stop: 'stop' } });
    const failure = failureOf(container.start());
    await pass(50);
    expect([(await failure).code, stop.mock.calls.length]).toEqual(['start-failed', 0]);
    await pass(50);
    expect(stop).toHaveBeenCalledTimes(1);
  });
});

describe('a start hook that calls dispose()', () => {
  async function jobThat(callDispose) {
    const { log, service } = recorder();
    const job = (_db, container) => ({
      async start() {
        await sleep(10);
        await callDispose(container);
        log.push('job ended');
      },
      stop: () => void log.push('stop job'),
    });
    const container = await wire({
      db: service('db'),
      job: { target: job, args: ['@db', '@container'], start: 'start', stop: 'stop' },
    });
    const failure = failureOf(container.start());
    await pass(20);
    expect([(await failure).code, container.state]).toEqual(['disposed', 'stopped']);
    return log;
  }

  it('may await it, with no stall and in the usual order', async () => {
    expect(await jobThat((container) => container.dispose())).toEqual([
      'stop job',
      'dispose db',
      'job ended',
    ]);
  });

  it('is waited for if it does not await it', async () => {
    const goOn = (container) => {
      void container.dispose();
      return sleep(10);
    };
    expect(await jobThat(goOn)).toEqual(['job ended', 'stop job', 'dispose db']);
  });
});
