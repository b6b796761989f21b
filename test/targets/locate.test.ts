import { EventEmitter } from 'node:events';
import { symlinkSync } from 'node:fs';
import { Server } from 'node:http';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { noting, packageFiles, targetProject } from '../support/targets.js';

const where = (name) => `export const where = '${name}';`;
const all = (container) => Object.fromEntries(container.ids.map((id) => [id, container.get(id)]));

describe('a path', () => {
  it('starts at the file that declares it', async () => {
    const app = targetProject(
      {},
      {
        'services.yaml': 'imports: [billing/services.yaml]\nservices: { outer: { target: ./x.js#where } }',
        'billing/services.yaml':
          'services: { below: { target: ./x.js#where }, up: { target: ../x.js#where } }',
        'x.js': where('root'),
        'billing/x.js': where('billing'),
      },
    );
    expect(all(await app.open())).toEqual({ outer: 'root', below: 'billing', up: 'root' });
  });

  it('ignores the working directory', async () => {
    const { path } = targetProject(
      { x: './x.js#where' },
      {
        'x.js': where('beside the config'),
        'other/x.js': where('working directory'),
        'other/main.js': `
        import { createContainer } from 'wirefile';
        console.log((await createContainer('../services.yaml')).get('x'));
      `,
      },
    );
    expect((await runNode(['main.js'], { cwd: path('other') })).stdout).toBe('beside the config\n');
  });

  it('starts at the real file when the config is opened through a symlink', async () => {
    const { path, config } = targetProject(
      { x: './x.js#where' },
      { 'x.js': where('real'), 'etc/x.js': where('link') },
    );
    symlinkSync(config, path('etc/services.yaml'));
    expect((await createContainer(path('etc/services.yaml'))).get('x')).toBe('real');
  });

  it.each(['two words', '100%', '%41', 'c#', 'a#b', 'what?', 'café'])(
    'may hold the folder "%s"',
    async (folder) => {
      const app = targetProject(
        { named: `./${folder}/x.js#where`, only: `./${folder}/x.js` },
        {
          [`${folder}/x.js`]: where(folder),
          [`${folder}/services.yaml`]: 'services: { x: { target: ./x.js }, pkg: { target: near } }',
          ...packageFiles(`${folder}/node_modules/near`, { 'index.js': where('near') }),
        },
      );
      for (const options of [{}, { importer: app.importer }]) {
        expect(all(await app.open(options))).toEqual({ named: folder, only: folder });
        expect(all(await createContainer(app.path(folder, 'services.yaml'), options))).toEqual({
          x: folder,
          pkg: 'near',
        });
      }
    },
  );

  it('may be absolute, or a file URL', async () => {
    const file = targetProject({}, { 'a #b/x.js': where('x') }).path('a #b/x.js');
    const app = targetProject({ absolute: `${file}#where`, url: `${pathToFileURL(file)}#where` });
    expect(all(await app.open())).toEqual({ absolute: 'x', url: 'x' });
  });

  it.each([
    ['./x.js', ['x.ts'], 'x.ts'],
    ['./x.ts', ['x.js'], 'x.js'],
    ['./x.mjs', ['x.mts'], 'x.mts'],
    ['./x.cts', ['x.cjs'], 'x.cjs'],
    ['./x.js', ['x.js', 'x.ts'], 'x.js'],
    ['./x.ts', ['x.js', 'x.ts'], 'x.ts'],
    ['./x', ['x.js'], 'x.js'],
    ['./x', ['x.ts'], 'x.ts'],
    ['./x.service', ['x.service.ts'], 'x.service.ts'],
    ['./x', ['x/index.js'], 'x/index.js'],
  ])('%s among %j finds %s', async (target, files, found) => {
    const app = targetProject({ x: target }, Object.fromEntries(files.map((file) => [file, ''])));
    const container = await app.open({ importer: async (url) => ({ default: url }) });
    expect(container.get('x')).toBe(pathToFileURL(app.path(found)).href);
  });
});

