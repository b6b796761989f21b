// @slow: it runs the compiler.
import { cpSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadPlan } from 'wirefile';
import { CORE_MANIFEST, projectOf, tsconfig, workspace } from './workspace.js';

/** The ids that a service's parameters are given. A list is given through a tag. */
async function wiringOf(config, id, options = {}) {
  const { services } = await loadPlan(config, options);
  const tagged = (tag) =>
    services.filter(({ tags = [] }) => tags.some(({ name }) => name === tag)).map((one) => one.id);
  const idsIn = (value) => (Array.isArray(value) ? value.map(idsIn) : (value.id ?? tagged(value.tag)));
  return idsIn(services.find((service) => service.id === id).args);
}

describe('a workspace', () => {
  const source = { source: './src/index.ts', default: './dist/index.js' };
  it.each([
    ['exports that point at dist', {}],
    [
      'a main that points at dist',
      { 'packages/core/package.json': { ...CORE_MANIFEST, exports: undefined, main: 'dist/index.js' } },
    ],
    [
      'types that point at src',
      {
        'packages/core/package.json': {
          ...CORE_MANIFEST,
          exports: { types: './src/index.ts', default: './dist/index.js' },
        },
      },
    ],
    [
      'a package.json with a byte order mark',
      { 'packages/core/package.json': `\uFEFF${JSON.stringify(CORE_MANIFEST)}` },
    ],
    [
      'project references',
      {
        'packages/core/tsconfig.json': { files: [], references: [{ path: './tsconfig.lib.json' }] },
        'packages/core/tsconfig.lib.json': tsconfig({ composite: true }),
        'packages/app/tsconfig.json': tsconfig({}, { references: [{ path: '../core' }] }),
      },
    ],
    [
      "a root tsconfig's paths",
      {
        'tsconfig.json': { compilerOptions: { paths: { '@acme/*': ['./packages/*/src/index.ts'] } } },
        'packages/app/tsconfig.json': tsconfig({}, { extends: '../../tsconfig.json' }),
      },
    ],
    [
      'customConditions',
      {
        'packages/core/package.json': { ...CORE_MANIFEST, exports: source },
        'packages/app/tsconfig.json': tsconfig({ customConditions: ['source'] }),
      },
    ],
    [
      'its folders in tsconfig.build.json',
      { 'packages/core/tsconfig.json': {}, 'packages/core/tsconfig.build.json': tsconfig() },
    ],
    ['no rootDir', { 'packages/core/tsconfig.json': tsconfig({ rootDir: undefined }) }],
    ['no rootDir and no include', { 'packages/core/tsconfig.json': { compilerOptions: { outDir: 'dist' } } }],
    [
      'an output key in place of a tsconfig',
      {
        'packages/core/tsconfig.json': undefined,
        'packages/core/services.yaml': 'output: { ./src: ./dist }\nautoload: [{ from: ./src, scan: true }]',
        'packages/app/services.yaml':
          'imports: [../core/services.yaml]\nautoload: [{ from: ./src, scan: true }]',
      },
    ],
    [
      'one glob for all its packages',
      { 'packages/app/services.yaml': "autoload: [{ from: '../*/src', scan: true }]" },
    ],
    [
      'one scan of all its folders',
      { 'packages/app/services.yaml': 'autoload: [{ from: .., recursive: true, scan: true }]' },
    ],
  ])('with %s is wired the same before a build, after it, and with no sources', async (_, files) => {
    const { config, buildCore, buildApp, remove } = workspace(files);
    const wired = [['audit', 'auth'], 'db'];
    expect(await wiringOf(config, 'gate')).toEqual(wired);
    buildCore();
    buildApp();
    expect(await wiringOf(config, 'gate')).toEqual(wired);
    expect(await wiringOf(config, 'gate', { remap: { './src': './dist' } })).toEqual(wired);
    remove('packages/core/src', 'packages/app/src');
    expect(await wiringOf(config, 'gate')).toEqual(wired);
  });

  it('makes one service of a class that is scanned by its path and written out by its package', async () => {
    const { config, buildCore, write } = workspace();
    buildCore();
    write(
      'packages/app/services.yaml',
      `
      autoload: [{ from: ../core/src, scan: true }, { from: ./src, scan: true }]
      services: { main: { target: '@acme/core#Database' } }`,
    );
    expect(await wiringOf(config, 'gate')).toEqual([['audit', 'auth'], 'main']);
  });

  it('sees an edit to a tsconfig or a package.json in the next load, with the cache in place', async () => {
    const { config, buildCore, write } = workspace({
      'packages/app/src/other.ts':
        'export interface Guard {}\nexport declare const Auth: 1;\nexport type Database = string;',
    });
    buildCore();
    expect(await wiringOf(config, 'gate')).toEqual([['audit', 'auth'], 'db']);
    write(
      'packages/app/tsconfig.json',
      JSON.stringify(tsconfig({ paths: { '@acme/core': ['./src/other.ts'] } })),
    );
    write(
      'packages/app/src/other.ts',
      "export interface Guard {}\nexport { Db as Database } from '../../core/src/db.js';",
    );
    expect(await wiringOf(config, 'gate')).toEqual([[], 'db']);
  });
});

