// @slow: it starts many processes.
import { renameSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { loadPlan } from 'wirefile';
import { runCli } from '../support/cli.js';
import { captureWarnings } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { CORE_MANIFEST, projectOf, tsconfig, WIRED, workspace } from './workspace.js';

/** The file that each service would be loaded from. */
async function filesOf({ config, dir }, options = {}) {
  const { services } = await loadPlan(config, options);
  return Object.fromEntries(
    services.map(({ id, implementation }) => [id, relative(dir, fileURLToPath(implementation.target.url))]),
  );
}

async function guardsOf({ config }) {
  const { services } = await loadPlan(config);
  return services.find(({ id }) => id === 'gate').args[0].map(({ id }) => id);
}

const MAIN = `import { createContainer } from 'wirefile';
import { Gate } from './gate.js';
const gate = (await createContainer('packages/app/services.yaml')).get('gate');
console.log(gate instanceof Gate && gate.report(), gate.db.from.split('/').at(-2));`;
const printing = (side) => ({ status: 0, stdout: `${WIRED} ${side}\n`, stderr: '' });

describe("the app's own package", () => {
  const app = (files = {}) =>
    projectOf({
      'tsconfig.json': tsconfig(),
      'services.yaml': 'services: { db: { target: ./src/db.js } }',
      'src/db.ts': 'export class Db {}',
      ...files,
    });

  it('is loaded from the source by a script, and from the output once only that is there', async () => {
    const made = app({ 'src/notes.yaml': '' });
    made.build('src', 'dist');
    expect(await filesOf(made)).toEqual({ db: 'src/db.ts' });
    made.remove('src/db.ts');
    expect(await filesOf(made)).toEqual({ db: 'dist/db.js' });
  });

  it('is not loaded from output that a deleted source has left behind', async () => {
    const made = app({ 'src/other.ts': '' });
    made.build('src', 'dist');
    made.remove('src/db.ts');
    expect(await diagnosticsOf(made.config)).toMatchObject([{ code: 'unknown-target' }]);
  });

  it('is left alone where a target names the output', async () => {
    const made = app({ 'services.yaml': 'services: { db: { target: ./dist/db.js } }' });
    made.build('src', 'dist');
    expect(await filesOf(made)).toEqual({ db: 'dist/db.js' });
  });

  it.each([
    ['a rootDir of "."', { rootDir: '.' }, 'dist/src'],
    ['no rootDir, as TypeScript 5 writes it', { rootDir: undefined }, 'dist'],
    ['no rootDir, as TypeScript 6 writes it', { rootDir: undefined }, 'dist/src'],
    ['an outDir from ${configDir}', { outDir: '${configDir}/build' }, 'build'],
  ])('has its output found with %s', async (_, options, output) => {
    const made = app({ 'tsconfig.json': tsconfig(options), 'eslint.config.js': '' });
    made.build('src', output);
    made.remove('src');
    expect(await filesOf(made)).toEqual({ db: `${output}/db.js` });
  });

  it('is allowed on either side by an "allow" of the source, unless a config says where the output is', async () => {
    const made = app();
    made.build('src', 'dist');
    made.remove('src');
    expect(await filesOf(made, { allow: ['./src'] })).toEqual({ db: 'dist/db.js' });
    renameSync(made.path('dist'), made.path('private'));
    made.write('services.yaml', 'output: { ./src: ./private }\nservices: { db: { target: ./src/db.js } }');
    expect(await filesOf(made)).toEqual({ db: 'private/db.js' });
    expect(await diagnosticsOf(made.config, { allow: ['./src'] })).toMatchObject([{ code: 'not-allowed' }]);
  });

  it.each([
    ['./dist', 'schema'],
    ['{ ./src: 1 }', 'schema'],
    ['{ ./src: ./src }', 'bad-value'],
  ])('refuses "output: %s"', async (output, code) => {
    expect(await diagnosticsOf(app({ 'services.yaml': `output: ${output}` }).config)).toMatchObject([
      { code, line: 1 },
    ]);
  });

  it('gets a warning for a remap that matches nothing', async () => {
    const warnings = captureWarnings();
    await loadPlan(app().config, { remap: { './src': './src' } });
    expect(warnings).toEqual([]);
    await loadPlan(app().config, { remap: { './scr': './dist' } });
    expect(warnings).toEqual([
      expect.stringContaining('"remap" has the folder "./scr", and no target is in it'),
    ]);
  });
});

describe('output that no tsconfig names', () => {
  const typesOnly = tsconfig({ outDir: 'types', emitDeclarationOnly: true });

  it.each([
    ['a tsconfig that emits nothing', tsconfig({ outDir: undefined, noEmit: true })],
    ['a tsconfig that emits only declarations', typesOnly],
    ['a base that production has pruned', { extends: '@acme/tsconfig/base.json' }],
    ['a tsconfig that includes the tests', tsconfig({ rootDir: undefined }, { include: ['src', 'test'] })],
    ['no tsconfig', undefined],
  ])("is found by the package's entry point, with %s", async (_, settings) => {
    const made = workspace({ 'packages/core/tsconfig.json': settings, 'packages/core/test/db.ts': '' });
    made.buildCore();
    const allow = ['./src', '../core/src'];
    expect(await filesOf(made, { allow })).toMatchObject({ db: 'packages/core/dist/db.js' });
    expect(await guardsOf(made)).toEqual(['audit', 'auth']);
  });

  it.each(['js', 'mjs', 'cjs'])(
    'declares the types of its source, as a bundle in index.%s',
    async (extension) => {
      const made = workspace({
        'packages/core/package.json': { ...CORE_MANIFEST, exports: `./dist/index.${extension}` },
        'packages/core/tsconfig.json': tsconfig({ outDir: undefined, noEmit: true }),
        [`packages/core/dist/index.${extension}`]: '',
        [`packages/core/dist/index.d.${extension.replace('js', 'ts')}`]:
          'export interface Guard { allows(): boolean }\nexport declare class Database {}',
      });
      expect(await guardsOf(made)).toEqual(['audit', 'auth']);
    },
  );

  it('declares the types of its source, as a second build with another extension', async () => {
    const made = workspace({
      'packages/core/package.json': { ...CORE_MANIFEST, exports: './dist/index.mjs' },
      'packages/core/dist/index.mjs': '',
      'packages/core/dist/index.d.mts':
        "export type { Guard } from './guard.mjs';\nexport { Db as Database } from './db.js';",
      'packages/core/dist/guard.d.mts': 'export interface Guard { allows(): boolean }',
    });
    made.buildCore();
    expect(await guardsOf(made)).toEqual(['audit', 'auth']);
    made.remove('packages/core/src');
    expect(await guardsOf(made)).toEqual(['audit', 'auth']);
  });
});

describe('a workspace package', () => {
  it('is loaded from the source until it is built, and then from where its exports point', async () => {
    const made = workspace();
    expect(await filesOf(made)).toMatchObject({ db: 'packages/core/src/db.ts' });
    made.buildCore();
    expect(await filesOf(made)).toMatchObject({
      db: 'packages/core/dist/db.js',
      gate: 'packages/app/src/gate.ts',
    });
    expect(await filesOf(made, { remap: { '../core/src': '../core/src' } })).toMatchObject({
      db: 'packages/core/src/db.ts',
    });
  });

  it('is loaded from the source if its exports point there', async () => {
    const made = workspace({ 'packages/core/package.json': { ...CORE_MANIFEST, exports: './src/index.ts' } });
    made.buildCore();
    expect(await filesOf(made)).toMatchObject({ db: 'packages/core/src/db.ts' });
  });

  it('is left alone if the app cannot import it by name', async () => {
    const made = workspace({
      'packages/app/services.yaml': 'services: { db: { target: ../core/src/db.js } }',
    });
    made.buildCore();
    made.remove('node_modules/@acme');
    expect(await filesOf(made)).toEqual({ db: 'packages/core/src/db.ts' });
  });

  it('is left alone if its output is one bundled file', async () => {
    const made = workspace({ 'packages/core/dist/index.js': '' });
    expect(await filesOf(made)).toMatchObject({
      db: 'packages/core/src/db.ts',
      auth: 'packages/core/src/auth.ts',
    });
  });

  it('is not taken for a bundle when all that is built is entry points, and one file is new', async () => {
    const subpaths = ['auth', 'audit', 'db', 'guard'].map((name) => [`./${name}`, `./dist/${name}.js`]);
    const exports = { '.': './dist/index.js', ...Object.fromEntries(subpaths) };
    const made = workspace({ 'packages/core/package.json': { ...CORE_MANIFEST, exports } });
    made.buildCore();
    made.write('packages/core/src/fresh.ts', 'export class Fresh {}');
    expect(await filesOf(made)).toMatchObject({ db: 'packages/core/dist/db.js' });
    // An entry point that imports a file with no output is what a bundle looks like.
    made.write('packages/core/src/index.ts', "export * from '@/fresh';");
    expect(await filesOf(made)).toMatchObject({ db: 'packages/core/src/db.ts' });
  });

  it.each([
    [
      'a target',
      'services: { db: { target: ../core/src/db.js#Db }, auth: { target: ../core/src/auth.js#Auth, autowire: true } }',
    ],
    ['a scan', "autoload: [{ from: ../core/src, scan: true, excludes: ['*.cjs'] }]"],
  ])('gives %s the format that the app imports, of two in one folder', async (_, yaml) => {
    const exports = { import: './dist/index.js', require: './dist/index.cjs' };
    const made = workspace({
      'packages/core/package.json': { ...CORE_MANIFEST, exports },
      'packages/app/services.yaml': yaml,
    });
    made.buildCore();
    made.write('packages/core/dist/index.cjs', '');
    made.write('packages/core/dist/db.cjs', 'class Db {}\nexports.Db = Db;');
    made.write('packages/core/dist/auth.cjs', 'class Auth { constructor(db) {} }\nexports.Auth = Auth;');
    const both = (end) => ({ db: `packages/core/dist/db.${end}`, auth: `packages/core/dist/auth.${end}` });
    expect(await filesOf(made)).toMatchObject(both('js'));
    expect(await filesOf(made, { resolveAs: 'require' })).toMatchObject(both('cjs'));
    made.remove('packages/core/src');
    expect(await filesOf(made, { resolveAs: 'require' })).toMatchObject(both('cjs'));
  });

  it('gives the build that resolveAs asks for', async () => {
    const made = workspace({
      'packages/core/package.json': {
        ...CORE_MANIFEST,
        exports: { import: './dist/index.js', require: './cjs/index.js' },
      },
      'packages/core/tsconfig.cjs.json': tsconfig({ outDir: 'cjs' }),
    });
    made.buildCore();
    made.build('packages/core/src', 'packages/core/cjs');
    expect(await filesOf(made)).toMatchObject({ db: 'packages/core/dist/db.js' });
    expect(await filesOf(made, { resolveAs: 'require' })).toMatchObject({ db: 'packages/core/cjs/db.js' });
  });

  it('gets a warning for a target that has not been built, unless the build leaves it out', async () => {
    const warnings = captureWarnings();
    const made = workspace({
      'packages/app/services.yaml': 'services: { fake: { target: ../core/src/fake.js } }',
    });
    made.buildCore();
    made.write('packages/core/src/fake.ts', 'export class Fake {}');
    expect(await filesOf(made)).toEqual({ fake: 'packages/core/src/fake.ts' });
    expect(warnings.splice(0)).toEqual([expect.stringMatching(/fake\.ts has no output in .*dist/)]);
    made.write('packages/core/tsconfig.json', JSON.stringify(tsconfig({}, { exclude: ['**/fake.ts'] })));
    await filesOf(made);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['exports that point at dist', {}, [], 'dist'],
    [
      'a condition that points at src',
      {
        'packages/core/package.json': {
          ...CORE_MANIFEST,
          exports: { source: './src/index.ts', default: './dist/index.js' },
        },
      },
      ['--conditions=source'],
      'src',
    ],
    [
      'paths that point at src',
      {
        'tsconfig.json': { compilerOptions: { paths: { '@acme/core': ['./packages/core/src/index.ts'] } } },
        'packages/app/tsconfig.json': tsconfig({}, { extends: '../../tsconfig.json' }),
      },
      [],
      'src',
    ],
  ])('has one copy of each class with %s, under tsx and after a build', async (_, files, flags, side) => {
    const { dir, buildCore, buildApp } = workspace({ ...files, 'packages/app/src/main.ts': MAIN }, [
      'wirefile',
      'tsx',
    ]);
    buildCore();
    buildApp();
    expect(
      await runNode([...flags, '--import', 'tsx', 'packages/app/src/main.ts'], { cwd: dir }),
    ).toMatchObject(printing(side));
    expect(await runNode(['packages/app/dist/main.js'], { cwd: dir })).toMatchObject(printing('dist'));
  });

  it('has one copy of a class that a bind names by its source', async () => {
    const { dir, buildCore, write } = workspace({ 'packages/app/src/main.ts': MAIN }, ['wirefile', 'tsx']);
    buildCore();
    write(
      'packages/app/services.yaml',
      `
      autoload: [{ from: ../core/src, scan: true }]
      services:
        gate: { target: ./src/gate.js#Gate, autowire: true, bind: { ../core/src/db.js#Db: '@db' } }`,
    );
    expect(await runNode(['--import', 'tsx', 'packages/app/src/main.ts'], { cwd: dir })).toMatchObject(
      printing('dist'),
    );
  });
});

it('takes the script that PM2 loads for the running entry point', async () => {
  const made = workspace(
    { 'packages/app/src/main.ts': MAIN, 'ProcessContainerFork.js': 'import(process.env.pm_exec_path);' },
    ['wirefile'],
  );
  made.buildCore();
  made.buildApp();
  const env = { ...process.env, pm_exec_path: made.path('packages/app/dist/main.js') };
  expect(await runNode(['ProcessContainerFork.js'], { cwd: made.dir, env })).toMatchObject(printing('dist'));
});

it('importName loads the file that a path names, although the app runs from the output', async () => {
  const { dir } = projectOf(
    {
      'tsconfig.json': tsconfig({ allowJs: true }),
      'src/side.js': "export default 'source';",
      'dist/side.js': "export default 'output';",
      'dist/main.js': `import { getObject } from 'wirefile/instantiate';
        import { importName } from 'wirefile/modules';
        console.log((await importName('./src/side.js')).default, await getObject('./src/side.js'));`,
    },
    ['wirefile'],
  );
  expect(await runNode(['dist/main.js'], { cwd: dir })).toMatchObject({ stdout: 'source output\n' });
});

it('config prints the output keys of all the files, from the entry file', async () => {
  const { dir } = projectOf({
    'services.yaml': 'imports: [lib/services.yaml]',
    'lib/services.yaml': 'output: { src: dist }',
  });
  expect((await runCli(dir, ['config'])).stdout).toMatch(/^output:\s.*\.\/lib\/src: \.\/lib\/dist/s);
});

it('check --remap fails for a build with no declarations, although the sources are there', async () => {
  const { dir, build } = projectOf({
    'services.yaml': 'autoload: [{ from: ./src, scan: true }]\nservices: { main: "@users" }',
    'src/users.ts': 'export class Db {}\nexport class Users { constructor(readonly db: Db) {} }',
  });
  build('src', 'dist', { declaration: false });
  const check = () => runCli(dir, ['check', '--remap', './src=./dist']);
  expect(await check()).toMatchObject({ status: 1, stdout: expect.stringContaining('"declaration"') });
  build('src', 'dist');
  expect((await check()).status).toBe(0);
});