describe('a package', () => {
  it('may be plain, scoped, a subpath, a subpath import or built in', async () => {
    const app = targetProject(
      {
        plain: 'plain#where',
        scoped: '@acme/kit#where',
        deep: '@acme/kit/deep#where',
        own: '#app/x.js#where',
        ownOnly: '#config',
        self: 'my-app',
        server: 'node:http#createServer',
        bare: 'events#EventEmitter',
      },
      {
        'package.json': JSON.stringify({
          name: 'my-app',
          type: 'module',
          exports: './src/x.js',
          imports: { '#app/*': './src/*', '#config': './src/x.js' },
        }),
        'src/x.js': where('own'),
        ...packageFiles('node_modules/plain', { 'index.js': where('plain') }),
        ...packageFiles(
          'node_modules/@acme/kit',
          { 'a.js': where('scoped'), 'b.js': where('deep') },
          { exports: { '.': './a.js', './deep': './b.js' } },
        ),
      },
    );
    expect(all(await app.open())).toEqual({
      plain: 'plain',
      scoped: 'scoped',
      deep: 'deep',
      own: 'own',
      ownOnly: 'own',
      self: 'own',
      server: expect.any(Server),
      bare: expect.any(EventEmitter),
    });
  });

  it('gives its import build, so that instanceof holds', async () => {
    const builds = { 'a.js': 'export class Client {}', 'b.cjs': 'exports.Client = class {};' };
    const app = targetProject(
      { client: 'dual#Client' },
      {
        ...packageFiles('node_modules/dual', builds, { exports: { require: './b.cjs', import: './a.js' } }),
        'app.js': "export { Client } from 'dual';",
      },
    );
    expect((await app.open()).get('client')).toBeInstanceOf((await app.importFile('app.js')).Client);
  });

  it('follows the conditions that Node was started with', async () => {
    const exports = { source: './a.js', default: './b.js' };
    const app = targetProject(
      { x: 'kit' },
      packageFiles('node_modules/kit', { 'a.js': where('source'), 'b.js': where('built') }, { exports }),
    );
    const { stdout } = await app.run("console.log((await createContainer()).get('x'));", [
      '--conditions=source',
    ]);
    expect(stdout).toBe('source\n');
  });

  it('is found where pnpm puts it, out of the reach of wirefile', async () => {
    const store = 'node_modules/.pnpm/kit@1/node_modules';
    const app = targetProject(
      { x: 'kit#where' },
      {
        ...packageFiles(`${store}/kit`, { 'index.js': "export * from 'inner';" }),
        ...packageFiles(`${store}/inner`, { 'index.js': where('inner') }),
      },
    );
    symlinkSync(app.path(store, 'kit'), app.path('node_modules/kit'));
    expect((await app.open({ allow: ['kit'] })).get('x')).toBe('inner');
  });

  it("is not taken from wirefile's own dependencies", async () => {
    expect(await diagnosticsOf(targetProject({ x: 'yaml#Document' }).config)).toMatchObject([
      { code: 'unknown-target' },
    ]);
  });
});

