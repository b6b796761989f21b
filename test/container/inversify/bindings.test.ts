import { Container, ContainerModule } from 'inversify';
import { describe, expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';
import { deferred, recorder, tick, wire } from '../../support/services.js';

const withModule = (load, options = {}) => ({ modules: [new ContainerModule(load)], ...options });

describe('modules', () => {
  it("give '@id' their bindings, in their own scopes, once they have loaded", async () => {
    let count = 0;
    const modules = [
      new ContainerModule(async ({ bind }) => {
        await tick();
        bind('text').toConstantValue('first');
        bind(Symbol.for('count')).toDynamicValue(() => ++count);
      }),
      new ContainerModule(({ rebind }) => void rebind('text').toConstantValue('rebound')),
    ];
    const container = await wire({ all: { value: ['@text', '@count', '@count', '@?absent'] } }, { modules });
    expect(container.get('all')).toEqual(['rebound', 1, 2, undefined]);
    expect([container.has('count'), container.get('count'), container.ids]).toEqual([true, 3, ['all']]);
  });

  it('fail createContainer when they throw', async () => {
    const cause = new Error('no');
    const loading = wire(
      {},
      withModule(() => Promise.reject(cause)),
    );
    expect(await failureOf(loading)).toMatchObject({ code: 'build-failed', cause });
  });

  it('make what needs an async binding async', async () => {
    let count = 0;
    const container = await wire(
      { user: { value: ['@slow'] } },
      withModule(
        ({ bind }) =>
          void bind('slow')
            .toDynamicValue(async () => ++count)
            .inSingletonScope(),
      ),
    );
    expect(await failureOf(() => container.get('user'))).toMatchObject({
      code: 'async-service',
      chain: ['user', 'slow'],
    });
    expect(await container.getAsync('user')).toEqual([1]);
    expect(container.get('slow')).toBe(1);
  });

  it('have their failures named, with the cause kept and no rejection left over', async () => {
    const [late, cause] = [deferred(), new Error('no')];
    const fail = () => {
      throw cause;
    };
    const container = await wire(
      { both: { value: ['@rejects', '@throws'] }, one: { value: ['@rejects'] } },
      withModule(({ bind }) => {
        bind('rejects').toDynamicValue(() => late.promise);
        bind('throws').toDynamicValue(fail);
      }),
    );
    expect(await failureOf(() => container.get('both'))).toMatchObject({ chain: ['both', 'throws'], cause });
    late.reject(cause);
    await expect(container.getAsync('one')).rejects.toMatchObject({
      code: 'build-failed',
      serviceId: 'rejects',
      cause,
    });
    await tick();
  });

  it('inject config services and doubles into their own classes, and yield an id to the config', async () => {
    const { create, app } = decorated(
      `export class Db { @postConstruct() async open() { this.isOpen = true; } }
      class Legacy {
        constructor(@inject('db') public db, @inject(Db) public byClass, @inject(Symbol.for('mailer')) public mailer) {}
      }
      export const modules = [new ContainerModule(({ bind }) => {
        bind('legacy').to(Legacy);
        bind('db').toConstantValue('old');
        bind(Db).toService('db');
      })];`,
      `
      db: { target: ./app.js#Db }
      mailer: { value: real }`,
    );
    const { db, byClass, mailer } = await (await create({ values: { mailer: 'double' } })).getAsync('legacy');
    expect(db).toBeInstanceOf(app.Db);
    expect([db.isOpen, byClass === db, mailer]).toEqual([true, true, 'double']);
  });

  it('serve the decorators of config services: by class, local symbol, name and tag', async () => {
    const { create, app } = decorated(
      `const LOCAL = Symbol('local');
      @injectable() export class Clock {}
      @injectable() export class Users {
        constructor(
          public clock: Clock,
          @inject(LOCAL) public local,
          @inject('log') public log,
          @inject('log') @named('audit') public audit,
          @inject('log') @tagged('level', 'debug') public debug,
          @inject('log') @named('other') public other,
        ) {}
      }
      export const modules = [new ContainerModule(({ bind }) => {
        bind(Clock).toSelf();
        bind(LOCAL).toConstantValue('local');
        bind('log').toConstantValue('audit').whenNamed('audit');
        bind('log').toConstantValue('debug').whenTagged('level', 'debug');
      })];`,
      `
      log: { value: config }
      users: { target: ./app.js#Users }`,
    );
    const container = await create();
    expect({ ...container.get('users') }).toEqual({
      ...{ clock: expect.any(app.Clock), local: 'local' },
      ...{ log: 'config', audit: 'audit', debug: 'debug', other: 'config' },
    });
    expect(container.inversify.get('log', { name: 'audit' })).toBe('audit');
  });

  it('share a @multiInject list with tagged services, on both sides', async () => {
    const { create } = decorated(
      `export class Host { constructor(@multiInject('plugin') public all, @multiInject('old') public old) {} }
      export const modules = [new ContainerModule(({ bind }) => {
        bind('plugin').toConstantValue('bound');
        bind('old').toConstantValue(1);
        bind('old').toDynamicValue(async () => 2);
        bind('legacyHost').to(Host);
      })];`,
      `
      second: { value: second, tags: [plugin] }
      first: { value: first, tags: [{ name: plugin, order: 1 }] }
      single: { value: '@plugin' }
      host: { target: ./app.js#Host }`,
    );
    const container = await create();
    for (const id of ['host', 'legacyHost'])
      expect({ ...(await container.getAsync(id)) }).toEqual({
        all: ['bound', 'first', 'second'],
        old: [1, 2],
      });
    expect(container.get('single')).toBe('bound');
  });

  it('reach the current request', async () => {
    const container = await wire(
      { user: { provided: true, scope: 'request' }, handler: { value: ['@greeting'], scope: 'request' } },
      withModule(({ bind }) => void bind('greeting').toResolvedValue((user) => `Hello ${user}`, ['user'])),
    );
    expect(container.createScope({ user: 'a' }).get('handler')).toEqual(['Hello a']);
    expect(await container.runInScope({ user: 'b' }, () => container.inversify.get('greeting'))).toBe(
      'Hello b',
    );
    expect(await failureOf(() => container.get('greeting'))).toMatchObject({ code: 'no-scope' });
  });

  it.each([
    ['at once', (context) => context.get('a')],
    ['after an await', (context) => tick().then(() => context.getAsync('a'))],
  ])('fail, and do not hang, on a loop through the config, closed %s', async (_name, build) => {
    const container = await wire(
      { a: { value: ['@b'] } },
      withModule(({ bind }) => void bind('b').toDynamicValue(build)),
    );
    await expect(container.getAsync('a')).rejects.toThrow(/cycle/);
  });
});

describe('dispose', () => {
  it('deactivates dependents first, across modules and config, binding by binding', async () => {
    const { create, log } = decorated(
      `class Closing { @preDestroy() async close() { await null; log.push(this.constructor.name); } }
      @injectFromBase() class Socket extends Closing {}
      @injectFromBase() class Early extends Closing {}
      @injectFromBase() class Unused extends Closing {}
      @injectFromBase() export class Db extends Closing { @inject('socket') socket; }
      @injectFromBase() class Late extends Closing { @inject('db') db; }
      @injectFromBase() export class Host extends Closing { @multiInject('plugin') plugins; }
      export const modules = [new ContainerModule(async ({ bind, rebindAsync }) => {
        bind('socket').toConstantValue('replaced');
        (await rebindAsync('socket')).to(Socket).inSingletonScope();
        bind('unused').to(Unused).inSingletonScope();
        bind('plugin').to(Early).inSingletonScope().onActivation((_context, it) => Object.assign(it, { on: true }));
        bind('plugin').to(Late).inSingletonScope().when(() => true).onDeactivation(() => void log.push('handler'));
      })];`,
      `
      db: { target: ./app.js#Db }
      host: { target: ./app.js#Host }`,
    );
    const container = await create();
    expect(container.get('host').plugins[0].on).toBe(true);
    await container.dispose();
    await container.dispose();
    expect(log).toEqual(['Host', 'handler', 'Late', 'Db', 'Socket', 'Early']);
  });

  it('keeps that order behind a $lazy reference', async () => {
    const { log, service, instance } = recorder();
    const container = await wire(
      {
        front: service('front', [{ $lazy: 'users' }]),
        users: service('users', ['@legacy']),
        db: service('db'),
      },
      withModule(({ bind }) => {
        const binding = bind('legacy').toResolvedValue((db) => instance('legacy', [db]), ['db']);
        binding.inSingletonScope().onDeactivation((legacy) => legacy[Symbol.dispose]());
      }),
    );
    container.get('front').needs[0]();
    await container.dispose();
    expect(log).toHaveLength(4);
    expect(log.filter((line) => line !== 'dispose front')).toEqual([
      'dispose users',
      'dispose legacy',
      'dispose db',
    ]);
  });

  it('carries on past a deactivation that fails', async () => {
    const { log, service } = recorder();
    const container = await wire(
      { db: service('db') },
      withModule(({ bind }) => {
        const binding = bind('legacy')
          .toResolvedValue(async (db) => [db], ['db'])
          .inSingletonScope();
        binding.onDeactivation(() => Promise.reject(new Error('stuck')));
      }),
    );
    await container.inversify.getAsync('legacy');
    await expect(container.dispose()).rejects.toMatchObject({
      code: 'dispose-failed',
      errors: [{ serviceId: 'legacy' }],
    });
    expect(log).toEqual(['dispose db']);
  });
});

describe('a parent', () => {
  it('shares its instances, is overridden by the config, and is neither changed nor disposed', async () => {
    const { create, app, log } = decorated(
      `class Db { @preDestroy() close() { log.push('closed'); } [Symbol.dispose]() { log.push('disposed'); } }
      export class Host { constructor(@multiInject('plugin') public all, @inject('name') public name) {} }
      export const parent = new Container();
      parent.bind('db').to(Db).inSingletonScope();
      parent.bind('name').toConstantValue('parent');
      parent.bind('plugin').toConstantValue('bound');`,
      `
      name: { value: config, tags: [plugin] }
      alias: '@db'
      host: { target: ./app.js#Host }`,
    );
    const container = await create();
    expect(container.get('alias')).toBe(app.parent.get('db'));
    expect({ ...container.get('host') }).toEqual({ all: ['bound', 'config'], name: 'config' });
    await container.dispose();
    expect([log, app.parent.get('name'), app.parent.isBound('host')]).toEqual([[], 'parent', false]);
  });
});

describe('container.inversify', () => {
  it('gives the same instances by id, Symbol.for and tag, also to a child, until disposal', async () => {
    const { service } = recorder();
    const container = await wire({ db: service('db', [], { tags: ['pool'] }) });
    const { inversify } = container;
    const found = [inversify.get('db'), inversify.get(Symbol.for('db')), ...inversify.getAll('pool')];
    for (const db of [...found, new Container({ parent: inversify }).get('db')])
      expect(db).toBe(container.get('db'));
    expect([found.length, container.has('pool')]).toEqual([3, false]);
    await container.dispose();
    expect(await failureOf(() => inversify.get('db'))).toMatchObject({ code: 'disposed' });
  });

  it('gives a thenable in a box, whether it was built at once or not', async () => {
    const query = { then: () => expect.unreachable('It was awaited') };
    const container = await wire({
      slow: { target: async () => 1 },
      now: { target: () => query },
      later: { target: () => query, args: ['@slow'] },
    });
    expect(container.inversify.get('now').value).toBe(query);
    expect((await container.inversify.getAsync('later')).value).toBe(query);
  });

  it('leaves no unhandled rejection, and keeps no failure, when get meets an async service', async () => {
    let attempts = 0;
    const connect = async () => (++attempts === 1 ? Promise.reject(new Error('down')) : 'up');
    const { inversify } = await wire({ db: { target: connect } });
    expect(() => inversify.get('db')).toThrow(/asynchronous/);
    await tick();
    expect(await inversify.getAsync('db')).toBe('up');
  });
});
