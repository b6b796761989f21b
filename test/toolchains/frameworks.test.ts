import { cpSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { repository } from '../support/project.js';
import { HOLDS, importClasses, REPORT, SOURCES, tsconfig } from './sources.js';
import { app, runIn, tool, WIREFILE } from './tools.js';

const BUNDLER = tsconfig({ module: 'esnext', moduleResolution: 'bundler', noEmit: true, skipLibCheck: true });

const BUILDS = {
  Vite: ['node', tool('.bin/vite'), 'build', '--ssr', 'src/main.ts', '--outDir', 'out'],
  webpack: ['node', 'webpack.cjs'],
  esbuild: [
    tool('esbuild', 'bin/esbuild'),
    'src/main.ts',
    '--bundle',
    '--platform=node',
    '--format=esm',
    '--outfile=out/main.js',
  ],
};
const BUNDLED = {
  ...SOURCES,
  'tsconfig.json': BUNDLER,
  'vite.config.js': 'export default { ssr: { noExternal: true } };',
  'strip.cjs': `module.exports = (source) => require('typescript').transpile(source, { module: 'esnext', target: 'es2022' });`,
  'webpack.cjs': `
    require('webpack')({
      mode: 'production',
      target: 'node20',
      entry: './src/main.ts',
      resolve: { extensions: ['.ts', '.js'] },
      module: { rules: [{ test: /\\.ts$/, loader: './strip.cjs' }] },
      optimization: { minimize: false },
      output: { path: __dirname + '/out' },
    }, (error, stats) => {
      require('node:fs').writeFileSync('out/package.json', '{}');
      console.error(error ?? stats.toString('errors-warnings'));
      process.exitCode = error || stats.hasErrors() || stats.hasWarnings() ? 1 : 0;
    });`,
};

describe.each(Object.keys(BUILDS))('%s', (bundler) => {
  const main = (from) =>
    `import { createContainer } from '${from}';\n${importClasses('')}createContainer().then((container) => { ${REPORT} });`;

  it('builds compiled output as it is written', async () => {
    const { run, succeed, path } = await app({ ...BUNDLED, 'src/main.ts': main('./container') }, [
      'webpack',
      'typescript',
    ]);
    await succeed(...WIREFILE, 'compile', '-o', 'src/container.ts');
    await succeed(...BUILDS[bundler]);
    for (const name of ['src', 'node_modules', 'services.yaml']) rmSync(path(name), { recursive: true });
    expect(await run('node', 'out/main.js')).toMatchObject(HOLDS);
  });

  it('says to compile a config that was not, whether or not the file is shipped', async () => {
    const { run, succeed, path } = await app({ ...BUNDLED, 'src/main.ts': main('wirefile') }, [
      'webpack',
      'typescript',
    ]);
    await succeed(...BUILDS[bundler]);
    const says = { status: 1, stderr: expect.stringMatching(/ConfigError[^]*run "wirefile compile"/) };
    expect(await run('node', 'out/main.js')).toMatchObject(says);
    rmSync(path('services.yaml'));
    expect(await run('node', 'out/main.js')).toMatchObject(says);
  });
});

it("loads targets through Vite's development server", async () => {
  const { run } = await app(
    {
      ...SOURCES,
      'src/main.ts': `
        import { createContainer } from 'wirefile';
        ${importClasses('')}
        const container = await createContainer('services.yaml', { importer: (url) => import(/* @vite-ignore */ url) });
        ${REPORT}`,
      'serve.js': `
        const vite = await (await import('vite')).createServer({ server: { middlewareMode: true, ws: false } });
        await vite.ssrLoadModule('/src/main.ts');
        await vite.close();`,
    },
    ['vite'],
  );
  expect(await run('node', 'serve.js')).toMatchObject(HOLDS);
});

it('builds compiled output in Next.js', async () => {
  const { succeed, path } = await app(
    {
      ...SOURCES,
      'package.json': {},
      'tsconfig.json': BUNDLER,
      // Turbopack follows no link out of its root, and the tools here are linked.
      'next.config.js':
        "module.exports = { turbopack: { root: '/' }, outputFileTracingRoot: '/', experimental: { cpus: 1 } };",
      'src/report.ts': `
        import { createContainerSync } from './container';
        ${importClasses('')}
        const container = createContainerSync();
        export const report = [container.get('users') instanceof Users, container.get('mailer') instanceof Mailer];`,
      'src/app/report/route.ts': `
        import { report } from '../../report';
        export const dynamic = 'force-static';
        export const GET = () => Response.json(report);`,
    },
    ['next', 'react', 'react-dom', 'typescript', '@types/node', '@types/react'],
  );
  await succeed(...WIREFILE, 'compile', '-o', 'src/container.ts');
  const { stdout, stderr } = await succeed('node', tool('.bin/next'), 'build');
  expect(stdout + stderr).not.toMatch(/warning/i);
  expect(readFileSync(path('.next/server/app/report.body'), 'utf8')).toBe('[true,true]');
});

it('gives NestJS its providers, and is disposed with it', async () => {
  const { run, succeed } = await app(
    {
      ...SOURCES,
      'package.json': {},
      'tsconfig.json': tsconfig({
        module: 'nodenext',
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        skipLibCheck: true,
        rootDir: 'src',
        outDir: 'dist',
      }),
      'src/main.ts': `
        import { Inject, Injectable, Module } from '@nestjs/common';
        import { NestFactory } from '@nestjs/core';
        import { type Container, createContainer } from 'wirefile';
        ${importClasses()}
        @Injectable()
        class Signup { constructor(readonly users: Users) {} }

        @Module({
          providers: [
            { provide: 'wirefile', useFactory: () => createContainer('services.yaml') },
            { provide: Users, useFactory: (container: Container) => container.getAsync('users'), inject: ['wirefile'] },
            Signup,
          ],
        })
        class AppModule {
          constructor(@Inject('wirefile') private readonly container: Container) {}
          onApplicationShutdown() { return this.container.dispose(); }
        }

        NestFactory.createApplicationContext(AppModule, { logger: ['error'] }).then(async (nest) => {
          const { users } = nest.get(Signup);
          const container = nest.get<Container>('wirefile');
          await nest.close();
          console.log(users instanceof Users && users.mailer instanceof Mailer, await container.getAsync('users').catch(({ code }) => code === 'disposed'));
        });`,
    },
    ['@nestjs/common', '@nestjs/core', '@types/node'],
  );
  await succeed('node', tool('typescript', 'bin/tsc'));
  expect(await run('node', 'dist/main.js')).toMatchObject(HOLDS);
});

describe.each([
  ['Bun', [tool('.bin/bun'), '--no-install']],
  ['Deno', [tool('deno', 'deno'), 'run', '--allow-all', '--sloppy-imports', '--node-modules-dir=manual']],
])('%s', (_, runtime) => {
  const caches = (path) => ({ DENO_DIR: path('.cache'), BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0' });

  it.each(['await createContainer', 'createContainerSync'])(
    "gives the app's own classes to %s",
    async (create) => {
      const main = `import { createContainer, createContainerSync } from 'wirefile';\n${importClasses('.ts')}const container = ${create}();\n${REPORT}`;
      const { dir, path } = await app({ ...SOURCES, 'src/main.ts': main });
      expect(await runIn(dir, [...runtime, 'src/main.ts'], caches(path))).toMatchObject(HOLDS);
    },
  );

  it('runs the notes API', async () => {
    const { dir, path } = await app({
      'probe.ts': `
        import { createContainer } from 'wirefile';
        import { NoteRepository } from './src/note-repository.ts';
        const container = await createContainer('services.yaml');
        await container.start();
        const response = await fetch(container.get('server').url + '/notes');
        console.log(container.get('noteRepository') instanceof NoteRepository, response.ok);
        await container.dispose();`,
    });
    for (const name of ['src', 'services.yaml'])
      cpSync(join(repository, 'examples/notes-api', name), path(name), { recursive: true });
    for (const name of ['fastify', 'pino', '@electric-sql'])
      symlinkSync(join(repository, 'node_modules', name), path('node_modules', name));
    expect(
      await runIn(dir, [...runtime, 'probe.ts'], { ...caches(path), PORT: '0', LOG_LEVEL: 'silent' }),
    ).toMatchObject(HOLDS);
  });
});