describe('a target that is not there', () => {
  it.each([
    ['./usres.js#Users', /no module at .*usres\.js/, /Did you mean "\.\/users\.js"/],
    ['./lib/users.js', /no module at/, /folder .*lib does not exist/],
    ['./users.js:Users', /no module at/, /after "#"/],
    ['./users.js#', /no module at/, /after "#"/],
    ['users.js#Users', /neither an installed package/, /Did you mean "\.\/users\.js"/],
    ['absent#X', /neither an installed package/, /Install "absent"/],
    ['Mailr', /nor a name in "targets"/, /Did you mean "Mailer"/],
    ['kit/private.js', /does not export/, /"exports"/],
    ['unbuilt', /no module at .*unbuilt/, /package/],
    ['broken', /package\.json/, /./],
    ['#app/users.js', /not a subpath import/, /"imports"/],
    ['node:htpp#createServer', /built-in/, /Did you mean "node:http"/],
    ['data:text/javascript,export default 1', /not a file, package or built-in/, /./],
    ['file://host/users.js', /file URL/, /file:\/\/\//],
    ['global#Mapp', /no global "Mapp"/, /Did you mean "Map"/],
  ])('%s is a config error', async (target, message, hint) => {
    const app = targetProject(
      { good: './users.js', bad: target },
      {
        'users.js': noting('users'),
        ...packageFiles('node_modules/kit', { 'index.js': '', 'private.js': '' }),
        ...packageFiles('node_modules/unbuilt', {}),
        'node_modules/broken/package.json': '{ not json',
      },
    );
    expect(await diagnosticsOf(app.config, { targets: { Mailer: class {} }, preload: true })).toMatchObject([
      {
        code: 'unknown-target',
        file: app.config,
        line: 7,
        message: expect.stringMatching(message),
        hint: expect.stringMatching(hint),
      },
    ]);
    expect(app.loaded).toEqual([]);
  });
});

describe('remap', () => {
  const files = {
    'config/services.yaml':
      'services: { x: { target: ../src/x.ts#where }, near: { target: ../src-old/x.js#where } }',
    'src-old/x.js': where('src-old'),
    'dist/x.js': where('dist'),
  };
  const remap = { '../src': '../dist' };

  it('points whole folders at compiled output, from the entry file, with no sources there', async () => {
    const config = targetProject({}, files).path('config/services.yaml');
    expect(all(await createContainer(config, { remap }))).toEqual({ x: 'dist', near: 'src-old' });
    expect(all(await createContainer(await loadPlan(config, { remap })))).toEqual({
      x: 'dist',
      near: 'src-old',
    });
  });

  it('takes the longest match, and applies to subpath imports', async () => {
    const app = targetProject(
      { a: './src/gen/x.js', b: '#app/x.js' },
      {
        'package.json': '{ "type": "module", "imports": { "#app/*": "./src/*" } }',
        'dist/x.js': where('dist'),
        'out/x.js': where('out'),
      },
    );
    expect(all(await app.open({ remap: { './src': './dist', './src/gen': './out' } }))).toEqual({
      a: 'out',
      b: 'dist',
    });
  });

  it('leaves packages alone when the whole project is remapped', async () => {
    const app = targetProject(
      { own: './x.js', built: './dist/x.js', kit: 'kit' },
      {
        'dist/x.js': where('dist'),
        ...packageFiles('node_modules/kit', { 'index.js': where('kit') }),
      },
    );
    expect(all(await app.open({ remap: { '.': './dist' } }))).toEqual({
      own: 'dist',
      built: 'dist',
      kit: 'kit',
    });
  });

  it('says to build when the output is missing, and does not fall back to the source', async () => {
    const { config } = targetProject({ x: './src/x.js' }, { 'src/x.js': where('src') });
    expect(await diagnosticsOf(config, { remap: { './src': './dist' } })).toMatchObject([
      { code: 'unknown-target', hint: expect.stringContaining('Build the project first') },
    ]);
  });
});

describe('a target that is not found', () => {
  const problemOf = async (target, files) =>
    (await diagnosticsOf(targetProject({ x: target }, files).config))[0];

  it('is offered the folder that does exist', async () => {
    const { hint } = await problemOf('./queues/RabbitMQ/x.js', { 'queues/RabbitMq/x.js': where('rabbit') });
    expect(hint).toBe('Did you mean "./queues/RabbitMq/x.js"?');
  });

  it.each(['dist', 'build/src'])('is offered a remap that works when only %s is shipped', async (folder) => {
    const files = { [`${folder}/users/x.js`]: where('built') };
    const { hint } = await problemOf('./src/users/x.js', files);
    expect(hint).toContain(`remap: { './src': './${folder}' }`);
    const app = targetProject({ x: './src/users/x.js' }, files);
    expect(all(await app.open({ remap: { './src': `./${folder}` } }))).toEqual({ x: 'built' });
  });

  it('is told when its package has only a require export', async () => {
    const files = {
      'node_modules/old/package.json': '{ "exports": { "require": "./index.js" } }',
      'node_modules/old/index.js': "exports.where = 'required';",
    };
    expect(await problemOf('old#where', files)).toMatchObject({
      message: expect.stringContaining('exported only to "require"'),
      hint: expect.stringContaining("resolveAs: 'require'"),
    });
    expect(all(await targetProject({ x: 'old#where' }, files).open({ resolveAs: 'require' }))).toEqual({
      x: 'required',
    });
  });
});

it('keeps the spelling of a Windows drive that import has, where the system call gives another', async () => {
  const { dir } = targetProject(
    {},
    {
      'S/services.yaml': 'services: { x: { target: ./x.js#X } }',
      'S/services.test.yaml': 'services: { y: { target: ./x.js#X } }',
      'S/x.js': 'export class X {}',
      'C/services.yaml': '',
      'C/x.js': 'export class X {}',
      // This stands in for Windows after "subst S: C:\\…".
      'main.js': `
        import { realpathSync } from 'node:fs';
        import { X } from './S/x.js';
        Object.defineProperty(process, 'platform', { value: 'win32' });
        const { native } = realpathSync;
        realpathSync.native = (path) => native(path).replace(/\\/S\\b/, '/C');
        const container = (await import('wirefile')).createContainerSync('S/services.yaml', { env: 'test', allow: ['.'] });
        console.log(container.get('x') instanceof X, container.get('y') instanceof X);`,
    },
  );
  expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({ stdout: 'true true\n', stderr: '' });
});
