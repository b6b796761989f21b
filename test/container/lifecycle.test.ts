import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { deferred, never, recorder, tick, wire } from '../support/services.js';

const hooks = { start: 'start', stop: 'stop' };

describe('start', () => {
  it('starts dependencies first, once, and dispose goes back the other way', async () => {
    const { log, service } = recorder();
    const container = await wire({
      server: service('server', ['@db'], { ...hooks, dependsOn: ['migrations'] }),
      db: service('db', ['@config'], hooks),
      migrations: service('migrations', ['@db'], hooks),
      config: service('config'),
      metrics: service('metrics', [], { eager: true }),
      unused: service('unused', [], { stop: 'stop' }),
    });
    await Promise.all([container.start(), container.start()]);
    expect(container.get('server').needs).toHaveLength(1);
    await Promise.all([container[Symbol.asyncDispose](), container.dispose()]);
    expect(log).toEqual([
      ...['start db', 'start migrations', 'start server', 'stop server', 'stop migrations', 'stop db'],
      ...['dispose metrics', 'dispose config'],
    ]);
    expect((await failureOf(() => container.get('server'))).code).toBe('disposed');
    expect((await failureOf(container.start())).code).toBe('disposed');
    expect((await failureOf(() => container.createScope())).code).toBe('disposed');
  });

  it('starts and stops an inline service with its owner', async () => {
    const { log, service } = recorder();
    const container = await wire({ app: service('app', [{ $inline: service('poller', [], hooks) }]) });
    await container.start();
    await container.dispose();
    expect(log).toEqual(['start poller', 'stop poller', 'dispose app']);
  });

  it('waits for the event that until names, and leaves no listener', async () => {
    const emitter = Object.assign(new EventEmitter(), {
      open: () => void tick().then(() => emitter.emit('ready', (emitter.isReady = true))),
    });
    const container = await wire({
      emitter: { target: () => emitter, start: { method: 'open', until: 'ready' } },
    });
    await container.start();
    expect([emitter.isReady, emitter.eventNames()]).toEqual([true, []]);
  });

  it('undoes everything when a hook fails, and stops only what had started', async () => {
    const { log, instance, service } = recorder();
    const cause = new Error('no');
    const container = await wire({
      db: service('db', [], hooks),
      server: {
        target: () => ({ ...instance('server'), start: () => Promise.reject(cause) }),
        dependsOn: ['db'],
        ...hooks,
      },
      worker: service('worker', ['@server'], hooks),
    });
    expect(await failureOf(container.start())).toMatchObject({
      code: 'start-failed',
      serviceId: 'server',
      cause,
    });
    expect(log).toEqual(['start db', 'stop db', 'dispose worker', 'dispose server']);
    expect((await failureOf(() => container.get('db'))).code).toBe('disposed');
  });

  it('undoes everything when a build fails, builds under way too', async () => {
    const { log, instance } = recorder();
    const cause = new Error('no');
    const container = await wire({
      slow: { target: () => tick().then(() => instance('slow')), eager: true },
      db: { target: () => Promise.reject(cause) },
      app: { value: ['@db'], eager: true },
    });
    const error = await failureOf(container.start());
    expect(error).toMatchObject({ code: 'start-failed', serviceId: 'db', chain: ['app', 'db'] });
    expect([error.cause, log]).toEqual([cause, ['dispose slow']]);
  });

  it('names what was still pending at the deadline, and disposes a build that ends later', async () => {
    const { log, instance, service } = recorder();
    const late = deferred();
    const container = await wire(
      {
        db: service('db'),
        search: { target: () => late.promise },
        app: service('app', ['@db', '@search'], hooks),
      },
      { startTimeout: 20, stopTimeout: '1h' },
    );
    expect(await failureOf(container.start())).toMatchObject({ code: 'timeout', serviceId: 'search' });
    late.resolve(instance('search'));
    await tick();
    expect(log).toEqual(['dispose db', 'dispose search']);
  });

  it('stops a service whose hook ends after the deadline', async () => {
    const { log, instance } = recorder();
    const late = deferred();
    const server = {
      target: () => ({ ...instance('server'), start: () => late.promise }),
      dispose: false,
      ...hooks,
    };
    const container = await wire({ server }, { startTimeout: 20 });
    expect((await failureOf(container.start())).message).toContain('still waiting for "server"');
    late.resolve();
    await tick();
    expect(log).toEqual(['stop server']);
  });

  it('gives way to dispose, which lets the running hook end and stops it', async () => {
    const { log, instance, service } = recorder();
    const [begun, slow] = [deferred(), deferred()];
    const container = await wire({
      db: { target: () => ({ ...instance('db'), start: () => (begun.resolve(), slow.promise) }), ...hooks },
      server: service('server', ['@db'], hooks),
    });
    const failure = failureOf(container.start());
    await begun.promise;
    const disposed = container.dispose();
    await tick().then(slow.resolve);
    await disposed;
    expect([(await failure).code, log]).toEqual(['disposed', ['stop db', 'dispose server']]);
  });

  it('fails when the port is taken, and the process can exit', async () => {
    const blocker = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void blocker.close());
    await once(blocker, 'listening');
    const { dir } = project(
      {
        'services.yaml': `
          services:
            admin:
              target: node:http#createServer
              start: { method: listen, args: [0, 127.0.0.1], until: listening }
            server:
              target: node:http#createServer
              dependsOn: [admin]
              start: { method: listen, args: [${blocker.address().port}, 127.0.0.1], until: listening }
              stop: { method: close, until: close }
        `,
        'main.js': `
          import { createContainer } from 'wirefile';
          const container = await createContainer();
          await container.start().catch((error) => console.log(error.code, error.serviceId, error.cause.code, error.errors));
        `,
      },
      ['wirefile'],
    );
    const stdout = 'start-failed server EADDRINUSE undefined\n';
    expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({ status: 0, stdout, stderr: '' });
  });
});

