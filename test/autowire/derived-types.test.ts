import { describe, expect, it } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { appOf, fieldsOf, names, SCAN } from './app.js';
import { argumentsOf, packageFiles, taking } from './taking.js';

const HEAD = `export interface Cache { get(): void; set(): void }
export interface Clock { now(): number }
export class Lru implements Cache {}
interface Missing {}`;

describe('T | null', () => {
  it.each([
    ['a: Cache | null, b: Cache | null | undefined, c?: Cache | null', ['Lru', 'Lru', 'Lru']],
    ['a: Missing | null, b: string | null', [null, null]],
    ['a: Missing | null | undefined, b?: Missing | null', []],
    ['a: Maybe<Cache>, b: Maybe<Missing>', ['Lru', null]],
    ['a: { cache: Cache | null; none: Missing | null } | null', [{ cache: 'Lru', none: null }]],
    ['a?: { none: Missing | null }', []],
    ['a: Cache[] | null', [['Lru']]],
  ])('(%s) gets its value', async (parameters, expected) => {
    expect(await argumentsOf(`${HEAD}\ntype Maybe<T> = T | null;`, parameters)).toEqual(expected);
  });

  it('is bound by the type T, and an alias of it can still be claimed', async () => {
    expect(await argumentsOf(HEAD, 'a: Clock | null', { keys: 'bind: { ./src/all.js#Clock: 7 }' })).toEqual([
      7,
    ]);
    const services = 'own: { value: own, type: ./src/all.js#Maybe }';
    expect(await argumentsOf(`${HEAD}\nexport type Maybe = Cache | null;`, 'a: Maybe', { services })).toEqual(
      ['own'],
    );
  });

  it('is ambiguous if it is required', async () => {
    const app = taking(`${HEAD}\nexport class Redis implements Cache {}`, 'a: Cache | null');
    expect((await app.error()).code).toBe('ambiguous');
  });

  it("is left to a partial's caller if nothing fits", async () => {
    const container = await taking(HEAD, 'id: string | null', { keys: 'partial: true' }).open();
    expect(container.get('it')('x')).toEqual(['x']);
  });
});

