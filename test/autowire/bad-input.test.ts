import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { appOf, AUTOWIRE, fieldsOf, SCAN } from './app.js';

const DB = 'export class Db {}';
const taking = (head, type) => `${head}\nexport class A {\n  constructor(readonly db: ${type}) {}\n}`;
const fromPort = taking("import type { Port } from './port.js';", 'Port');

const CASES = [
  [
    'a type in a file that does not parse',
    /port\.ts:1:\d+ cannot be parsed/,
    { 'a.ts': fromPort, 'port.ts': 'export interface Port { (' },
  ],
  ['an import that leads nowhere', /imports "\.\/port\.js", which cannot be found/, { 'a.ts': fromPort }],
  ['a type that is not exported', /no type "Port"/, { 'a.ts': fromPort, 'port.ts': 'export {};' }],
  [
    'a loop of re-exports',
    /loop/,
    {
      'a.ts': fromPort,
      'port.ts': "export type { Port } from './b.js';",
      'b.ts': "export type { Port } from './port.js';",
    },
  ],
  [
    'a loop of export *',
    /no type "Port"/,
    { 'a.ts': fromPort, 'port.ts': "export * from './b.js';", 'b.ts': "export * from './port.js';" },
  ],
  ['a loop of aliases', /loop/, { 'a.ts': taking('type P = Q; type Q = P;', 'P') }],
  [
    'an alias that grows without end',
    /grow without end/,
    { 'a.ts': taking('type P<T> = P<[T, T]>;', 'P<1>') },
  ],
  ['a list of itself', /./, { 'a.ts': taking('type P = P[];', 'P') }],
  ['a function that gives itself', /./, { 'a.ts': taking('type P = () => P;', 'P') }],
  [
    'a conditional type',
    /conditional type/,
    { 'a.ts': taking(`${DB} type P<T> = T extends 1 ? Db : never;`, 'P<1>') },
  ],
  ['a mapped type', /mapped type/, { 'a.ts': taking(DB, '{ [K in keyof Db]: Db[K] }') }],
  ["one of the language's conditional types", /conditional type/, { 'a.ts': taking(DB, 'Exclude<Db, 1>') }],
  [
    'a type parameter that nothing fills',
    /type parameter T/,
    { 'a.ts': '//\nexport class A<T> {\n  constructor(readonly db: T) {}\n}' },
  ],
  [
    'an overloaded constructor',
    /overloaded/,
    {
      'a.ts': `${DB}\nexport class A { constructor();\n  constructor(db: Db);\n  constructor(readonly db?: Db) {} }`,
    },
  ],
  [
    'a mixin',
    /mixin/,
    {
      'a.ts': `${DB} const Timed = (base) => class extends base {};\nclass Base {\n  constructor(readonly db: Db) {} }\nexport class A extends Timed(Base) {}`,
    },
  ],
  [
    'a candidate that is one only through a mixin',
    /whether "b" is one: it extends a mixin/,
    {
      'a.ts': taking(
        'abstract class Db {} const Timed = (base) => class extends base {}; export class B extends Timed(Db) {}',
        'Db',
      ),
    },
  ],
  [
    'a missing .d.ts',
    /no \.d\.ts beside it/,
    { 'a.js': '//\nexport class A {\n  constructor(db) { this.db = db; }\n}' },
  ],
] as const;

describe.each(CASES)('%s', (_, cause, sources) => {
  const yaml = (keys) => `${SCAN}${AUTOWIRE}services:\n  a: { target: ./src/a.js#A, ${keys} }`;

  it('is an error at the service, with the parameter, its line and the bind', async () => {
    const error = await appOf(yaml(''), sources).error();
    expect(error).toMatchObject({ line: 4, path: 'services.a' });
    expect(error.message).toMatch(/^"a" needs .* for its parameter "db" \(.*a\.[jt]s:3:\d+\)/);
    expect(error.message).toMatch(cause);
    expect(error.hint).toContain('bind: { db: ');
  });

  it('is settled by that bind', async () => {
    expect(await fieldsOf(appOf(yaml('bind: { db: 7 }'), sources), 'a')).toEqual({ db: 7 });
  });

  it('stops no boot if it is scanned and nothing needs it, and get says why', async () => {
    const container = await appOf(SCAN, sources).open();
    expect((await failureOf(() => container.get('a'))).message).toMatch(cause);
  });
});

describe('a target whose own file does not parse', () => {
  const sources = {
    'guard.ts': 'export interface Guard {}\nexport class Door { constructor(readonly guards: Guard[]) {} }',
    'auth.ts':
      "import type { Guard } from './guard.js';\nexport class Auth implements Guard {\n  check( {\n}",
    'noise.ts': '\0\0 ((( `',
  };

  it('is an error that says where', async () => {
    const error = await appOf(
      `${AUTOWIRE}services: { auth: { target: ./src/auth.js#Auth } }`,
      sources,
    ).error();
    expect(error.message).toMatch(/^"auth" cannot be autowired: .*auth\.ts:4:\d+ cannot be parsed/);
  });

  it('stops no boot, and does not vanish from a list', async () => {
    expect((await appOf(SCAN, sources).open()).ids).toEqual(['auth', 'door']);
    expect((await appOf(`${SCAN}services: { door: { eager: true } }`, sources).error()).message).toContain(
      'auth.ts:4',
    );
  });
});

