import { rmSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ERASABLE, HOLDS, importClasses, REPORT, SOURCES, tsconfig } from './sources.js';
import { app, tool, WIREFILE } from './tools.js';

const TSC = ['node', tool('typescript', 'bin/tsc')];
const TS_NODE = ['ts-node', 'typescript', '@types/node'];
const COMMONJS = {
  'package.json': {},
  'tsconfig.json': tsconfig({ module: 'commonjs', skipLibCheck: true, rootDir: 'src', outDir: 'dist' }),
};

describe('plain Node', () => {
  it.each([[[]], [['--no-experimental-require-module']]])(
    'gives require and import one copy of each entry point, given %j',
    async (flags) => {
      const { run } = await app({
        'main.cjs': `
        for (const name of ['', '/autoload', '/http', '/instantiate', '/modules', '/runtime']) {
          const required = require('wirefile' + name);
          import('wirefile' + name).then((imported) => require('node:assert/strict').deepEqual({ ...imported }, { ...required }));
        }
        console.log(require('wirefile').ConfigError === require('wirefile/runtime').ConfigError, true);`,
      });
      expect(await run('node', ...flags, 'main.cjs')).toMatchObject(HOLDS);
    },
  );

  it.each([[[]], [['--preserve-symlinks']]])(
    "gives the app's own copy of a linked package, given %j",
    async (flags) => {
      const { run, path } = await app({
        'packages/kit/package.json': { type: 'module', exports: './index.js' },
        'packages/kit/index.js': 'export class Users {}',
        'packages/mail/mailer.js': 'export class Mailer {}',
        'services.yaml':
          "services: { users: { target: 'kit#Users' }, mailer: { target: ./mail/mailer.js#Mailer } }",
        'main.js': `
        import { Users } from 'kit';
        import { Mailer } from './mail/mailer.js';
        const container = (await import('wirefile')).createContainerSync();
        ${REPORT}`,
      });
      symlinkSync(path('packages/kit'), path('node_modules/kit'));
      symlinkSync(path('packages/mail'), path('mail'));
      expect(await run('node', ...flags, 'main.js')).toMatchObject(HOLDS);
    },
  );
});

describe('a CommonJS app that exports its container', () => {
  const files = (type) => ({
    'package.json': { type },
    'services.yaml':
      "services: { users: { target: ./users.js, args: ['@mailer'] }, mailer: { target: 'hono#Hono' } }",
    'users.js': 'module.exports = class Users {};',
    'options.js': "module.exports = { resolveAs: 'require' };",
    'main.js': `
      const container = require('./container.js');
      const Users = require('./users.js');
      const { Hono: Mailer } = require('hono');
      ${REPORT}`,
  });

  it('does so from YAML, with the require build of a package', async () => {
    const container =
      "module.exports = require('wirefile').createContainerSync('services.yaml', require('./options.js'));";
    const { run, write } = await app({ ...files('commonjs'), 'container.js': container }, ['hono']);
    expect(await run('node', 'main.js')).toMatchObject(HOLDS);
    write('options.js', 'module.exports = {};');
    expect((await run('node', 'main.js')).stdout).toBe('true false\n');
  });

  it.each(['commonjs', undefined])('does so from compiled output, in a package of type %s', async (type) => {
    const container = "module.exports = require('./compiled.js').createContainerSync();";
    const { run, succeed, path } = await app({ ...files(type), 'container.js': container }, ['hono']);
    await succeed(...WIREFILE, 'compile', '-o', 'compiled.js', '--options', 'options.js');
    rmSync(path('services.yaml'));
    expect(await run('node', 'main.js')).toMatchObject(HOLDS);
  });
});

