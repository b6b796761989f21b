// @slow: it starts many processes.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startEditor } from '../lsp/editor.js';
import { launchCli, runCli } from '../support/cli.js';
import { runNode } from '../support/process.js';
import { asTexts, CORE_MANIFEST, tsconfig, WIRED, withSteps, WORKSPACE, workspace } from './workspace.js';

async function generate({ path }, command, output) {
  const { status, stderr } = await runCli(path('packages/app'), [command, '-o', output]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return readFileSync(path('packages/app', output), 'utf8');
}

const importsIn = (text) =>
  [...text.matchAll(/^import .* from ["'](.*)["'];$/gm)]
    .map(([, from]) => from)
    .filter((from) => from !== 'wirefile/runtime')
    .sort();

describe('generated code', () => {
  it.each(['compile', 'types'])(
    'from %s imports by package name or from the output, before a build and after',
    async (command) => {
      const made = workspace();
      const expected = ['../../core/dist/audit.js', './gate.js', '@acme/core'];
      const text = await generate(made, command, 'src/main.generated.ts');
      expect(importsIn(text)).toEqual(expected);
      made.buildCore();
      expect(await generate(made, command, 'src/main.generated.ts')).toBe(text);
    },
  );

  it.each([
    [
      'a subpath',
      { exports: { '.': './dist/index.js', './parts/*': './dist/*.js' } },
      '@acme/core/parts/audit',
    ],
    ['a deep import', { exports: undefined, main: 'dist/index.js' }, '@acme/core/dist/audit.js'],
  ])('uses %s where the package has one', async (_, fields, specifier) => {
    const made = workspace({ 'packages/core/package.json': { ...CORE_MANIFEST, ...fields } });
    expect(importsIn(await generate(made, 'compile', 'src/main.generated.ts'))).toContain(specifier);
  });

  it.each(["export type { Audit } from './audit.js';", "export type * from './audit.js';"])(
    'takes no class from "%s"',
    async (line) => {
      const made = workspace({
        'packages/core/src/index.ts': `${WORKSPACE['packages/core/src/index.ts']}\n${line}`,
      });
      expect(importsIn(await generate(made, 'compile', 'src/main.generated.ts'))).toContain(
        '../../core/dist/audit.js',
      );
    },
  );

  it.each([
    ['is written into the output', 'dist/main.generated.js', 'dist', {}],
    ['is moved one folder down by tsc', 'src/main.generated.ts', 'dist/src', { rootDir: '.' }],
  ])('runs when it %s', async (_, file, output, options) => {
    const made = workspace({ 'packages/app/tsconfig.json': tsconfig(options) }, ['wirefile']);
    made.buildCore();
    made.build('packages/app/src', `packages/app/${output}`);
    await generate(made, 'compile', file);
    made.build('packages/app/src', `packages/app/${output}`, { declaration: false });
    made.write(
      'main.mjs',
      `
      import { createContainer } from './packages/app/${output}/main.generated.js';
      console.log((await createContainer()).get('gate').report());`,
    );
    expect(await runNode(['main.mjs'], { cwd: made.dir })).toMatchObject({ stdout: `${WIRED}\n` });
  });
});

it.each([
  ['dist', CORE_MANIFEST.exports],
  ['src', { types: './src/index.ts', default: './dist/index.js' }],
])(
  "check --types sees one copy of a class with private members, where the package's types are in %s",
  async (_, exports) => {
    const made = workspace({ 'packages/core/package.json': { ...CORE_MANIFEST, exports } }, [
      'typescript',
      'tsx',
    ]);
    made.buildCore();
    const check = () => runCli(made.path('packages/app'), ['check', '--types']);
    expect(await check()).toMatchObject({ status: 0, stdout: expect.stringContaining('no problems') });
    made.write(
      'packages/app/services.yaml',
      `${WORKSPACE['packages/app/services.yaml']}services: { audit: { args: [1] } }`,
    );
    expect(await check()).toMatchObject({ status: 1, stdout: expect.stringContaining('type-mismatch') });
  },
);

it('one lock file holds for the source, and for the output alone', async () => {
  const made = workspace({}, ['tsx']);
  made.buildCore();
  made.buildApp();
  await runCli(made.path('packages/app'), ['lock']);
  expect(readFileSync(made.path('packages/app/services.lock'), 'utf8')).toContain('@acme/core/src/auth#Auth');
  made.remove('packages/core/src', 'packages/app/src');
  expect(await runCli(made.path('packages/app'), ['check'])).toMatchObject({ status: 0 });
});

it('run --watch restarts for a new class in a workspace package', async () => {
  const made = workspace(
    {
      'packages/app/services.yaml': `${WORKSPACE['packages/app/services.yaml']}services: { show: { target: ./show.js, args: ['@gate'], eager: true } }`,
      'packages/app/show.js': "export default (gate) => console.log('guards:', gate.guards.length);",
    },
    ['tsx'],
  );
  made.buildCore();
  const { printed, child, exited } = launchCli(made.path('packages/app'), ['run', '--watch']);
  await printed(/guards: 2/);
  made.write(
    'packages/core/dist/rate.d.ts',
    "import type { Guard } from './guard.js';\nexport declare class Rate implements Guard {}",
  );
  made.write('packages/core/dist/rate.js', 'export class Rate {}');
  await expect(printed(/guards: 3/)).resolves.toBeTruthy();
  child.kill('SIGTERM');
  await exited;
});

it("the language server follows into a workspace package's source, unsaved edits included", async () => {
  const config = 'packages/app/services.yaml';
  const yaml = `${WORKSPACE[config]}services:\n  main: '@gate'\n  other: { target: '@acme/core#Auth', args: ['@db'] }\n`;
  const editor = await startEditor(asTexts({ ...WORKSPACE, [config]: yaml }), { root: 'packages/app' });
  const { link, build } = withSteps(editor);
  link('@acme/core', 'packages/core');
  build('packages/core/src', 'packages/core/dist');
  editor.open(config);
  expect(await editor.problems()).toEqual([]);
  for (const [marked, file] of [
    ["'@d|b'", 'db.ts'],
    ['#Au|th', 'auth.ts'],
  ]) {
    const places = [await editor.ask('definition', config, marked)].flat();
    expect(places.map(({ uri }) => uri)).toContainEqual(expect.stringContaining(`packages/core/src/${file}`));
  }
  editor.open(
    'packages/core/src/audit.ts',
    WORKSPACE['packages/core/src/audit.ts'].replace('db: Db', 'db: Db, size: number'),
  );
  expect((await editor.diagnostics()).map(({ message }) => message).join()).toContain('size');
});
