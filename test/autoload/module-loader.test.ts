import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WirefileError } from 'wirefile';
import { LoaderStrictModeError, ModuleLoader } from 'wirefile/autoload';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const MARK = `import { loadConfig } from 'wirefile/autoload';`;
const TRAP = 'throw new Error("imported");';
const classFile = (name) => `export class ${name} {}`;
const names = async (pending) => (await pending).map(({ name }) => name);

function loaderFor(files, options = {}) {
  const { dir, path } = project(files, ['wirefile']);
  return { path, loader: new ModuleLoader({ basePath: dir, ...options }) };
}

describe('what a file gives', () => {
  const FILES = {
    'v/validator_a.js':
      'export class Other {}; export class ValidatorA {}; export const validatorA = () => 1;',
    'v/validator-b.cjs':
      'for (const f of [class ValidatorB {}, function validatorB() { return 1; }]) exports[f.name] = f;',
    'v/whole.cjs': 'module.exports = class Anything { static Inner = class {} };',
    'v/compiled.cjs': 'exports.__esModule = true; exports.default = class Compiled {};',
    'v/http.client.mjs': 'export class HTTPClient {}; export default class Ignored {}',
    'v/limits.js': 'export const most = 3;',
  };

  it('is the export named like it, else its default export, by path', async () => {
    const { loader } = loaderFor(FILES);
    expect(await names(loader.loadClasses('v'))).toEqual([
      'Compiled',
      'HTTPClient',
      'ValidatorB',
      'ValidatorA',
      'Anything',
    ]);
    expect(await names(loader.loadFunctions('v'))).toEqual(['validatorB', 'validatorA']);
    expect((await loader.loadFunction('v/validator_a')).name).toBe('validatorA');
  });

  it('is the same through an importer, which also loads TypeScript', async () => {
    const files = { ...FILES, 'v/typed.ts': 'export class Typed { n: number = 1 }' };
    const { loader } = loaderFor(files, { importer: (url) => import(url) });
    expect(await names(loader.loadClasses('v'))).toEqual([
      'Compiled',
      'HTTPClient',
      'Typed',
      'ValidatorB',
      'ValidatorA',
      'Anything',
    ]);
  });

  it('includes what is marked, by order and then by path, without load: false', async () => {
    const { loader } = loaderFor({
      'v/a.js': `${MARK} export class A {}; export const Extra = loadConfig()(class Extra {}); export { C } from './c.js';`,
      'v/b.js': `${MARK} export class B {}; loadConfig({ order: 10 })(B);`,
      'v/base.js': `${MARK} export class Base {}; loadConfig({ load: false })(Base);`,
      'v/c.js': `${MARK} export class C {}; loadConfig({ order: 2 })(C); export default C;`,
      'v/d.js': `import { Base } from './base.js'; export class D extends Base {}`,
      'v/slow.js': 'await null; export class Slow {}',
    });
    expect(await names(loader.loadClasses('v'))).toEqual(['C', 'B', 'A', 'Extra', 'D', 'Slow']);
    await expect(loader.loadClass('v/base')).rejects.toThrow('"load: false"');
  });

  it('is every export defined there that passes a filter', async () => {
    const { loader } = loaderFor({
      'base.js': 'export class Base {}; export class Outside extends Base {}',
      'v/many.js': `
        import { Base, Outside } from '../base.js';
        export class Zed extends Base {}
        export class Grandchild extends Zed { static isOn = true; }
        export class Many {}
        export const one = () => 1, two = (a) => a;
        export { Base, Outside };`,
    });
    const subclassOf = await loader.loadClass('base');
    expect(await names(loader.loadClasses('v', { subclassOf }))).toEqual(['Zed', 'Grandchild']);
    expect(await names(loader.loadClasses('v', { subclassOf, where: (found) => found.isOn }))).toEqual([
      'Grandchild',
    ]);
    expect(await names(loader.loadFunctions('v', { where: (found) => found.length === 1 }))).toEqual(['two']);
  });
});

