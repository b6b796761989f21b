import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { appOf, AUTOWIRE, fieldsOf, names, SCAN } from './app.js';

const idsOf = async (yaml, sources, others = {}) =>
  (await appOf(yaml, sources, others).open({ importer: undefined, preload: false })).ids;

describe('scan', () => {
  it('takes every exported class that is not abstract, once, and imports nothing', async () => {
    const ids = await idsOf(SCAN, {
      'a.ts': `throw new Error('imported');
        export class Zed {}
        class Hidden {}
        export abstract class Base {}
        class Twice {}
        export { Twice as Again, Twice };
        export function make() {}`,
      'a.test.ts': 'export class InTest {}',
      'index.ts': "export * from './a.js';\nexport { Zed as Other } from './a.js';",
      'nameless-one.ts': 'export default class {}',
      'old.cjs': 'class Old {}\nmodule.exports = { Old };',
      'sub/index.ts': 'export default class Inside {}',
    });
    expect(ids).toEqual(['zed', 'twice', 'namelessOne', 'old', 'inside']);
  });

  it('does not take a class that any layer names in a target', async () => {
    const yaml = `${SCAN}services:\n  db: { target: ./src/index.js#Database.open }\n  x: { target: ./src/all.js#A, args: [] }`;
    const sources = {
      'all.ts': 'export class Database { static open(): Database {} }\nexport class A {}\nexport class B {}',
      'index.ts': "export * from './all.js';",
    };
    expect(await idsOf(yaml, sources, { 'services.test.yaml': 'services: { x: { value: 1 } }' })).toEqual([
      'b',
      'db',
      'x',
    ]);
  });

  it('tells finds apart by as many folders as it takes', async () => {
    const files = ['a/create/x.ts', 'b/create/x.ts', 'update/x.ts', '[id]/x.ts', '2024/x.ts'].map((name) => [
      name,
      'export class Maker {}',
    ]);
    const ids = await idsOf(SCAN, {
      ...Object.fromEntries(files),
      'c/one.ts': 'export class Props {}',
      'c/two.ts': 'export class Props {}',
      'd/container.ts': 'export class Container {}',
    });
    expect(ids).toEqual([
      '_2024.maker',
      '_id_.maker',
      'a.create.maker',
      'b.create.maker',
      'one.props',
      'two.props',
      'd.container',
      'update.maker',
    ]);
  });

  it("replaces neither an earlier layer's service nor another block's find", async () => {
    const ids = await idsOf(
      'imports: [part.yaml]\nautoload: [{ from: ./src/b, scan: true }]',
      { 'a/x.ts': 'export class Maker {}', 'b/x.ts': 'export class Maker {}\nexport class Config {}' },
      { 'part.yaml': 'autoload: [{ from: ./src/a, scan: true }]\nservices: { config: { value: 1 } }' },
    );
    expect(ids).toEqual(['a.maker', 'config', 'b.maker', 'b.config']);
  });

  it('keeps the patches of a class that a later block scans again', async () => {
    const app = appOf(
      `${SCAN}services: { a: { bind: { url: x } } }`,
      { 'a.ts': 'export class A { constructor(readonly url: string) {} }' },
      { 'services.test.yaml': 'autoload: [{ from: ./src, scan: true, service: { tags: [t] } }]' },
    );
    expect((await app.open({ env: 'test' })).tagged('t')).toEqual([{ url: 'x' }]);
  });

  it('keeps a find that is patched, and that a later layer writes out under its id', async () => {
    const app = appOf(
      `${SCAN}services: { a: { bind: { url: x } } }`,
      { 'a.ts': 'export class A { constructor(readonly url: string) {} }' },
      { 'services.test.yaml': 'services: { a: { target: ./src/a.js#A, args: [y] } }' },
    );
    expect(await fieldsOf(app, 'a', { env: 'test' })).toEqual({ url: 'y' });
  });

  it('shows where the bind goes for a find that has no entry', async () => {
    const app = appOf(`${SCAN}services: { b: '@a' }`, {
      'a.ts': 'export class A { constructor(url: string) {} }',
    });
    expect(await app.error()).toMatchObject({
      line: 1,
      hint: 'Say what it gets: services: { a: { bind: { url: … } } }',
    });
  });

  it('offers remap where only dist is shipped', async () => {
    const error = await appOf(SCAN, {}, { 'dist/a.js': 'export class A {}' }).error();
    expect(error.hint).toContain("remap: { './src': './dist' }");
  });

  const guards = {
    'guard.ts':
      'export interface Guard<T = unknown> {}\nexport interface Strict extends Guard<1> {}\nexport class Other {}',
    'auth.ts': "import type { Guard } from './guard.js';\nexport class Auth implements Guard {}",
    'key.ts':
      "import type { Strict } from './guard.js';\nexport class Key implements Strict { constructor(readonly secret: string) {} }",
  };
  const TAGGED = `autoload:
  - { from: ./src, scan: true, service: { tags: [all] } }
  - { from: ./src, scan: true, subclassOf: ./src/guard.js#Guard, service: { tags: [guard], scope: transient } }\n`;

  it('lets subclassOf name an interface, and makes one service of two entries', async () => {
    const container = await appOf(`${TAGGED}services: { key: { bind: { secret: x } } }`, guards).open();
    expect(names(container.tagged('guard'))).toEqual(['Auth', 'Key']);
    expect(names(container.tagged('all'))).toEqual(['Auth', 'Other', 'Key']);
    expect(container.get('auth')).not.toBe(container.get('auth'));
  });

  it('keeps a class that cannot be wired in its tags and lists, and reports it when it is needed', async () => {
    const door = {
      'door.ts':
        "import type { Guard } from './guard.js';\nexport class Door { constructor(all: Guard[]) {} }",
    };
    for (const services of [
      'it: { value: { $tagged: guard } }',
      'door: { eager: true }',
      'door: { health: isOpen }',
      'key: { eager: true, scope: singleton }',
    ]) {
      const error = await appOf(`${TAGGED}services: { ${services} }`, { ...guards, ...door }).error();
      expect(error.message).toMatch(/^"key" needs a string for its parameter "secret"/);
    }
    const container = await appOf(TAGGED, { ...guards, ...door }).open();
    for (const get of [() => container.get('door'), () => container.tagged('guard')]) {
      expect((await failureOf(get)).message).toContain('"secret"');
    }
  });

  it('reports each needed class that cannot be wired, though they share a line', async () => {
    const app = appOf('autoload: [{ from: ./src, scan: true, service: { eager: true } }]', {
      'a.ts': 'export class A { constructor(a: string) {} }\nexport class B { constructor(b: string) {} }',
    });
    expect((await failureOf(app.open())).diagnostics).toHaveLength(2);
  });

  it('boots past entities, errors and loops that nothing needs, and never imports what cannot be wired', async () => {
    const app = appOf(SCAN, {
      'entity.ts': `throw new Error('imported');
        export class User { constructor(id: string) {} }
        export class Money { private constructor() {} }`,
      'loop.ts':
        'export class Hen { constructor(egg: Egg) {} }\nexport class Egg { constructor(hen: Hen) {} }',
      'ok.ts':
        'export class Ok {}\nexport class NotFound extends Error { constructor(id: string) { super(id); } }',
    });
    const container = await app.open({ preload: true });
    expect(names(container.get('ok'))).toBe('Ok');
    expect((await failureOf(() => container.get('money'))).message).toContain('constructor is not public');
  });

  it('follows the marks of loadConfig', async () => {
    const ids = await idsOf(SCAN, {
      'a.ts': `import { loadConfig } from 'wirefile/autoload';
        export class Last {}
        @loadConfig({ load: false }) export class Off {}
        @loadConfig({ order: 2 }) export class Second {}
        export const First = loadConfig({ order: -1 })(class First {});`,
    });
    expect(ids).toEqual(['first', 'second', 'last']);
  });

  it('wires by name if the defaults say so', async () => {
    const app = appOf(`${SCAN}${AUTOWIRE.replace('true', 'name')}`, {
      'a.js': 'export class Db {}\nexport class A { constructor({ db }) { this.db = db; } }',
    });
    expect(await fieldsOf(app, 'a')).toEqual({ db: 'Db' });
  });

  it.each([
    ['strict: true', 'schema'],
    ['subclassOf: ./src/guard.js#Gard', 'unknown-target'],
  ])('refuses %s', async (key, code) => {
    expect((await appOf(`autoload: [{ from: ./src, scan: true, ${key} }]`, guards).error()).code).toBe(code);
  });

  it('obeys allow', async () => {
    expect((await appOf(SCAN, { 'a.ts': 'export class A {}' }).error({ allow: ['./lib'] })).code).toBe(
      'not-allowed',
    );
  });
});

describe.each(['scan: true', 'scan: false'])('a glob in from, with %s,', (scan) => {
  const sources = {
    'a/handlers/one.js': 'export class One {}',
    'a/handlers/deep/two.js': 'export class Two {}',
    'b/three.handler.js': 'export default class Three {}',
    '[id]/four.js': 'export class Four {}',
  };

  it.each([
    ["'./src/*/handlers'", ['one']],
    ["'./src/*/handlers', recursive: true", ['two', 'one']],
    ["'src/**/*.handler.ts'", ['three']],
    ["'./src/{a,b}/**', excludes: [deep]", ['one', 'three']],
    ["'./src/[id]'", ['four']],
  ])('%s finds its modules', async (from, ids) => {
    expect(await idsOf(`autoload: [{ ${scan}, from: ${from} }]`, sources)).toEqual(ids);
  });

  it('is an error if it matches nothing', async () => {
    expect((await appOf(`autoload: [{ ${scan}, from: './src/*/nope' }]`, sources).error()).code).toBe(
      'file-not-found',
    );
  });
});
