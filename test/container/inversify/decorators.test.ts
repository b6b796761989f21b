import { describe, expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';

describe('a decorated class', () => {
  it('gets services by id, by Symbol.for, lazily named, and as properties', async () => {
    const { create } = decorated(
      `const hidden = Symbol('hidden');
      export class Users {
        @inject('a') property;
        @inject('a') [hidden];
        @inject('a') overridden;
        @inject('absent') @optional() kept = 'default';
        @inject('b') set setter(value) { this.viaSetter = value; }
        get bySymbol() { return this[hidden]; }
        constructor(
          @inject('a') public a,
          @inject(Symbol.for('b')) public b,
          @inject(new LazyServiceIdentifier(() => 'alias')) public lazy,
          @unmanaged() public unmanaged = 'own',
          @inject('absent') @optional() public absent,
          @inject('a') @optional() public present,
          @inject('container') public container,
        ) {}
      }`,
      `
      a: { value: A }
      b: { value: B }
      alias: '@b'
      users: { target: ./app.js#Users, properties: { overridden: config } }`,
    );
    const container = await create();
    const users = container.get('users');
    expect(users).toMatchObject({
      a: 'A',
      b: 'B',
      lazy: 'B',
      unmanaged: 'own',
      absent: undefined,
      present: 'A',
    });
    expect(users).toMatchObject({ property: 'A', overridden: 'config', kept: 'default', viaSetter: 'B' });
    expect(users.bySymbol).toBe('A');
    expect(users.container).toBe(container);
  });

  it('gets a tag from @multiInject, in tag order', async () => {
    const { create } = decorated(
      `export class Host {
        constructor(@multiInject('plugin') public all, @multiInject('none') public none, @multiInject('late') public one) {}
      }`,
      `
      late: { value: 2, tags: [plugin] }
      early: { value: 1, tags: [{ name: plugin, order: 1 }] }
      host: { target: ./app.js#Host }`,
    );
    expect({ ...(await create()).get('host') }).toEqual({ all: [1, 2], none: [], one: [2] });
  });

  it('inherits injections as Inversify does, through @injectFromBase', async () => {
    const { create } = decorated(
      `class Base { @inject('a') property; constructor(@inject('a') public a) {} @postConstruct() init() { log.push('init'); } }
      @injectable() @injectFromBase() export class Child extends Base { @inject('a') own; }
      export class Bare extends Base {}`,
      `
      a: { value: A }
      child: { target: ./app.js#Child }
      bare: { target: ./app.js#Bare }`,
    );
    const container = await create();
    expect({ ...container.get('child') }).toEqual({ a: 'A', property: 'A', own: 'A' });
    expect(container.get('bare').a).toBeUndefined();
  });

  it('is a plain class once it has args', async () => {
    const { create, log } = decorated(
      `export class Users { constructor(@inject('absent') public db) {} @postConstruct() init() { log.push('init'); } }`,
      `users: { target: ./app.js#Users, args: [given] }`,
    );
    expect((await create()).get('users').db).toBe('given');
    expect(log).toEqual([]);
  });

  it('works inline, as a transient and for each request', async () => {
    const { create, log } = decorated(
      `export class Job { constructor(@inject('user') public user) {} @preDestroy() end() { log.push(this.user); } }`,
      `
      user: { provided: true, scope: request }
      job: { target: ./app.js#Job, scope: transient }
      handler: { value: [{ $inline: { target: ./app.js#Job } }, '@job'], scope: request }`,
    );
    const container = await create();
    for (const user of ['a', 'b']) await container.runInScope({ user }, (scope) => scope.get('handler'));
    expect(log).toEqual(['a', 'a', 'b', 'b']);
  });

  it('gets the service that it decorates, as "inner", by its id or by its class', async () => {
    const { create, app } = decorated(
      `export class Repo {}
      @injectable() export class Cached { constructor(@inject('inner') public a, @inject('repo') public b, public c: Repo) {} }
      @injectable() export class Users { constructor(public repo: Repo) {} }`,
      `
      repo: { target: ./app.js#Repo }
      cached: { target: ./app.js#Cached, decorates: repo }
      users: { target: ./app.js#Users }`,
    );
    const { repo } = (await create()).get('users');
    expect(repo).toBeInstanceOf(app.Cached);
    expect(repo.a).toBeInstanceOf(app.Repo);
    expect(new Set([repo.a, repo.b, repo.c]).size).toBe(1);
  });

  it('reports everything that it cannot get, at its place in the config, each time', async () => {
    const { create } = decorated(
      `class Unlisted {}
      @injectable() export class Users {
        @inject(Symbol('local')) local;
        constructor(@inject('dbb') db, size: number, unlisted: Unlisted) {}
      }`,
      `
      db: { value: 1 }
      users: { target: ./app.js#Users, policy: ignore }`,
    );
    const container = await create();
    for (const ask of [() => container.get('users'), () => container.getAsync('users')]) {
      const { diagnostics } = await failureOf(ask);
      expect(
        diagnostics.map(({ code, line, message, hint }) => `${line} ${code} ${message} ${hint}`),
      ).toEqual([
        expect.stringMatching(
          /^3 unknown-service The parameter 1 of "users" asks for "dbb".*Did you mean "db"/,
        ),
        expect.stringMatching(/^3 missing-value The parameter 2 .*Add @inject/),
        expect.stringMatching(
          /^3 unknown-service The parameter 3 .*Make the class Unlisted a service's target/,
        ),
        expect.stringMatching(/^3 unknown-service The property "local" .*Only Symbol\.for/),
      ]);
    }
  });
});

describe('a decorator edge', () => {
  it('orders async builds, @postConstruct, start, stop and @preDestroy', async () => {
    const { create, log } = decorated(
      `const later = (text) => new Promise((resolve) => setImmediate(() => resolve(log.push(text))));
      export class Db {
        @postConstruct() connect() { return later('db connect'); }
        @preDestroy() close() { log.push('db close'); }
        start() { log.push('db start'); }
        stop() { log.push('db stop'); }
      }
      export class Users {
        @inject('db') db;
        @postConstruct() warm() { log.push('users warm ' + Boolean(this.db)); }
        @preDestroy() flush() { return later('users flush'); }
        @preDestroy() close() { log.push('users close'); }
        called() { log.push('users called'); }
        start() { log.push('users start'); }
        stop() { log.push('users stop'); }
      }`,
      `
      users: { target: ./app.js#Users, calls: [called], start: start, stop: stop }
      db: { target: ./app.js#Db, start: start, stop: stop }`,
    );
    const container = await create();
    expect(await failureOf(() => container.get('users'))).toMatchObject({
      code: 'async-service',
      chain: ['users', 'db'],
    });
    await container.start();
    await container.dispose();
    expect(log.join(', ')).toBe(
      'db connect, users warm true, users called, db start, users start, ' +
        'users stop, db stop, users flush, users close, db close',
    );
  });

  it('leaves a hook that the config names to the config', async () => {
    const { create, log } = decorated(
      `export class Db {
        @postConstruct() open() { log.push('open'); }
        @preDestroy() close() { log.push('close'); }
        end() { log.push('end'); }
      }`,
      `
      other: { target: ./app.js#Db, eager: true, calls: [open], dispose: end }
      none: { target: ./app.js#Db, eager: true, dispose: false }
      stopped: { target: ./app.js#Db, eager: true, stop: close }`,
    );
    const container = await create();
    await container.start();
    await container.dispose();
    expect(log).toEqual(['open', 'open', 'open', 'close', 'end']);
  });

  it('puts @postConstruct under the policy, and cleans up after a failed attempt', async () => {
    const { create, log } = decorated(
      `let attempts = 0;
      export class Db {
        number = ++attempts;
        @postConstruct() async open() { if (this.number === 1) throw new Error('not yet'); }
        @preDestroy() close() { log.push(this.number); }
      }`,
      `db: { target: ./app.js#Db, policy: { retry: { delay: 0 } } }`,
    );
    expect((await (await create()).getAsync('db')).number).toBe(2);
    expect(log).toEqual([1]);
  });

  it.each([
    ['cycle', `b: { value: ['@a'] }`, /a → b → a|b → a → b/],
    ['captive', `b: { value: 1, scope: request }`, /a → b/],
  ])('counts for the %s check, before anything is built', async (code, b, chain) => {
    const { create, log } = decorated(
      `export class A { constructor(@inject('first') first, @inject('b') b) {} }
      export const first = () => log.push('built');`,
      `a: { target: ./app.js#A }\nfirst: { target: ./app.js#first }\n${b}`,
    );
    const container = await create();
    for (const id of ['a', 'a']) {
      const error = await failureOf(container.runInScope({}, (scope) => scope.get(id)));
      expect(error).toMatchObject({ code, message: expect.stringMatching(chain) });
    }
    expect(log).toEqual([]);
  });
});
