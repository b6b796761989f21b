import { expect, it } from 'vitest';
import { startEditor } from '../lsp/editor.js';
import { asTexts, CORE_MANIFEST, tsconfig, WIRED, withSteps, WORKSPACE } from '../project/workspace.js';
import { installPacked } from '../support/packed.js';
import { succeedIn, tool } from './tools.js';

const APP = 'packages/app';
const settings = tsconfig({ skipLibCheck: true, types: ['node'], typeRoots: [tool('@types')] });

const main = (from, type) => `import { Gate } from './gate.js';
import { createContainer } from '${from}';
import type { Services } from './main.types.js';
const gate: Gate = (await createContainer<Services>(${type})).get('gate');
console.log(gate instanceof Gate && gate.report());`;

const TEST = `import { createContainer } from 'wirefile';
import { Gate } from './src/gate.js';
test('is wired', async () => {
  const gate = (await createContainer('services.yaml', { importer: (url) => import(url) })).get('gate');
  expect(gate instanceof Gate && gate.report()).toBe('${WIRED}');
});`;

it.each([
  ['npm', '*', ['npm', 'install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund']],
  [
    'pnpm',
    'workspace:*',
    ['node', tool('.bin/pnpm'), 'install', '--ignore-scripts', '--store-dir', '.store'],
  ],
])(
  'a workspace under %s has one wiring and one copy of each class, however it is run',
  async (manager, range, install) => {
    const { tarball } = await installPacked();
    // The library brings its own config, which the app imports by the library's name.
    const editor = await startEditor(
      asTexts({
        ...WORKSPACE,
        'pnpm-workspace.yaml': "packages: ['packages/*']",
        'packages/core/package.json': {
          ...CORE_MANIFEST,
          exports: { '.': './dist/index.js', './services.yaml': './services.yaml' },
        },
        'packages/core/tsconfig.json': settings,
        'packages/core/services.yaml': 'autoload: [{ from: ./src, scan: true }]',
        [`${APP}/package.json`]: {
          ...WORKSPACE[`${APP}/package.json`],
          dependencies: { '@acme/core': range, wirefile: `file:${tarball}` },
        },
        [`${APP}/tsconfig.json`]: settings,
        [`${APP}/services.yaml`]:
          "imports: ['@acme/core/services.yaml']\nservices:\n  gate: { target: ./src/gate.js#Gate, autowire: true }\n",
        [`${APP}/src/main.ts`]: main('wirefile', "'services.yaml'"),
        [`${APP}/src/main.compiled.ts`]: main('./main.generated.js', ''),
        [`${APP}/gate.test.js`]: TEST,
      }),
    );
    const { dir, path, remove } = withSteps(editor);
    const inApp = (...command) => succeedIn(path(APP), command);
    const expectWired = async (...command) =>
      expect(await inApp(...command), command.join(' ')).toMatchObject({ stdout: `${WIRED}\n`, stderr: '' });
    const tsc = (folder) => succeedIn(dir, ['node', tool('typescript6', 'bin/tsc'), '-p', folder]);
    await succeedIn(dir, install);
    const wirefile = ['node', path(manager === 'npm' ? '.' : APP, 'node_modules/wirefile/dist/cli.js')];

    await inApp(...wirefile, 'types', '-o', 'src/main.types.ts');
    await inApp(...wirefile, 'compile', '-o', 'src/main.generated.ts');
    await tsc('packages/core');
    await inApp(...wirefile, 'types', '-o', 'src/main.types.ts', '--check');

    editor.open(`${APP}/services.yaml`);
    expect(await editor.problems()).toEqual([]);
    const { contents } = await editor.ask('hover', `${APP}/services.yaml`, 'ga|te:');
    expect(contents.value).toMatch(/audit[^]*auth[^]*db/);

    for (const file of ['src/main.ts', 'src/main.compiled.ts'])
      await expectWired('node', tool('tsx', 'dist/cli.mjs'), file);
    await inApp('node', tool('vitest', 'vitest.mjs'), 'run', '--globals');

    await inApp(
      tool('esbuild', 'bin/esbuild'),
      'src/main.compiled.ts',
      '--bundle',
      '--platform=node',
      '--format=esm',
      `--outfile=${path('bundle/app.mjs')}`,
    );
    await tsc(APP);
    for (const file of ['dist/main.js', 'dist/main.compiled.js']) await expectWired('node', file);
    remove('packages/core/src', `${APP}/src`);
    for (const file of ['dist/main.js', 'dist/main.compiled.js']) await expectWired('node', file);
    remove('packages/core');
    await expectWired('node', path('bundle/app.mjs'));
  },
);