it('does not drop a class from a list because its import of the type is broken', async () => {
  const app = appOf(`${SCAN}services: { door: { eager: true } }`, {
    'guard.ts': 'export interface Guard {}\nexport class Door { constructor(guards: Guard[]) {} }',
    'auth.ts': "import type { Guard } from './gaurd.js';\nexport class Auth implements Guard {}",
  });
  expect((await app.error()).message).toMatch(/whether "auth" is one: .*gaurd/);
});

it.each([
  ['@app/guard', './guard.js'],
  ['./guard.js', '@app/guard'],
])('does not drop a class from a list because the tsconfig is missing (%s, %s)', async (ofDoor, ofAuth) => {
  const app = appOf(`${SCAN}services: { door: { eager: true } }`, {
    'guard.ts': 'export interface Guard {}',
    'door.ts': `import type { Guard } from '${ofDoor}';\nexport class Door { constructor(guards: Guard[]) {} }`,
    'auth.ts': `import type { Guard } from '${ofAuth}';\nexport class Auth implements Guard {}`,
  });
  expect((await app.error()).message).toMatch(/whether "auth" is one: "@app\/guard" is not installed/);
});

it.each([
  ['Mailr', 'Did you mean "Mailer"?'],
  ['made', '"kind: value"'],
])('says what to do about the target %s', async (name, hint) => {
  const app = appOf(`${AUTOWIRE}services: { a: { target: ./src/a.js#${name} } }`, {
    'a.ts': 'export class Mailer {}\nexport const made = make();',
  });
  expect(await app.error()).toMatchObject({ code: 'unknown-target', hint: expect.stringContaining(hint) });
});

it.each([
  ['implements Readonly<Guard>', 'Guard[]', /whether "a" is one: Readonly<Guard> is a mapped type/],
  ['implements Part', 'Guard[]', /whether "a" is one: Omit<Guard, "x"> is a mapped type/],
  ['implements Mocked<Guard>', 'Guard[]', /whether "a" is one: Mocked<Guard> cannot be followed/],
  ['implements Handler<Create>', 'Handler[]', /would be empty: "a" is Handler<Create>/],
  ['implements Handler<Create>', 'Handler<Command>[]', /would be empty/],
  ['implements Handler<Create>', 'Handler<Create | Guard>[]', /would be empty/],
  ['', "import('gone').Guard[]", /"gone" is not installed/],
])('does not leave a class that %s out of %s in silence', async (heritage, type, message) => {
  const app = appOf(`${SCAN}services: { door: { eager: true } }`, {
    'all.ts': `interface Guard {}
      interface Part extends Omit<Guard, 'x'> {}
      type Mocked<T> = { [K in keyof T]: T[K] };
      interface Command {}
      interface Create extends Command {}
      interface Handler<C = Command> {}
      export class A ${heritage} {}
      export class Door { constructor(all: ${type}, unrelated: Handler<Guard>[]) {} }`,
  });
  expect((await app.error()).message).toMatch(message);
});

it.each([
  ['...all: [Db, Db]', /a tuple is never guessed/],
  ['all: { [key: string]: Db }', /never guessed/],
  ['{ db }: Lost', /needs a member of Lost for its parameter "db".*cannot be found/],
  ['tree: Tree', /parameter "tree.left"/],
  ['loop: Loop', /^"a" needs Loop for/],
])('does not make up a value for (%s)', async (parameter, message) => {
  const app = appOf(`${SCAN}services: { a: { eager: true } }`, {
    'a.ts': `import type { Lost } from './lost.js';
      type Tree = { left: Tree };
      type Loop = Loop;
      export class Db {}
      export class A { constructor(${parameter}) {} }`,
  });
  expect((await app.error()).message).toMatch(message);
});

it('does not take an optional parameter whose type is lost for one that has no service', async () => {
  const app = appOf(`${SCAN}services: { a: { eager: true } }`, { 'a.ts': fromPort.replace('db:', 'db?:') });
  expect((await app.error()).message).toContain('cannot be followed');
});

it.each([
  ['classes that extend each other', 'export class A extends B {}\nclass B extends A {}'],
  [
    'interfaces that grow',
    'interface I<T> extends I<I<T>>, I<T[]> {}\nexport class B implements I<1> {}\nexport class A { constructor(i: I<2>) {} }',
  ],
  [
    'an object type that holds itself',
    `type O = { ${[...'abcdefghij'].map((key) => `${key}: O`).join('; ')} };\nexport class A { constructor(o: O) {} }`,
  ],
  ['a Partial of itself', 'interface O extends Partial<O> {}\nexport class A { constructor({ a }: O) {} }'],
])('ends with an error for %s', async (_, text) => {
  const error = await failureOf(appOf(`${SCAN}services: { a: { eager: true } }`, { 'a.ts': text }).open());
  expect(error.diagnostics[0].message).toMatch(/^"a" /);
});

it('offers declarations and compiling where only JavaScript is shipped', async () => {
  const app = appOf(
    `${SCAN}services: { a: { eager: true } }`,
    {},
    { 'dist/a.js': 'export class A { constructor(db) {} }' },
  );
  expect((await app.error({ remap: { './src': './dist' } })).hint).toMatch(
    /"declaration": true.*wirefile compile/,
  );
});