describe('src', () => {
  it('may be empty, and so may basePath; excludes may be a Set', async () => {
    const { dir } = project({ 'a.js': classFile('A'), 'b.js': TRAP });
    const found = new ModuleLoader({ basePath: dir }).loadClasses('', { excludes: new Set(['b']) });
    expect(await names(found)).toEqual(['A']);
    expect(new ModuleLoader({ basePath: '' }).basePath).toBe(process.cwd());
  });

  const FILES = { 'app/main/validator_a.js': classFile('ValidatorA'), 'other/thing.js': classFile('Thing') };
  const inApp = () => new ModuleLoader({ basePath: project(FILES).path('app') });

  it.each([
    'main/validator_a.js',
    'main/validator_a.ts',
    './main/validator_a',
    'main.validator_a',
    'main.validator_a.js',
    '.main.validator_a',
    '..app.main.validator_a',
  ])('finds the file %s', async (src) => {
    expect((await inApp().loadClass(src)).name).toBe('ValidatorA');
    expect(await names(inApp().loadClasses(src))).toEqual(['ValidatorA']);
  });

  it.each(['../other', '..other', '../other/', '..other.thing'])('goes up for %s', async (src) => {
    expect(await names(inApp().loadClasses(src))).toEqual(['Thing']);
  });

  it('takes absolute paths and URLs', async () => {
    const { loader, path } = loaderFor(FILES);
    expect(await names(loader.loadClasses(path('other')))).toEqual(['Thing']);
    expect(await names(loader.loadClasses(pathToFileURL(path('other'))))).toEqual(['Thing']);
  });
});

describe('the files that are searched', () => {
  const TREE = {
    'v/b.js': classFile('B'),
    'v/a/z.js': classFile('Z'),
    'v/a/old/y.js': classFile('Y'),
    'v/C.js': classFile('C'),
  };

  it('includes subfolders only when recursive, sorted by code unit', async () => {
    const { loader } = loaderFor(TREE);
    expect(await names(loader.loadClasses('v'))).toEqual(['C', 'B']);
    expect(await names(loader.loadClasses('v', { recursive: true }))).toEqual(['C', 'Y', 'Z', 'B']);
  });

  it.each([
    [
      ['z', 'b.js'],
      ['C', 'Y'],
    ],
    [['old'], ['C', 'Z', 'B']],
    [['a/**'], ['C', 'B']],
    [['./a/old/', '[bC]'], ['Z']],
    [['a/z'], ['C', 'Y', 'B']],
  ])('leaves out %j', async (excludes, expected) => {
    expect(await names(loaderFor(TREE).loader.loadClasses('v', { recursive: true, excludes }))).toEqual(
      expected,
    );
  });

  it('skips index, test, declaration and hidden files, node_modules, and sources beside their output', async () => {
    const skipped = [
      'index.js',
      'a.test.js',
      'a.spec.ts',
      'a.d.ts',
      '.a.js',
      'node_modules/x.js',
      '__tests__/x.js',
      'a.ts',
      'a.txt',
    ];
    const { loader } = loaderFor({
      ...Object.fromEntries(skipped.map((name) => [`v/${name}`, TRAP])),
      'v/a.js': classFile('A'),
    });
    expect(await names(loader.loadClasses('v', { recursive: true }))).toEqual(['A']);
  });

  it('follows links, takes each file once, and ends at a loop', async () => {
    const { loader, path } = loaderFor({ ...TREE, 'main.js': TRAP, 'shared/s.js': classFile('S') });
    const links = {
      'v/a/back': 'v',
      'v/up': '.',
      'v/self': 'v/self',
      'v/linked': 'shared',
      'v/alias.js': 'v/b.js',
    };
    for (const [link, target] of Object.entries(links)) symlinkSync(path(target), path(link));
    expect(await names(loader.loadClasses('v', { recursive: true }))).toEqual(['C', 'Y', 'Z', 'B', 'S']);
  });

  it.each([
    ['main.js', []],
    ['main.cjs', []],
    ['main.ts', ['--import', 'tsx']],
  ])('starts at the folder of %s, which it skips', async (main, flags) => {
    const load = main.endsWith('.cjs')
      ? `const { ModuleLoader } = require('wirefile/autoload');`
      : `import { ModuleLoader } from 'wirefile/autoload';`;
    const { dir } = project(
      {
        [`app/${main}`]: `${load} ${main.endsWith('.cjs') ? 'exports.Main = class Main {};' : 'export class Main {}'}
          new ModuleLoader().loadClasses('.').then((found) => console.log(found.map(({ name }) => name).join()));`,
        'app/plugin.js': classFile('Plugin'),
      },
      ['wirefile', 'tsx'],
    );
    expect(await runNode([...flags, `app/${main}`], { cwd: dir })).toMatchObject({
      status: 0,
      stdout: 'Plugin\n',
    });
  });
});

