// @slow: it starts many processes.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { compiled } from '../../support/compiled.js';
import { markedIn } from '../../support/loaded-code.js';
import { runNode } from '../../support/process.js';
import { project, repository } from '../../support/project.js';

const COMPILER_OPTIONS = {
  strict: true,
  module: 'NodeNext',
  target: 'ES2023',
  types: ['node'],
  declaration: true,
  outDir: 'dist',
  rootDir: 'src',
  skipLibCheck: true,
  verbatimModuleSyntax: true,
  exactOptionalPropertyTypes: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  experimentalDecorators: true,
};

const APP = {
  'tsconfig.json': JSON.stringify({ compilerOptions: COMPILER_OPTIONS, include: ['src'] }),
  'node_modules/untyped/package.json': '{}',
  'node_modules/untyped/index.js': 'exports.shout = (text) => text.toUpperCase();',
  'src/store.ts': `
    export class Store {
      constructor(readonly options: { url: string; name: string }) {}
      static async open(options: Store['options']) { return new Store(options); }
      close() { console.log('closed'); }
    }
    export class Clock { now = 12; }`,
  'src/users.ts': `
    import { inject } from 'inversify';
    import { Clock, type Store } from './store.js';
    export class Users {
      constructor(@inject('store') readonly store: Store, @inject(Clock) readonly clock: Clock) {}
    }`,
  'services.yaml': `
    services:
      name: { target: untyped#shout, args: [notes] }
      clock: { target: ./src/store.js#Clock }
      events: { target: 'node:events#EventEmitter' }
      users: { target: ./src/users.js#Users }
      store:
        target: ./src/store.js#Store.open
        args: { url: '\${env:STORE_URL}', name: '@name' }
        argsSchema: { properties: { url: { format: uri, minLength: 3, not: { enum: [[1]] } } } }
        dispose: close`,
  'src/main.ts': `
    import { ConfigError } from 'wirefile/runtime';
    import { createContainer } from './container.js';
    import type { Users } from './users.js';

    async function main() {
      const container = await createContainer<{ users: Users }>();
      const { store, clock } = await container.getAsync('users');
      console.log(store.options.url, store.options.name, clock.now);
      await container.dispose();
      // @ts-expect-error: there is no such service
      return () => container.get('user');
    }
    main().catch((error) => console.log(error instanceof ConfigError && error.diagnostics[0]?.message));`,
};
const OUTPUT = 'db://notes NOTES 12\nclosed\n';
const env = { STORE_URL: 'db://notes' };

describe('a compiled container', () => {
  it.each([
    { format: 'esm', args: [], splitting: false },
    { format: 'cjs', args: [], splitting: false },
    { format: 'esm', args: ['--lazy'], splitting: true },
  ])(
    'runs bundled and minified, with no sources and no code generation: %j',
    async ({ args, ...settings }) => {
      const app = await compiled(APP, { output: 'src/container.ts', args, packages: ['inversify'] });
      const deployed = project({ 'package.json': settings.format === 'esm' ? '{ "type": "module" }' : '{}' });
      const { metafile, warnings } = await build({
        ...settings,
        entryPoints: [app.path('src/main.ts')],
        outdir: deployed.path('app'),
        bundle: true,
        minify: true,
        platform: 'node',
        metafile: true,
      });
      rmSync(app.dir, { recursive: true });
      const run = (env) =>
        runNode(['--disallow-code-generation-from-strings', 'app/main.js'], { cwd: deployed.dir, env });

      expect(warnings).toEqual([]);
      expect(readdirSync(deployed.path('app')).length > 1).toBe(settings.splitting);
      expect(await run(env)).toMatchObject({ stdout: OUTPUT, stderr: '' });
      expect((await run({ STORE_URL: 'not a url' })).stdout).toBe(
        'args.url of "store" must match format "uri"\n',
      );
      const unwanted = /node_modules\/(yaml|jsonc-parser|import-meta-resolve|ajv(?!\/dist\/runtime))\//;
      expect(Object.keys(metafile.inputs).filter((input) => unwanted.test(input))).toEqual([]);
    },
  );

  it("holds Inversify once, as the app's own copy, and nothing that reads a config", async () => {
    const main = `
      import { Container } from 'inversify';
      import { createContainer } from './container.js';
      const container = await createContainer();
      const child = new Container({ parent: container.inversify });
      console.log(container.inversify instanceof Container, child.get('names') === container.get('names'));`;
    const config = 'services: { names: { target: global#Set, argsSchema: { items: { format: uri } } } }';
    const app = await compiled({ 'main.js': main, 'services.yaml': config }, { packages: ['inversify'] });
    const deployed = project({});
    const outfile = deployed.path('main.js');
    await build({
      entryPoints: [app.path('main.js')],
      outfile,
      bundle: true,
      platform: 'node',
      format: 'esm',
    });

    const bundle = readFileSync(outfile, 'utf8');
    expect(markedIn(bundle)).toEqual(['inversify']);
    expect(bundle.match(/Ambiguous bindings found for service/g)).toHaveLength(1);
    expect(await runNode([outfile])).toMatchObject({ stdout: 'true true\n', stderr: '' });
  });

  it.each([
    ['leaves Inversify out', { external: ['inversify'] }, ['inversify']],
    // As Bun's bundler does.
    [
      "keeps the build machine's paths",
      { define: { __dirname: '"/gone"', 'module.filename': '"/gone/a"' } },
      [],
    ],
  ])('runs from a bundle that %s', async (_, settings, packages) => {
    const main =
      "import { createContainer } from './container.js'; console.log((await createContainer()).get('a'));";
    const app = await compiled({ 'main.js': main, 'services.yaml': 'services: { a: { value: ok } }' });
    const outfile = project({}, packages).path('main.js');
    const banner = {
      js:
        'define' in settings
          ? "const require = process.getBuiltinModule('module').createRequire(import.meta.url);"
          : '',
    };
    const entryPoints = [app.path('main.js')];
    await build({ ...settings, entryPoints, outfile, banner, bundle: true, platform: 'node', format: 'esm' });
    expect(await runNode([outfile])).toMatchObject({ status: 0, stdout: 'ok\n' });
  });

  it.each([[[]], [['--lazy']]])(
    'passes a strict tsc, is typed, and runs as tsc wrote it: %j',
    async (args) => {
      const { dir } = await compiled(APP, {
        output: 'src/container.ts',
        args,
        packages: ['inversify', '@types/node'],
      });
      const tsc = join(repository, 'node_modules/typescript/bin/tsc');
      expect(await runNode([tsc], { cwd: dir })).toMatchObject({ status: 0, stdout: '' });
      expect(await runNode(['dist/main.js'], { cwd: dir, env })).toMatchObject({
        stdout: OUTPUT,
        stderr: '',
      });
    },
  );
});