describe('Auth is a Guard of App', () => {
  const GUARD = 'export interface Guard { allows(): boolean }';
  const auth = (from) =>
    `import type { Guard } from '${from}';\nexport class Auth implements Guard { allows(): boolean { return true; } }`;
  const app = (from) =>
    `import type { Guard } from '${from}';\nexport class App { constructor(readonly guards: Guard[], readonly one?: Guard) {} }`;
  const SCAN = 'autoload: [{ from: ./src, recursive: true, scan: true }]';
  const files = (authFrom, appFrom, others) => ({
    'services.yaml': SCAN,
    'tsconfig.json': tsconfig(),
    'src/guard.ts': GUARD,
    'src/auth.ts': auth(authFrom),
    'src/app.ts': app(appFrom),
    ...others,
  });
  const manifest = (fields) => ({ 'package.json': { name: 'app', type: 'module', ...fields } });
  const WIRED = [['auth'], 'auth'];

  it.each([
    ['subpath imports that point at dist', '#guard.js', manifest({ imports: { '#*': './dist/*' } })],
    ['"#/*" imports', '#/guard.js', manifest({ imports: { '#/*': './dist/*' } })],
    [
      'an array of import targets',
      '#guard',
      manifest({ imports: { '#*': ['./absent/*.js', './dist/*.js'] } }),
    ],
    ['its own name', 'app/guard', manifest({ exports: { './*': './dist/*.js' } })],
    ['baseUrl', 'guard.js', { 'tsconfig.json': tsconfig({ baseUrl: 'src' }) }],
  ])('through %s, before a build, after it, and with no sources', async (_, specifier, others) => {
    const { config, build, remove } = projectOf(files('./guard.js', specifier, others));
    expect(await wiringOf(config, 'app')).toEqual(WIRED);
    build('src', 'dist');
    expect(await wiringOf(config, 'app')).toEqual(WIRED);
    remove('src');
    expect(await wiringOf(config, 'app')).toEqual(WIRED);
  });

  const kit = (fields, others, root = 'node_modules/kit') =>
    Object.fromEntries(
      Object.entries({ 'package.json': { name: 'kit', version: '1.0.0', ...fields }, ...others }).map(
        ([name, file]) => [`${root}/${name}`, file],
      ),
    );
  const BARREL = "export * from './guard.js';";
  const twoBuilds = (esm, cjs) => ({ exports: { import: `./${esm}`, require: `./${cjs}` } });

  it.each([
    [
      'an import of ".", beside a file with the name of the folder',
      files('', './guard/index.js', {
        'tsconfig.json': tsconfig({ module: 'preserve' }),
        'src/auth.ts': undefined,
        'src/guard/index.ts': GUARD,
        'src/guard/auth.ts': auth('.'),
      }),
    ],
    [
      'typesVersions',
      files(
        'kit',
        'kit/guard',
        kit(
          { typesVersions: { '*': { '*': ['types/*'] } } },
          { 'types/index.d.ts': BARREL, 'types/guard.d.ts': GUARD },
        ),
      ),
    ],
    [
      'paths that hide a package',
      files('./guard.js', 'kit', {
        ...kit({}, { 'index.d.ts': GUARD }),
        'tsconfig.json': tsconfig({ paths: { kit: ['./src/guard.ts'] } }),
      }),
    ],
    [
      'rootDirs',
      files('./made.js', '../gen/made.js', {
        'gen/made.ts': GUARD,
        'tsconfig.json': tsconfig({ rootDirs: ['src', 'gen'] }),
      }),
    ],
    [
      'import defer',
      files('./guard.js', './guard.js', {
        'src/auth.ts': `import defer * as all from './guard.js';\nexport class Auth implements all.Guard {}`,
      }),
    ],
    [
      'a .d.ts with no "export {}"',
      files('kit', './kit.js', {
        ...kit({}, { 'index.d.ts': 'interface Guard {}\nexport interface Strict extends Guard {}' }),
        'src/kit.ts': "export type { Guard } from 'kit';",
        'src/auth.ts': auth('kit').replace('{ Guard }', '{ Strict as Guard }'),
      }),
    ],
    [
      'two installs of one name and version',
      files('', 'kit', {
        'src/auth.ts': undefined,
        'src/inner/auth.ts': auth('kit'),
        ...kit({}, { 'index.d.ts': GUARD }),
        ...kit({}, { 'index.d.ts': GUARD }, 'src/inner/node_modules/kit'),
      }),
    ],
    [
      "a package's import and require builds, in two folders",
      files('', 'kit', {
        'src/auth.ts': undefined,
        'src/auth.cts': auth('kit'),
        ...kit(twoBuilds('esm/index.js', 'cjs/index.js'), {
          'esm/index.d.ts': BARREL,
          'esm/guard.d.ts': GUARD,
          'cjs/index.d.ts': BARREL,
          'cjs/guard.d.ts': GUARD,
        }),
      }),
    ],
    [
      "a package's import and require builds, side by side",
      files('', 'kit', {
        'src/auth.ts': undefined,
        'src/auth.cts': auth('kit'),
        ...kit(twoBuilds('index.mjs', 'index.cjs'), { 'index.d.mts': GUARD, 'index.d.cts': GUARD }),
      }),
    ],
  ])('through %s', async (_, all) => {
    expect(await wiringOf(projectOf(all).config, 'app')).toEqual(WIRED);
  });

  it('through an installed copy of a workspace package, which has only its output', async () => {
    const { config, buildCore, path, remove } = workspace();
    buildCore();
    const copy = 'packages/app/node_modules/@acme/core';
    cpSync(path('packages/core'), path(copy), { recursive: true });
    remove(`${copy}/src`, `${copy}/tsconfig.json`);
    expect(await wiringOf(config, 'gate')).toEqual([['audit', 'auth'], 'db']);
  });

  it("but not through two of the project's own packages that only share a name and a version", async () => {
    const twin = { name: 'template', version: '1.0.0', type: 'module' };
    const { config } = projectOf(
      files('../a/guard.js', '../b/guard.js', {
        'a/package.json': twin,
        'a/guard.ts': GUARD,
        'b/package.json': twin,
        'b/guard.ts': GUARD,
      }),
    );
    expect((await wiringOf(config, 'app'))[0]).toEqual([]);
  });

  it('and a written-out service beats a scanned fake, from the source and from the output', async () => {
    const { config, build } = projectOf(
      files('./guard.js', '#guard.js', {
        ...manifest({ imports: { '#*': './dist/*' } }),
        'src/fake.ts': auth('#guard.js').replace('Auth', 'Fake'),
        'services.yaml': `${SCAN}\nservices: { real: { target: ./src/auth.js#Auth } }`,
      }),
    );
    build('src', 'dist');
    for (const options of [{}, { remap: { './src': './dist' } }])
      expect((await wiringOf(config, 'app', options))[1]).toBe('real');
  });
});