describe('strict mode', () => {
  it('takes one match a file, named like it', async () => {
    const { loader } = loaderFor(
      {
        'v/a.js': 'export class A {}; export class Helper {}',
        'v/b.js': `${MARK} export class B {}; loadConfig({ load: false })(B);`,
        'v/c.js': 'export default class {}',
      },
      { strict: true },
    );
    expect(await loader.loadClasses('v')).toHaveLength(2);
  });

  it.each([
    [
      `${MARK} export class A {}; export const B = loadConfig()(class {});`,
      'may hold one class, and it holds "A", "B"',
    ],
    ['export default class B {}', 'must hold a class named like it, and it holds "B"'],
    ['export class B {}', 'has no class that is named "A"'],
  ])('refuses %s', async (source, message) => {
    const { loader, path } = loaderFor({ 'v/a.js': source }, { strict: true });
    const error = await failureOf(loader.loadClasses('v'));
    expect(error).toBeInstanceOf(LoaderStrictModeError);
    expect(error).toMatchObject({ file: path('v/a.js'), message: expect.stringContaining(message) });
  });
});

describe('ModuleLoader.configure', () => {
  it('sets defaults, which options beat and the next call forgets', () => {
    onTestFinished(() => ModuleLoader.configure());
    const { dir } = project({});
    ModuleLoader.configure({ basePath: dir, strict: true });
    expect(new ModuleLoader()).toMatchObject({ basePath: dir, strict: true });
    expect(new ModuleLoader({ strict: false }).strict).toBe(false);
    expect(new ModuleLoader()).not.toBe(new ModuleLoader());
    ModuleLoader.configure();
    expect(new ModuleLoader()).toMatchObject({ basePath: import.meta.dirname, strict: false });
  });

  it('shares one loader with singleton, and refuses other settings for it', () => {
    onTestFinished(() => ModuleLoader.configure());
    ModuleLoader.configure({ singleton: true });
    expect(new ModuleLoader()).toBe(new ModuleLoader({ strict: false }));
    expect(() => new ModuleLoader({ strict: true })).toThrow('already has "strict" set to false');
  });
});

describe('mistakes', () => {
  const FILES = { 'plugins/bad.js': TRAP, 'plain.js': 'export const answer = 42;' };

  it.each([
    [(loader) => loader.loadClasses('plugns'), 'file-not-found', /plugns[^]*Did you mean "plugins"/],
    [(loader) => loader.loadClass('plugins'), 'bad-value', /is a folder, not a file/],
    [
      (loader) => loader.loadClass('plain'),
      'unknown-target',
      /plain\.js has no class that is named "Plain"[^]*"answer"/,
    ],
    [(loader) => loader.loadFunctions('plain.js'), 'unknown-target', /has no function that is named "plain"/],
    [(loader) => loader.loadClasses(), 'bad-value', /must be a path/],
    [(loader) => loader.loadClasses('plugins', { exclude: [] }), 'schema', /Did you mean "excludes"/],
    [(loader) => loader.loadClasses('plugins', { subclassOf: 'Base' }), 'bad-value', /must be a class/],
  ])('names the file and what was expected (%#)', async (load, code, message) => {
    const error = await failureOf(load(loaderFor(FILES).loader));
    expect(error).toBeInstanceOf(WirefileError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it('fails for a module that throws, every time', async () => {
    const { loader, path } = loaderFor(FILES);
    const expected = { code: 'import-failed', file: path('plugins/bad.js'), cause: { message: 'imported' } };
    expect(await failureOf(loader.loadClasses('plugins'))).toMatchObject(expected);
    expect(await failureOf(loader.loadClasses('plugins'))).toMatchObject(expected);
  });
});
