// @slow: it starts many processes.
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { runNode } from '../../support/process.js';
import { project, repository } from '../../support/project.js';

const PACKAGES = ['wirefile', 'inversify', 'tsx'];
const CONFIG = 'services: { size: { value: 20 }, users: { target: ./users.js#Users } }';
const IMPORTS = {
  module: (names, from) => `import { ${names} } from '${from}';`,
  commonjs: (names, from) => `const { ${names} } = require('${from}');`,
};

describe('the installed Inversify', () => {
  // The inspector sees every script, whichever loader ran it.
  const main = (options) => `
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    const urls = [];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    const isLoaded = () => urls.some((url) => /node_modules.(inversify|@inversifyjs)/.test(url));
    createContainer('services.yaml', ${options}).then(async (container) => {
      await container.start();
      await container.runInScope({}, (scope) => scope.get('map'));
      console.log(container.has('absent'), isLoaded());
      console.log(container.inversify.get('map') === container.get('map'), isLoaded());
    });`;

  it.each([
    ['module', '{ preload: true }', false],
    ['commonjs', '{}', false],
    ['module', '{ modules: [] }', true],
  ])(
    'in a %s app with %s is loaded before container.inversify is read: %s',
    async (type, options, isLoaded) => {
      const files = {
        'package.json': JSON.stringify({ type }),
        'services.yaml': 'services: { map: { target: global#Map } }',
        'main.js': IMPORTS[type]('createContainer', 'wirefile') + main(options),
      };
      const result = await runNode(['main.js'], { cwd: project(files, PACKAGES).dir });
      expect(result).toMatchObject({ stdout: `false ${isLoaded}\ntrue true\n`, stderr: '' });
    },
  );
});

describe("container.inversify is the app's own Container, and its bindings reach get, has and decorators", () => {
  const app = (type, from, source) => ({
    'package.json': JSON.stringify({ type }),
    'services.yaml': CONFIG,
    'users.js': `${IMPORTS[type]('inject', 'inversify')}
      class Users { constructor(late, size) { this.got = [late, size]; } }
      inject('late')(Users, undefined, 0);
      inject('size')(Users, undefined, 1);
      ${type === 'module' ? 'export { Users };' : 'exports.Users = Users;'}`,
    'main.js': `${IMPORTS[type]('Container', 'inversify')}
      ${IMPORTS[type]('createContainer', from)}
      createContainer(${source}).then((container) => {
        const { inversify } = container;
        inversify.bind('late').toConstantValue('bound');
        const child = new Container({ parent: inversify });
        console.log(inversify instanceof Container, container.has('late'), container.get('late'), ...child.get('users').got);
      });`,
  });
  const expected = { stdout: 'true true bound bound 20\n', stderr: '' };

  it.each([
    ['module', []],
    ['commonjs', []],
    ['module', ['--import', 'tsx']],
    ['commonjs', ['--import', 'tsx']],
    ['commonjs', ['--require', 'tsx/cjs']],
  ])('in a %s app, run with %j', async (type, flags) => {
    const { dir } = project(app(type, 'wirefile', "'services.yaml'"), PACKAGES);
    expect(await runNode([...flags, 'main.js'], { cwd: dir })).toMatchObject(expected);
  });

  it.each(['esm', 'cjs'])('in a bundle of compiled output, as %s', async (format) => {
    const { dir, path } = project(app('module', './container.js', ''), PACKAGES);
    const compiled = await runNode([`${repository}/dist/cli.js`, 'compile', '-o', 'container.js'], {
      cwd: dir,
    });
    expect(compiled).toMatchObject({ status: 0 });
    const alone = project({});
    const outfile = alone.path(format === 'esm' ? 'main.mjs' : 'main.cjs');
    await build({
      entryPoints: [path('main.js')],
      bundle: true,
      platform: 'node',
      format,
      outfile,
      logLevel: 'silent',
    });
    expect(await runNode([outfile], { cwd: alone.dir })).toMatchObject(expected);
  });
});
