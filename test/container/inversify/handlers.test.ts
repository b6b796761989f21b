import { Container, ContainerModule } from 'inversify';
import { describe, expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';
import { recorder, tick, wire } from '../../support/services.js';

const withModule = (load) => ({ modules: [new ContainerModule(load)] });

describe('onActivation and onDeactivation, for a service of the config', () => {
  it.each(['a module', 'the parent', 'container.inversify'])('run once, from %s', async (home) => {
    const { log, service } = recorder();
    const register = (target) => {
      target.onActivation(
        'db',
        (context, db) => (log.push('activate'), { wraps: db, url: context.get('url') }),
      );
      target.onDeactivation(
        Symbol.for('db'),
        async ({ wraps }) => void log.push(`deactivate ${await wraps.name}`),
      );
    };
    const parent = new Container();
    if (home === 'the parent') register(parent);
    const options = { 'a module': withModule(register), 'the parent': { parent } }[home];
    const container = await wire(
      { url: { value: 'here' }, db: service('db'), users: service('users', ['@db']) },
      options,
    );
    if (!options) register(container.inversify);

    const db = container.inversify.get('db');
    expect(db).toMatchObject({ wraps: { name: 'db' }, url: 'here' });
    for (const other of [container.get('db'), container.get('users').needs[0], container.inversify.get('db')])
      expect(other).toBe(db);
    await container.dispose();
    expect(log).toEqual(['activate', 'dispose users', 'deactivate db', 'dispose db']);
  });

  it('outlive the binding that the config replaces, and run for each transient', async () => {
    const seen = [];
    const container = await wire(
      { job: { target: Map, scope: 'transient' } },
      withModule(({ bind, onActivation, onDeactivation }) => {
        bind('job').toConstantValue('old');
        onActivation('job', (_context, job) => (seen.push(job), job));
        onDeactivation('job', () => expect.unreachable('Inversify deactivates only singletons'));
      }),
    );
    const jobs = [container.get('job'), container.inversify.get('job')];
    expect(seen.map((job) => jobs.indexOf(job))).toEqual([0, 1]);
    await container.dispose();
  });

  it('make it async if they are, and release it if they fail', async () => {
    const { log, service } = recorder();
    const cause = new Error('no');
    const container = await wire(
      { slow: service('slow'), bad: service('bad') },
      withModule(({ onActivation, onDeactivation }) => {
        onActivation('slow', async ({ get }, { name }) => name + typeof get);
        onDeactivation('slow', () => Promise.reject(cause));
        onActivation('bad', () => Promise.reject(cause));
      }),
    );
    expect(await failureOf(() => container.get('slow'))).toMatchObject({ code: 'async-service' });
    expect(await container.getAsync('slow')).toBe('slowfunction');
    expect(await failureOf(container.getAsync('bad'))).toMatchObject({ code: 'build-failed', cause });
    expect(await failureOf(container.dispose())).toMatchObject({ errors: [{ serviceId: 'slow', cause }] });
    expect(log).toEqual(['dispose bad', 'dispose slow']);
  });

  it('run on what Inversify hands out, where the config builds nothing or has already', async () => {
    const container = await wire(
      { early: { value: 1 }, alias: '@early', double: { value: 0 } },
      { values: { double: 1 } },
    );
    container.get('early');
    for (const id of container.ids) container.inversify.onActivation(id, (_context, value) => value + 1);
    expect(container.ids.map((id) => [container.get(id), container.inversify.get(id)])).toEqual(
      Array(3).fill([1, 2]),
    );
  });

  it('of a child container run on what that child hands out', async () => {
    const container = await wire({ size: { value: 1 } });
    const child = new Container({ parent: container.inversify });
    child.onActivation('size', (_context, size) => size + 1);
    expect([child.get('size'), container.inversify.get('size')]).toEqual([2, 1]);
  });
});

describe('inRequestScope()', () => {
  const tx = (bind) =>
    bind('tx')
      .toDynamicValue(() => ({}))
      .inRequestScope();

  it.each(['singleton', 'transient', 'request'])('gives one instance to a get of a %s', async (scope) => {
    const parent = new Container();
    tx((id) => parent.bind(id));
    const container = await wire(
      {
        repo: { value: ['@tx'], scope },
        users: { value: ['@tx', '@repo'], scope },
        other: { value: ['@tx'], scope },
      },
      { parent },
    );
    await container.runInScope({}, () => {
      const [own, [ofRepo]] = container.get('users');
      expect(own).toBe(ofRepo);
      expect(container.get('other')[0]).not.toBe(own);
    });
  });

  it('gives another to each get that a constructor makes', async () => {
    const target = (own, later) => [own, later(), later()];
    const container = await wire(
      { users: { target, args: ['@tx', { $lazy: 'tx' }] } },
      withModule(({ bind }) => void tx(bind)),
    );
    expect(new Set(container.get('users')).size).toBe(3);
  });
});

describe('a binding', () => {
  it.each(['get', 'getAsync'])('that throws at once is run once by %s', async (method) => {
    const cause = new Error('no');
    let runs = 0;
    const fail = () => {
      runs++;
      throw cause;
    };
    const container = await wire(
      { users: { value: ['@db'] } },
      withModule(({ bind }) => void bind('db').toDynamicValue(fail)),
    );
    expect(await failureOf(() => container[method]('users'))).toMatchObject({
      chain: ['users', 'db'],
      cause,
    });
    await tick();
    expect(runs).toBe(1);
  });

  it('is chosen by every @tagged of a parameter, and leaves the others to the config', async () => {
    const { create } = decorated(
      `class Needs {
        @inject('db') @tagged('role', 'read') @tagged('zone', 'b') both;
        @inject('db') @tagged('role', 'read') @tagged('zone', 'c') neither;
      }
      export { Needs };
      export const modules = [new ContainerModule(({ bind }) => {
        bind('bound').to(Needs);
        for (const zone of ['a', 'b'])
          bind('db').toConstantValue(zone).when(({ tags }) => tags.get('role') === 'read' && tags.get('zone') === zone);
      })];`,
      `db: { value: config }\nneeds: { target: ./app.js#Needs }`,
    );
    const container = await create();
    for (const id of ['needs', 'bound'])
      expect({ ...container.get(id) }).toEqual({ both: 'b', neither: 'config' });
  });

  it('passes on a $lazy proxy without using it', async () => {
    const container = await wire(
      { user: { provided: true, scope: 'request' }, current: { value: { $lazy: 'user', as: 'proxy' } } },
      withModule(({ bind }) => bind('legacy').toService('current')),
    );
    const legacy = container.get('legacy');
    expect(await container.runInScope({ user: { name: 'a' } }, () => legacy.name)).toBe('a');
  });

  it('is still found after snapshot() and restore()', async () => {
    const container = await wire(
      { a: { value: 1 } },
      withModule(({ bind }) => void bind('db').toConstantValue('real')),
    );
    container.inversify.snapshot();
    container.inversify.rebind('db').toConstantValue('double');
    expect(container.get('db')).toBe('double');
    container.inversify.restore();
    expect([container.get('db'), container.inversify.get('a')]).toEqual(['real', 1]);
  });
});

it('runs hooks whose names are symbols, or hold a dot', async () => {
  const { create, log } = decorated(
    `const [open, close] = [Symbol('open'), Symbol('close')];
    export class Db {
      @postConstruct() [open]() { log.push('open'); }
      @postConstruct() 'on.ready'() { log.push('ready'); }
      @preDestroy() [close]() { log.push('close'); }
      @preDestroy() [Symbol.dispose]() { log.push('dispose'); }
    }`,
    'db: { target: ./app.js#Db }',
  );
  const container = await create();
  container.get('db');
  await container.dispose();
  expect(log).toEqual(['open', 'ready', 'close', 'dispose']);
});