describe('a require hook', () => {
  const main = `
    import { createContainer, createContainerSync } from 'wirefile';
    ${importClasses('')}
    const container = createContainerSync();
    createContainer().then((other) => { if (other.get('users') instanceof Users) ${REPORT} });`;

  it.each([
    ['ts-node', [tool('ts-node', 'dist/bin.js'), 'src/main.ts']],
    ['node -r ts-node/register', ['-r', 'ts-node/register/transpile-only', 'src/main.ts']],
    ['an ES module launcher', ['-r', 'ts-node/register/transpile-only', 'launcher.mjs']],
    ['node -r tsx/cjs', ['-r', 'tsx/cjs', 'src/main.ts']],
    ['tsx', [tool('tsx', 'dist/cli.mjs'), 'src/main.ts']],
  ])('serves both functions under %s', async (_, args) => {
    const launcher =
      "import { createRequire } from 'node:module'; createRequire(import.meta.url)('./src/main.ts');";
    const { run } = await app({ ...SOURCES, ...COMMONJS, 'src/main.ts': main, 'launcher.mjs': launcher }, [
      ...TS_NODE,
      'tsx',
    ]);
    expect(await run('node', ...args)).toMatchObject(HOLDS);
  });

  it.each([
    ['CommonJS', COMMONJS],
    ['ES module', { 'tsconfig.json': tsconfig({ module: 'nodenext' }) }],
  ])("is the project's ts-node for the CLI, in a %s project with no tsx", async (_, settings) => {
    const { run } = await app(
      {
        ...SOURCES,
        ...settings,
        'services.yaml': `${SOURCES['services.yaml']}\n      report: { target: ./src/report.js#report, args: ['@container'] }`,
        'src/report.ts': `${importClasses()}export function report(container: any) { ${REPORT} }`,
        'src/options.ts': 'export default { stopTimeout: 1000 as number };',
      },
      TS_NODE,
    );
    expect(await run(...WIREFILE, 'run', 'report')).toMatchObject({ status: 0, stdout: HOLDS.stdout });
    expect(await run(...WIREFILE, 'check', '--options', 'src/options.ts')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('no problems'),
    });
  });

  it('is not enough for an ES module app under tsx, whose error says to await', async () => {
    const { run } = await app({ ...SOURCES, 'src/main.ts': main }, ['tsx']);
    expect((await run('node', '--import', 'tsx', 'src/main.ts')).stderr).toMatch(
      /await createContainer\(\).*ES module app under a loader such as tsx/,
    );
  });
});

describe('development and production', () => {
  const main = (options) => `
    import { createContainer } from 'wirefile';
    ${importClasses()}
    const container = await createContainer('services.yaml', ${options});`;
  const settings = { module: 'nodenext', skipLibCheck: true, rootDir: 'src', outDir: 'dist' };

  it('are served by one remap, through tsconfig paths', async () => {
    const { run, succeed, path } = await app(
      {
        ...SOURCES,
        'services.yaml': "services: { mailer: { target: ~/mailer }, users: { target: '@/users.js#Users' } }",
        'tsconfig.json': tsconfig({ ...settings, paths: { '~/*': ['./src/*'], '@/*': ['./src/*'] } }),
        'src/main.ts': main("{ remap: { './src': import.meta.dirname } }") + REPORT,
      },
      ['tsx', '@types/node'],
    );
    expect(await run('node', '--import', 'tsx', 'src/main.ts')).toMatchObject(HOLDS);
    await succeed(...TSC);
    expect(await run('node', 'dist/main.js')).toMatchObject(HOLDS);
    rmSync(path('src'), { recursive: true });
    expect(await run('node', 'dist/main.js')).toMatchObject(HOLDS);
  });

  it('get that fix from createContainerSync too, in the error where Node cannot load the sources', async () => {
    const { run } = await app({
      ...ERASABLE,
      ...COMMONJS,
      'dist/main.js': "require('wirefile').createContainerSync();",
    });
    expect((await run('node', 'dist/main.js')).stderr).toContain("remap: { './src': './dist' }");
  });

  it('need no remap where the tsconfig pairs the folders', async () => {
    const files = { ...ERASABLE, 'tsconfig.json': tsconfig(settings), 'src/main.ts': main('{}') + REPORT };
    const { run, succeed } = await app(files, ['tsx', '@types/node']);
    await succeed(...TSC);
    expect(await run('node', 'dist/main.js')).toMatchObject({ ...HOLDS, stderr: '' });
    expect(await run('node', '--import', 'tsx', 'src/main.ts')).toMatchObject({ ...HOLDS, stderr: '' });
  });
});
