// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { check } from '../cli/check-json.js';
import { startEditor } from '../lsp/editor.js';
import { appOf, fieldsOf, SCAN } from './app.js';

/** What `check` says, without the places of parameters. It says nothing once the config is `settled`. */
async function warningsOf(yaml, sources, settled, others = {}) {
  const app = appOf(yaml, sources, others, ['tsx']);
  const { status, diagnostics } = await check(app);
  expect(status, JSON.stringify(diagnostics)).toBe(0);
  for (const [name, text] of Object.entries(
    typeof settled === 'string' ? { 'services.yaml': settled } : settled,
  ))
    app.write(name, text);
  expect((await check(app)).diagnostics).toEqual([]);
  return diagnostics.map(({ message }) => message.replace(/ \(\S+:\d+\)/, ''));
}

const services = (...lines) => `${SCAN}services:\n${lines.map((line) => `  ${line}\n`).join('')}`;

describe('check warns, until the config says what is meant, of', () => {
  const databases = {
    'db.ts': `
      export interface Db<T = unknown> { query(): T }
      export type ReplicaDb = Db;
      export type Orders = Db<'x'>;
      export type Users = Db<'x'>;
      export const open = (): Db => ({ query() {} });
      export const any = (): object => ({});
      export class Reports { constructor(db: ReplicaDb) {} }
      export class Writer { constructor(db: Db) {} }`,
  };

  it("a subclass that wins over the service that a library's factory makes", async () => {
    const sources = {
      'app.ts': `
        import { Server } from 'node:http';
        export class Admin extends Server { constructor() { super(); } }
        export class App { constructor(readonly server: Server) {} }`,
    };
    const http = (more) => services(`http: { target: 'node:http#createServer'${more} }`);
    expect(await fieldsOf(appOf(http(''), sources), 'app')).toEqual({ server: 'Admin' });
    expect(await warningsOf(http(''), sources, http(", type: 'node:http#Server'"))).toEqual([
      expect.stringContaining('gets "admin", which extends that type, and not "http"'),
    ]);
  });

  it('an alias in a type, which also reaches parameters that do not write it', async () => {
    const both = [
      'main: { target: ./src/db.js#open }',
      'replica: { target: ./src/db.js#open, type: ./src/db.js#ReplicaDb }',
    ];
    expect(
      await warningsOf(services(...both), databases, services(...both, "writer: { bind: { db: '@main' } }")),
    ).toEqual([
      '"writer" takes Db for its parameter "db", and gets "replica", because the "type" of "replica" names ReplicaDb, which is the same type as Db',
    ]);
  });

  it('an alias in a bind, and two aliases of one generic type', async () => {
    const sources = {
      'db.ts': `${databases['db.ts']}
        export class Shop { constructor(orders: Orders, users: () => Users) {} }`,
    };
    const config = (...more) =>
      `defaults: { bind: { ./src/db.js#ReplicaDb: '@replica' } }\n` +
      services(
        'main: { target: ./src/db.js#open }',
        'replica: { target: ./src/db.js#open }',
        'orders: { target: ./src/db.js#any, type: ./src/db.js#Orders }',
        ...more,
      );
    const settled = config(
      "writer: { bind: { db: '@main' } }",
      'shop: { bind: { users: { $lazy: orders } } }',
    );
    expect(await warningsOf(config(), sources, settled)).toEqual([
      expect.stringContaining(
        '"writer" takes Db for its parameter "db", and gets "replica", because a "bind" names ReplicaDb',
      ),
      expect.stringContaining(
        '"users", and gets "orders", because the "type" of "orders" names Orders, which is the same type as Users',
      ),
    ]);
  });

  it("another import's service, which wins over a file's own", async () => {
    const sources = {
      'cache.ts': 'export interface Cache {}',
      'billing/all.ts': `
        import type { Cache } from '../cache.js';
        export class MemoryCache implements Cache {}
        export class Invoices { constructor(cache: Cache) {} }`,
      'search.ts': "import type { Cache } from './cache.js';\nexport class Redis implements Cache {}",
    };
    const billing = 'autoload: [{ from: ./src/billing, scan: true }]\n';
    const others = {
      'billing.yaml': billing,
      'search.yaml': 'services: { redis: { target: ./src/search.js#Redis } }',
    };
    const yaml = 'imports: [{ path: ./billing.yaml, as: billing }, { path: ./search.yaml, as: search }]';
    const settled = {
      'billing.yaml': `${billing}services: { invoices: { bind: { cache: '@memoryCache' } } }`,
    };
    expect(await warningsOf(yaml, sources, settled, others)).toEqual([
      '"billing.invoices" takes Cache for its parameter "cache", and gets "search.redis" from another import, and not its own "billing.memoryCache"',
    ]);
  });

  it('a patch that takes a scanned service out of its tag', async () => {
    const config = (auth, rate = '[]') =>
      `autoload: [{ from: ./src, scan: true, service: { tags: [guard] } }]\nservices: { auth: { tags: ${auth} }, rate: { tags: ${rate} } }`;
    const sources = { 'guards.ts': 'export class Auth {}\nexport class Rate {}' };
    expect(
      await warningsOf(
        config('[health]'),
        sources,
        config('{ $append: [health] }', '{ $replace: [health] }'),
      ),
    ).toEqual(['These tags take "auth" out of "guard", which "autoload" put it in']);
  });

  it('a decorator that is in a tag twice', async () => {
    const config = (keys) => `
      autoload: [{ from: ./src, scan: true, subclassOf: ./src/mail.js#Mailer, service: { tags: [mailer] } }]
      services: { logged: { decorates: smtp${keys} } }`;
    const sources = {
      'mail.ts': `
        export interface Mailer {}
        export class Smtp implements Mailer {}
        export class Logged implements Mailer { constructor(inner: Mailer) {} }`,
    };
    expect(await warningsOf(config(''), sources, config(', tags: { $remove: [mailer] }'))).toEqual([
      '"logged" is in "mailer" twice: as itself, and in place of "smtp", which it decorates',
    ]);
  });

  it('a blank object, where a provided service was meant', async () => {
    const sources = {
      'app.ts': `
        export class User { name = ''; greet() {} }
        export class Clock { now() {} }
        export class Profile { constructor(user: User, clock: Clock) {} }`,
    };
    const config = (type) =>
      services(`currentUser: { provided: true, scope: request${type} }`, 'profile: { scope: request }');
    expect(await warningsOf(config(''), sources, config(', type: ./src/app.js#User'))).toEqual([
      '"profile" takes User for its parameter "user", and gets a new User with nothing in it, while nothing gets the provided "currentUser"',
    ]);
  });

  it('a service that only happens to extend a built-in class', async () => {
    const sources = {
      'app.ts': `
        import { EventEmitter } from 'node:events';
        export class Logger extends EventEmitter { constructor() { super(); } }
        export class NotFound extends Error { constructor() { super(); } }
        export class Registry extends Map<string, string> { constructor() { super(); } }
        export class Jobs { constructor(bus: EventEmitter, cause?: Error, names?: Map<string, string>) {} }
        export class Named { constructor(logger: EventEmitter) {} }`,
    };
    const settled = services("jobs: { bind: { bus: '@logger', cause: null, names: null } }");
    expect((await warningsOf(SCAN, sources, settled)).map((text) => text.split(', and ')[1])).toEqual([
      'gets "logger", only because that extends EventEmitter',
      'gets "notFound", only because that extends Error',
      'gets "registry", only because that extends Map',
    ]);
  });

  it('parameters whose decorators differ, and that get one service', async () => {
    const sources = {
      'app.ts': `
        const InjectQueue = (name: string) => (...args: unknown[]) => {};
        export class Queue {}
        export class Db {}
        export class Mail { constructor(@InjectQueue('mail') private queue: Queue, @InjectQueue('x') db: Db) {} }
        export class Audio {
          constructor(
            @InjectQueue("audio")
            queue: Queue,
            @InjectQueue("x") db: Db,
          ) {}
        }`,
    };
    const tsconfig = { 'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' };
    expect(
      await warningsOf(SCAN, sources, services("audio: { bind: { queue: '@queue' } }"), tsconfig),
    ).toEqual([
      `"mail" takes Queue for its parameter "queue", and gets "queue" for @InjectQueue('mail'), as "audio" does for @InjectQueue('audio')`,
      expect.stringContaining('"audio" takes Queue'),
    ]);
  });

  it('a parameter of a class, whose service has a decorator of another class', async () => {
    const sources = {
      'app.ts': `
        export interface Mailer { send(): void }
        export class Smtp implements Mailer { send() {} verify() {} }
        export class Logged implements Mailer { constructor(inner: Mailer) {} send() {} }
        export class Health { constructor(smtp: Smtp) {} }
        export class Signup { constructor(mailer: Mailer) {} }`,
    };
    const decorator = 'logged: { decorates: smtp }';
    expect(
      await warningsOf(
        services(decorator),
        sources,
        services(decorator, "health: { bind: { smtp: '@smtp' } }"),
      ),
    ).toEqual([
      '"health" takes Smtp for its parameter "smtp", and gets the decorator "logged" in place of "smtp", though Logged has no "verify"',
    ]);
  });

  it('a class in an imported file that is built with no arguments', async () => {
    const sources = {
      'app.ts': `
        export class Db { constructor(url = 'memory', name?: string) {} }
        export class Users { constructor(db: Db) {} }`,
    };
    const parts = (keys) => `
      services:
        db: { target: ./src/app.js#Db }
        users: { target: ./src/app.js#Users${keys} }
        blank: { target: ./src/app.js#Users, args: [] }
        manual: { target: ./src/app.js#Users, autowire: false }
        later: { target: ./src/app.js#Users, partial: true }`;
    const yaml = 'defaults: { autowire: true }\nimports: [./parts.yaml]';
    const settled = { 'parts.yaml': parts(', autowire: true') };
    expect(await warningsOf(yaml, sources, settled, { 'parts.yaml': parts('') })).toEqual([
      '"users" is built with no arguments, but its constructor requires "db"',
    ]);
  });

  it('an item of excludes that names nothing', async () => {
    const config = (list) => `autoload: [{ from: ./src, recursive: true, scan: true, excludes: [${list}] }]`;
    const sources = { 'entities/user.ts': 'export class User {}' };
    const settled = config("entities, ./src/entities/user.js, '*.spec', 'src/**/old'");
    expect(await warningsOf(config("entites, 'src/legacy/**'"), sources, settled)).toEqual([
      '"entites" excludes nothing in src',
      '"src/legacy/**" excludes nothing in src',
    ]);
  });
});

it.each(['./src/entities', 'src/entities/**', 'src/entities/', './src/entities/user.js'])(
  'takes %s in excludes as a path from the config, and not as a name at any depth',
  async (pattern) => {
    const app = appOf(`autoload: [{ from: ./src, recursive: true, scan: true, excludes: ['${pattern}'] }]`, {
      'entities/user.ts': 'export class User {}',
      'billing/entities/user.ts': 'export class Payer { id = 1 }',
    });
    expect((await app.open()).ids).toEqual(['payer']);
    expect(await fieldsOf(app, 'payer')).toEqual({ id: 1 });
  },
);

it('offers the fix of such a warning in the editor', async () => {
  const editor = await startEditor({
    'services.yaml': 'services:\n  db: { target: ./app.js#Db }\n  users:\n    target: ./app.js#Users\n',
    'app.ts': 'export class Db {}\nexport class Users { constructor(db: Db) {} }',
  });
  editor.open('services.yaml');
  const [fix] = await editor.fixes();
  editor.apply(fix.edit);
  expect(editor.textOf('services.yaml')).toContain('#Users\n    autowire: true\n');
  expect(await editor.problems()).toEqual([]);
});
