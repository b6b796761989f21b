import { describe, expect, it } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { appOf, AUTOWIRE, fieldsOf, names, SCAN } from './app.js';

const DOOR =
  'export interface Guard { check(): void }\nexport class Door { constructor(readonly guards: Guard[]) {} }';
const IMPORT = "import type { Guard } from './door.js';\n";
const NEEDED = `${SCAN}services: { door: { eager: true } }`;
const remap = { './src': './dist' };

describe('a guard never just vanishes from a list', () => {
  it.each([
    'class Wip implements Guard { check( { }\nexport default Wip;',
    'class Wip implements Guard { check( { }\nexport { Wip };',
    'export const Wip = class implements Guard { check( { }',
    'export const Wip = wrap(class implements Guard {});',
    'const Guarded = (base) => class extends base implements Guard {};\nexport class Wip extends Guarded(Object) { constructor() { super(); } }',
    'export class Wip implements Readonly<Guard> {}',
  ])('whose source is %s', async (text) => {
    expect((await appOf(NEEDED, { 'door.ts': DOOR, 'wip.ts': IMPORT + text }).error()).message).toContain(
      '"wip"',
    );
  });

  const dist = (method, declarations?) => ({
    'dist/door.d.ts': DOOR.replace('{} }', '}').replace('readonly ', ''),
    'dist/door.js': 'export class Door { constructor(guards) { this.guards = guards; } }',
    'dist/sub/wip.js': `export class Wip { ${method}() {} }`,
    ...(declarations && { 'dist/sub/wip.d.ts': declarations.replace('METHOD', method) }),
  });

  it.each([
    ['is missing', undefined],
    ['is that of a class expression', 'export declare const Wip: { new (): { METHOD(): void } };'],
    [
      'has a mixin',
      'declare const Wip_base: { new (...a: any[]): { METHOD(): void } };\nexport declare class Wip extends Wip_base { constructor(); }',
    ],
  ])('whose .d.ts %s, unless it lacks the methods', async (_, declarations) => {
    const error = await appOf(NEEDED, {}, dist('check', declarations)).error({ remap });
    expect(error.message).toContain('whether "wip" is one');
    const tagged =
      'autoload: [{ from: ./src, recursive: true, scan: true, subclassOf: ./src/door.js#Guard }]';
    expect((await appOf(tagged, {}, dist('check', declarations)).error({ remap })).code).toBe('ambiguous');
    expect(await fieldsOf(appOf(NEEDED, {}, dist('other', declarations)), 'door', { remap })).toEqual({
      guards: [],
    });
  });

  it('whose .d.ts is that of a class expression, if the interface has no methods', async () => {
    const files = dist('other', 'export declare const Wip: { new (): {} };');
    files['dist/door.d.ts'] = files['dist/door.d.ts'].replace('check(): void', '');
    expect((await appOf(NEEDED, {}, files).error({ remap })).message).toContain('whether "wip" is one');
  });

  const factory = (returns) =>
    appOf(`${SCAN}services: { made: { target: ./src/make.js#make } }`, {
      'door.ts': DOOR,
      'make.ts': `${IMPORT}export const make = (): ${returns} => 'made';`,
    });

  it.each(['Guard | Promise<Guard>', 'PromiseLike<Guard>'])('whose factory returns %s', async (returns) => {
    expect(await fieldsOf(factory(returns), 'door')).toEqual({ guards: ['made'] });
  });

  it('whose factory may return it', async () => {
    const overrides = { services: { door: { eager: true } } };
    expect((await factory('Guard | undefined').error({ overrides })).message).toContain('is a union');
    const warnings = captureWarnings();
    await factory('ReturnType<typeof other>').open();
    expect(warnings).toEqual([expect.stringContaining('no return type that can be followed')]);
  });

  it("that is one of Node's streams", async () => {
    const app = appOf(SCAN, {
      'all.ts': `import { Transform, type Writable } from 'node:stream';
        export class Zip extends Transform {}
        export class Tee { constructor(readonly sinks: Writable[]) {} }`,
    });
    expect(await fieldsOf(app, 'tee')).toEqual({ sinks: ['Zip'] });
  });
});

it("keeps a class that is written out in its entry's tags, and its double too", async () => {
  const app = appOf(
    `autoload: [{ from: ./src, scan: true, subclassOf: ./src/door.js#Guard, service: { tags: [guard] } }]
services: { mine: { target: ./src/auth.js#Auth, tags: [own] } }`,
    { 'door.ts': DOOR, 'auth.ts': `${IMPORT}export class Auth implements Guard {}` },
  );
  const container = await app.open();
  expect(names([container.ids, container.tagged('guard'), container.tagged('own')])).toEqual([
    ['mine'],
    ['Auth'],
    ['Auth'],
  ]);
  expect((await app.open({ overrides: { services: { mine: { value: 1 } } } })).tagged('guard')).toEqual([1]);
});

it('does not scan a class that is not there at run time', async () => {
  const app = appOf(SCAN, {
    'a.ts': 'export declare class A {}\nclass B {}\nexport type { B };\nexport class C {}',
  });
  expect((await app.open()).ids).toEqual(['c']);
});

it('warns of a service that takes the id of a find in the same file by chance', async () => {
  const sources = { 'door.ts': DOOR, 'auth.ts': `${IMPORT}export class Auth implements Guard {}` };
  const warnings = captureWarnings();
  await appOf(`${SCAN}services: { auth: { value: 1, type: ./src/door.js#Guard } }`, sources).open();
  await appOf(SCAN, sources).open({ overrides: { services: { auth: { value: 1 } } } });
  expect(warnings).toEqual([]);
  await appOf(`${SCAN}services: { auth: { value: 1 } }`, sources).open();
  expect(warnings).toEqual([expect.stringContaining('"auth" replaces the scanned ./src/auth.ts#Auth')]);
});

describe('a bind by type', () => {
  const sources = {
    'all.ts': `export interface Repo<T> {}
      export class Ones implements Repo<1> {}
      export class Twos implements Repo<2> {}
      export class Both { constructor(readonly one: Repo<1>, readonly two: Repo<2>) {} }
      export interface Port {}
      export class Plain implements Port {}
      export class Retry implements Port { constructor(readonly next: Port) {} }`,
  };
  const app = (bind, services = '') =>
    appOf(`${SCAN}defaults: { bind: { ${bind} } }\nservices: { ${services} }`, sources);

  it('of a generic type serves only the arguments that its service has', async () => {
    expect(await fieldsOf(app("./src/all.js#Repo: '@ones'"), 'both')).toEqual({ one: 'Ones', two: 'Twos' });
  });

  it('in defaults gives way to what a decorator wraps, and gives no service to itself', async () => {
    expect(await fieldsOf(app("./src/all.js#Port: '@ones'", 'retry: { decorates: plain }'), 'plain')).toEqual(
      { next: 'Plain' },
    );
    expect(await fieldsOf(app("./src/all.js#Port: '@retry'"), 'retry')).toEqual({ next: 'Plain' });
  });
});

it('wires each copy of a file that is imported twice to its own services', async () => {
  const app = appOf(
    'imports: [{ path: part.yaml, as: one }, { path: part.yaml, as: two }]',
    { 'all.ts': 'export class Db {}\nexport class Users { constructor(readonly db: Db) {} }' },
    {
      'part.yaml': `${AUTOWIRE}services: { db: { target: ./src/all.js#Db }, users: { target: ./src/all.js#Users } }`,
    },
  );
  const container = await app.open();
  for (const name of ['one', 'two'])
    expect(container.get(`${name}.users`).db).toBe(container.get(`${name}.db`));
});
