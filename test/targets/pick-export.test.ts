import { describe, expect, it } from 'vitest';
import { lazy } from 'wirefile';
import { diagnosticsOf, failureOf } from '../support/errors.js';
import { noting, targetProject } from '../support/targets.js';

const HIT = 'class { hit = true }';
const COMPILED = "Object.defineProperty(exports, '__esModule', { value: true });";

describe.each(['get', 'getAsync', 'an importer'])('an export, through %s', (route) => {
  async function build(target, code) {
    const app = targetProject({ x: target }, { [target.split('#')[0]]: code });
    const container = await app.open(route === 'an importer' ? { importer: app.importer } : {});
    return route === 'getAsync' ? container.getAsync('x') : container.get('x');
  }

  it.each([
    ['a named export', './x.js#A', `export const A = ${HIT}; export default 1;`],
    ['the default export', './x.js', `export default ${HIT}; export const other = 1;`],
    ['the default export by name', './x.js#default', `export default ${HIT};`],
    ['the only export', './x.js', `export const A = ${HIT};`],
    ['a name in any script', './x.js#Größe', `export const Größe = ${HIT};`],
    [
      'an export beside one called "module.exports"',
      './x.js#A',
      `export const A = ${HIT}; const b = () => 1; export { b as 'module.exports' };`,
    ],
    ['module.exports', './x.cjs', `module.exports = ${HIT};`],
    ['module.exports by the name default', './x.cjs#default', `module.exports = ${HIT};`],
    ['exports.default with __esModule', './x.cjs', `${COMPILED} exports.default = ${HIT}; exports.b = 1;`],
    ['the only export with __esModule', './x.cjs', `${COMPILED} exports.A = ${HIT};`],
    [
      'its own export, where its default export is compiled CommonJS with one of that name',
      './x.js#A',
      `export const A = ${HIT}; export default { __esModule: true, A: () => 'other' };`,
    ],
    ['exports assigned in a loop', './x.cjs#B', `for (const name of ['A', 'B']) exports[name] = ${HIT};`],
    [
      'a CommonJS export that is named like a method of functions',
      './x.cjs#apply',
      `exports.apply = ${HIT};`,
    ],
    [
      'a member, with its owner as this',
      './x.js#Db.open',
      'export class Db { static ready = true; static open() { return { hit: this.ready }; } }',
    ],
    [
      'a nested member',
      './x.js#a.b.make',
      'export const a = { b: { hit: true, make() { return { hit: this.hit }; } } };',
    ],
    [
      'a method of module.exports',
      './x.cjs#make',
      'module.exports = { hit: true, make() { return { hit: this.hit }; } };',
    ],
    ['a key of a JSON file', './x.json#a', '{ "a": { "hit": true } }'],
  ])('finds %s', async (_, target, code) => {
    expect(await build(target, code)).toEqual({ hit: true });
  });

  it.each([
    [
      './x.js#Usres',
      'export class Users {}; export class Mailer {}',
      /no export "Usres".*"Mailer".*"Users".*Did you mean "Users"/,
    ],
    ['./x.cjs#Usres', 'exports.Mailer = 1; exports.Users = 2;', /no export "Usres".*"Mailer".*"Users"/],
    ['./x.cjs#toString', 'exports.A = 1;', /no export "toString"/],
    ['./x.cjs#call', 'module.exports = class {};', /no export "call"/],
    ['./x.js', 'export const a = 1, b = 2;', /no default export.*"a".*"b"/],
    ['./x.js', 'export {};', /exports nothing/],
    [
      './x.js#Db.opne',
      'export class Db { static open() {} }',
      /"Db" has no member "opne".*Did you mean "open"/,
    ],
  ])('says what there is in place of %s', async (target, code, message) => {
    expect(await failureOf(build(target, code))).toMatchObject({
      code: 'import-failed',
      serviceId: 'x',
      message: expect.stringMatching(message),
    });
  });
});

describe('other targets', () => {
  it("calls another service's method on that service", async () => {
    const app = targetProject(
      { client: './client.js', db: { target: '@client#db', args: ['notes'] } },
      {
        'client.js': "export default class { #host = 'local'; db(name) { return `${this.#host}/${name}`; } }",
      },
    );
    expect((await app.open()).get('db')).toBe('local/notes');
  });

  it('finds globals and their members', async () => {
    const container = await targetProject({
      map: 'global#Map',
      format: { target: 'global#Intl.NumberFormat', args: ['en'] },
    }).open();
    expect(container.get('map')).toBeInstanceOf(Map);
    expect(container.get('format').format(1000)).toBe('1,000');
  });

  it('looks in the targets option first', async () => {
    const app = targetProject(
      { name: 'Mailer', member: 'Mailer#open', pkg: 'node:os', file: './x.js#X' },
      { 'x.js': noting('x') },
    );
    class Mailer {
      static open = () => 'opened';
    }
    const container = await app.open({
      targets: { Mailer, 'node:os': () => 'mine', './x.js#X': () => 'mine too' },
      preload: true,
    });
    expect(container.ids.map((id) => container.get(id))).toEqual([
      new Mailer(),
      'opened',
      'mine',
      'mine too',
    ]);
    expect(app.loaded).toEqual([]);
  });

  it("does not take an object's inherited names for targets", async () => {
    expect(await diagnosticsOf(targetProject({ x: 'toString' }).config, { targets: {} })).toMatchObject([
      { code: 'unknown-target' },
    ]);
  });
});

describe('lazy()', () => {
  const files = { 'mailer.js': noting('mailer', 'export class Mailer { static open = () => "opened" }') };

  it('is imported once while the container is created, so that get works', async () => {
    const app = targetProject({ a: 'Mailer', b: 'Mailer', c: 'Mailer#open' }, files);
    let calls = 0;
    const container = await app.open({
      targets: { Mailer: lazy(() => (calls++, app.importFile('mailer.js')), 'Mailer') },
    });
    const { Mailer } = await app.importFile('mailer.js');
    expect(container.get('a')).toBeInstanceOf(Mailer);
    expect([container.get('c'), calls]).toEqual(['opened', 1]);
  });

  it('takes the only export when it has no name, for members too', async () => {
    const app = targetProject({ a: 'Mailer', b: 'Mailer#open' }, files);
    const container = await app.open({ targets: { Mailer: lazy(() => app.importFile('mailer.js')) } });
    expect([container.get('a').constructor.name, container.get('b')]).toEqual(['Mailer', 'opened']);
  });

  it('takes a class that the function has already picked', async () => {
    const targets = { Cache: lazy(async () => Map) };
    expect((await targetProject({ a: 'Cache' }).open({ targets })).get('a')).toBeInstanceOf(Map);
  });

  it('waits for getAsync with preload off, and tries again after a failure', async () => {
    const app = targetProject({ a: 'Mailer' }, files);
    const cause = new Error('The chunk is missing');
    let calls = 0;
    const load = () => (calls++ === 0 ? Promise.reject(cause) : app.importFile('mailer.js'));
    const container = await app.open({ targets: { Mailer: lazy(load) }, preload: false });
    expect(await failureOf(() => container.get('a'))).toMatchObject({ code: 'async-service' });
    expect(await failureOf(container.getAsync('a'))).toMatchObject({ code: 'import-failed', cause });
    expect(await container.getAsync('a')).toBe(container.get('a'));
  });

  it('refuses an import that has already begun', () => {
    expect(() => lazy(Promise.resolve({}))).toThrow(/lazy\(\(\) => import/);
  });
});