describe('an optional parameter that a lenient rule would turn into an error stays empty, with a warning', () => {
  const sql = packageFiles(
    'kit',
    'export interface Sql<T = {}> {}\nexport function connect<T>(): Sql<T>;',
    'export const connect = () => 1;',
  );

  it.each([
    ['export class Redis implements Cache {}', 'Cache | null', /2 services answer/],
    ["import type { Lost } from './lost.js';", 'Lost | null', /cannot be found/],
    [
      'export class Url implements Clock { constructor(url: string) {} }',
      'Clock | null',
      /"url" cannot be wired/,
    ],
    ['export class Loop implements Clock { constructor(a: A) {} }', 'Clock | null', /would be a cycle/],
    [
      'export class Now implements Clock {}',
      'Clock | null',
      /only in a request scope/,
      'now: { scope: request }',
    ],
    [
      'export class B implements Cache, Clock {}\nexport class C extends B {}',
      'Cache & Clock',
      /2 services answer/,
    ],
    [
      "import type { Sql } from 'kit';",
      'Sql',
      /"one", "two"/,
      'one: { target: kit#connect }, two: { target: kit#connect }',
    ],
  ])('with %s, for %s', async (more, type, why, services = '') => {
    const warnings = captureWarnings();
    const source = `${HEAD}\n${more}\nexport class A { constructor(readonly got?: ${type}) {} }`;
    const app = appOf(`${SCAN}services: { a: { eager: true }, ${services} }`, { 'all.ts': source }, sql);
    expect(await fieldsOf(app, 'a')).toEqual({ got: undefined });
    expect(warnings).toEqual([
      expect.stringMatching(/"a" needs .* "got" .*so it stays empty[^]*bind: \{ got: /),
    ]);
    expect(warnings[0]).toMatch(why);
  });
});

it('empties only the optional parameter that is next to the trouble', async () => {
  const warnings = captureWarnings();
  const app = appOf(SCAN, {
    'all.ts': `export class A { constructor(readonly b?: B | null) {} }
      export class B { constructor(readonly url?: Url | null) {} }
      export class Url { constructor(text: string) {} }`,
  });
  expect([await fieldsOf(app, 'a'), await fieldsOf(app, 'b')]).toEqual([{ b: 'B' }, { url: undefined }]);
  expect(warnings.every((warning) => warning.includes('"b" needs Url'))).toBe(true);
  expect(warnings).not.toEqual([]);
});

describe("a partial's caller", () => {
  const head = `export interface Named { name: string }
    export class Db {}
    export class User implements Named { name = ''; }
    export class Box<T> {}`;
  const called = async (parameter, keys = '') => {
    const app = taking(head, `db: Db, ${parameter}`, { keys: `partial: true, ${keys}` });
    return names((await app.open()).get('it')('mine'));
  };

  it.each(['User | null', 'Partial<User>', 'User & Named', 'Box<string>'])(
    'passes a parameter of the type %s, with a warning',
    async (type) => {
      const warnings = captureWarnings();
      expect(await called(`input: ${type}`)).toEqual(['Db', 'mine']);
      expect(warnings).toEqual([expect.stringMatching(/"input".* may fit\. The service is a partial/)]);
    },
  );

  it('is not warned of once the config says who passes it', async () => {
    const warnings = captureWarnings();
    expect(await called('input: User | null', "bind: { input: '@user' }")).toEqual(['Db', 'User', 'mine']);
    expect(await called('rows: Partial<User>[]')).toEqual(['Db', 'mine']);
    expect(warnings).toEqual([]);
  });
});

describe('Pick, Omit, Partial, Required and Readonly', () => {
  it.each([
    ["a: Pick<Cache, 'get'>, b: Omit<Cache, 'get'>, c: Pick<Cache, keyof Cache>", ['Lru', 'Lru', 'Lru']],
    ['a: Partial<Cache>, b: Required<Cache>, c?: Readonly<Cache>', ['Lru', 'Lru', 'Lru']],
    ['a: Reader, b: Readonly<Reader>, all: Reader[]', ['Lru', 'Lru', ['Lru']]],
    ['a: Readonly<Cache[]>', [['Lru']]],
    ["a?: Partial<Cache>, b?: Options, c?: Pick<Missing, 'x'>", []],
  ])('(%s) gets the service that is a T', async (parameters, expected) => {
    const head = `${HEAD}\ntype Reader = Pick<Cache, 'get'>;\ntype Options = Partial<Cache>;`;
    expect(await argumentsOf(head, parameters)).toEqual(expected);
  });

  it('ends with an error for an alias of itself', async () => {
    expect((await taking("type P = Pick<P, 'a'>;", 'a: P').error()).message).toMatch(/loop/);
  });

  it.each([
    ["Pick<EventEmitter, 'on'>", 'EventEmitter'],
    ["Pick<Cache, 'get'>", 'Cache'],
    ["Omit<Cache, 'get'>", 'Cache'],
  ])('a class that is a %s is no %s', async (part, whole) => {
    const head = `import { EventEmitter } from 'node:events';
      ${HEAD}
      interface Store extends ${part} {}
      export class Events implements Store {}
      export class Bus extends EventEmitter {}`;
    const [all, store] = await argumentsOf(head, `all: ${whole}[], store: ${part}`);
    expect([all, store]).toEqual([[whole === 'Cache' ? 'Lru' : 'Bus'], 'Events']);
  });
});

describe('a destructured Pick', () => {
  const CONFIG = `${HEAD}
    export interface Config { cache: Cache; masterKey?: string; port: number; clocks: Clock[]; db: { url?: string } }`;
  const services = `config:
    type: ./src/all.js#Config
    value: { cache: own, masterKey: secret, port: 80, clocks: [tick], db: { url: x } }`;

  it.each([
    ["{ cache, masterKey }: Pick<Config, 'cache' | 'masterKey'>", { cache: 'Lru', masterKey: 'secret' }],
    ["{ port, clocks, db }: Omit<Config, 'cache'>", { port: 80, clocks: ['tick'], db: { url: 'x' } }],
    ["{ port, ...rest }: Pick<Config, 'port' | 'masterKey'>", { port: 80, masterKey: 'secret' }],
    ["{ port, own }: Pick<Config, 'port'> & { own: Cache }", { port: 80, own: 'Lru' }],
    ["{ port = 1 }: Pick<Config, 'port'>", {}],
  ])('(%s) takes what nothing else fills from the service', async (parameter, expected) => {
    expect(await argumentsOf(CONFIG, parameter, { services })).toEqual([expected]);
  });

  it('leaves an optional member empty if the service lacks it', async () => {
    const without = services.replace('masterKey: secret, ', '');
    expect(
      await argumentsOf(CONFIG, "{ masterKey }: Pick<Config, 'masterKey'>", { services: without }),
    ).toEqual([{ masterKey: undefined }]);
  });

  it('lets bind come first', async () => {
    const parameter = "{ port }: Pick<Config, 'port'>";
    expect(await argumentsOf(CONFIG, parameter, { services, keys: 'bind: { port: 1 }' })).toEqual([
      { port: 1 },
    ]);
  });

  it('does not choose between two such services', async () => {
    const two = `${services}\n  other: { value: {}, type: ./src/all.js#Config }`;
    const error = await taking(CONFIG, "{ port }: Pick<Config, 'port'>", { services: two }).error();
    expect(error).toMatchObject({ code: 'ambiguous', hint: expect.stringContaining("port: '@config#port'") });
    const warnings = captureWarnings();
    expect(await argumentsOf(CONFIG, "{ masterKey }: Pick<Config, 'masterKey'>", { services: two })).toEqual([
      {},
    ]);
    expect(warnings).toEqual([expect.stringContaining('so it stays empty')]);
  });
});

describe('an intersection', () => {
  const BOTH = `${HEAD}\nexport class Both implements Clock, Cache {}\ntype Timed<T> = T & Clock;`;

  it('gets the services that have every part', async () => {
    const parameters = 'a: Cache & Clock, b: Timed<Cache>, all: (Clock & Cache)[], c?: Cache & Missing';
    expect(await argumentsOf(BOTH, parameters)).toEqual(['Both', 'Both', ['Both']]);
  });

  it('prefers a factory that returns exactly it', async () => {
    const head = `${BOTH}\nexport const make = (): Clock & Cache => 'made';`;
    const services = 'made: { target: ./src/all.js#make }\n  written: { target: ./src/all.js#Both }';
    expect(await argumentsOf(head, 'a: Cache & Clock', { services })).toEqual(['made']);
  });

  it('is never guessed if it is a branded primitive', async () => {
    expect((await taking(HEAD, 'a: string & Cache').error()).message).toContain('never guessed');
  });
});

describe('ReturnType<typeof f>', () => {
  const head = `${HEAD}
    export const untyped = () => ({ made: 'untyped' });
    export const later = async () => 'later';
    export const typed = (): Clock => 'typed';
    type Untyped = ReturnType<typeof untyped>;`;
  const services = ['untyped', 'later', 'typed']
    .map((id) => `${id}: { target: ./src/all.js#${id} }`)
    .join('\n  ');

  it('gets the service that f makes, whether or not f declares its return type', async () => {
    const warnings = captureWarnings();
    const parameters =
      'a: Untyped, b: Awaited<ReturnType<typeof later>>, c: ReturnType<typeof typed>, d: InstanceType<typeof Lru>';
    expect(await argumentsOf(head, parameters, { services })).toEqual([
      { made: 'untyped' },
      'later',
      'typed',
      'Lru',
    ]);
    expect(warnings).toEqual([]);
  });

  it('is an error if f is no service and declares no return type, even for an optional parameter', async () => {
    expect((await taking(head, 'a?: Untyped').error()).message).toContain('declares no return type');
  });
});

describe('libraries', () => {
  it("are read through their own 'declare module' blocks, in every file that they reference", async () => {
    const files = {
      ...packageFiles(
        'kit',
        `/// <reference path="./parts/connection.d.ts" />
        declare module 'kit' {
          import kit = require('kit');
          interface Closable {}
          function connect(uri: string): Connection;
          function connect(): Connection;
          export default kit;
        }`,
        "export const connect = () => 'connection';",
      ),
      'node_modules/kit/parts/connection.d.ts':
        "declare module 'kit' { class Connection implements Closable {} }",
    };
    const head = "import type kit from 'kit';\nimport type { Closable, Connection } from 'kit';";
    const parameters = 'a: Connection, b: kit.Connection, c?: Closable';
    const services = 'db: { target: kit#connect }';
    expect(await argumentsOf(head, parameters, { services, files })).toEqual(Array(3).fill('connection'));
  });

  it('can be told apart by the schema that they are given', async () => {
    const files = {
      ...packageFiles(
        'kit',
        'export class Database<S = {}> {}\nexport function open<S = {}>(): Database<S>;',
        "export const open = () => 'db';",
      ),
      'src/schema.ts': 'export const users = 1;',
      'src/other.ts': 'export const users = 1;',
      'src/db.ts': `import type { Database } from 'kit';
        import type * as tables from './schema.js';
        export type Db = Database<typeof tables>;`,
    };
    const head = `import type { Database } from 'kit';
      import type * as schema from './schema.js';
      import type * as other from './other.js';`;
    const parameters = 'a?: Database<typeof schema>, b?: Database<typeof other>';
    const services = 'db: { target: kit#open, type: ./src/db.js#Db }';
    expect(await argumentsOf(head, parameters, { services, files })).toEqual(['db']);
  });

  const SUBSET =
    'type Subset<T, U> = { [K in keyof T]: K extends keyof U ? T[K] : never };\ninterface Options { url?: string }';

  it.each([
    [
      'a class',
      `export class Client<O extends Options = Options> { constructor(options?: Subset<O, Options>) {} }`,
    ],
    [
      'a value and a type',
      `interface Instance<O> {}
      interface Constructor { new <O extends Options = Options>(options?: Subset<O, Options>): Instance<O> }
      function clientClass(): Constructor { return class {}; }
      export const Client = clientClass();
      export type Client<O = Options> = Instance<O>;`,
    ],
  ])(
    'may have a generated client that is %s, whose subclass is built with no arguments',
    async (_, client) => {
      const files = { 'generated/client.ts': `${SUBSET}\n${client}` };
      const head = "import { Client } from '../generated/client.js';\nexport class Db extends Client {}";
      expect(await argumentsOf(head, 'a: Db, b: Client', { files })).toEqual(['Db', 'Db']);
    },
  );

  it('may generate their client into node_modules, as Prisma does', async () => {
    const files = {
      ...packageFiles('@orm/client', "export * from '.orm/client/default';", 'export class Client {}'),
      'node_modules/.orm/client/default.d.ts': "export * from './index';",
      'node_modules/.orm/client/index.d.ts': `export class Client<
          O extends Orm.Options = Orm.Options,
          U = 'log' extends keyof O ? O['log'] : never,
        > { constructor(options?: Orm.Subset<O, Orm.Options>); }
        export namespace Orm {
          export interface Options { log?: string[] }
          export type Subset<T, U> = T extends U ? T : never;
        }`,
    };
    const head = "import { Client } from '@orm/client';\nexport class Db extends Client {}";
    expect(await argumentsOf(head, 'a: Db, b: Client', { files })).toEqual(['Db', 'Db']);
  });

  it('do not hide a service behind a mapped type', async () => {
    const head = `${HEAD}\ntype Mocked<T> = { [K in keyof T]: T[K] };`;
    expect((await taking(head, 'a?: Mocked<Cache>').error()).message).toContain('mapped type');
  });
});

describe("Node's own types", () => {
  it('are what its factories return', async () => {
    const head = "import type { Server } from 'node:http';\nimport type * as net from 'net';";
    const services = "http: { target: 'node:http#createServer' }";
    expect(await argumentsOf(head, 'a: Server, b?: net.Server', { services })).toEqual(['Server', 'Server']);
  });

  it('have their parents, which a class of the project comes before', async () => {
    const head = `import { WriteStream } from 'node:fs';
      import type { Writable } from 'node:stream';
      import { EventEmitter } from 'node:events';
      export class LogFile extends WriteStream { constructor() { return { made: 'log' }; } }`;
    const services = "http: { target: 'node:http#createServer' }";
    expect(await argumentsOf(head, 'all: Writable[], one: EventEmitter', { services })).toEqual([
      [{ made: 'log' }],
      { made: 'log' },
    ]);
  });
});