describe('dispose', () => {
  it('lets a request finish during stop, then waits for its scope, then disposes', async () => {
    const { log, instance, service } = recorder();
    const container = await wire({
      server: { target: () => ({ ...instance('server'), stop: () => request }), stop: 'stop', eager: true },
      db: service('db'),
      tx: service('tx', ['@db'], { scope: 'request' }),
    });
    await container.start();
    const request = tick().then(() =>
      container.runInScope({}, (scope) => log.push(`use ${scope.get('tx').name}`)),
    );
    const lingering = container.createScope();
    const disposed = container.dispose();
    await request.then(tick);
    log.push(`use ${lingering.get('tx').name}`);
    await lingering.dispose();
    await disposed;
    expect(log).toEqual(['use tx', 'dispose tx', 'use tx', 'dispose tx', 'dispose db']);
  });

  it('closes a scope that outlasts stopTimeout', async () => {
    const { log, service } = recorder();
    const container = await wire(
      { db: service('db'), tx: service('tx', ['@db'], { scope: 'request' }) },
      { stopTimeout: 10 },
    );
    container.createScope().get('tx');
    await container.dispose();
    expect(log).toEqual(['dispose tx', 'dispose db']);
  });

  it('carries on past a failure and a hang, then throws them together', async () => {
    const { log, service } = recorder();
    const cause = new Error('no');
    const container = await wire(
      {
        db: service('db'),
        hangs: { target: () => ({ end: never }), args: ['@db'], dispose: 'end' },
        throws: { target: () => ({ end: () => Promise.reject(cause) }), args: ['@hangs'], stop: 'end' },
      },
      { stopTimeout: 10 },
    );
    container.get('throws');
    const error = await failureOf(container.dispose());
    expect(error.code).toBe('dispose-failed');
    expect(error.errors).toMatchObject([
      { serviceId: 'throws', cause },
      { serviceId: 'hangs', code: 'timeout' },
    ]);
    expect(log).toEqual(['dispose db']);
    await container.dispose();
  });

  it('disposes the target of a $lazy after the service that uses it', async () => {
    const { log, service } = recorder();
    const container = await wire({ app: service('app', [{ $lazy: 'db' }]), db: service('db') });
    container.get('app').needs[0]();
    await container.dispose();
    expect(log).toEqual(['dispose app', 'dispose db']);
  });

  it('leaves alone values, opted-out services, and what a factory only passes on', async () => {
    const { log, instance, service } = recorder();
    const container = await wire(
      {
        db: service('db'),
        same: { target: (db) => db, args: ['@db'] },
        kept: service('kept', [], { dispose: false }),
        given: service('given', [], hooks),
        idle: { target: 'node:http#createServer' },
        all: { value: ['@same', '@kept', '@given', '@idle'] },
      },
      { values: { given: instance('given') } },
    );
    container.get('all');
    await container.start();
    await container.dispose();
    expect(log).toEqual(['dispose db']);
  });

  it('prefers Symbol.asyncDispose, and runs each declared hook once', async () => {
    const log = [];
    const target = () => ({
      [Symbol.asyncDispose]: async () => void log.push('async'),
      [Symbol.dispose]: () => void log.push('sync'),
      end: async (reason) => void log.push(reason),
    });
    const container = await wire({
      a: { target },
      b: { target, args: ['@a'], dispose: { method: 'end', args: ['bye'] } },
    });
    container.get('b');
    await container.dispose();
    expect(log).toEqual(['bye', 'async']);
  });
});
