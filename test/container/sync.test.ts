// @slow: it starts many processes.
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { createContainerSync, lazy, loadPlan } from 'wirefile';
import { runCli } from '../support/cli.js';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const COMMONJS_APP = {
  'package.json': '{ "type": "commonjs" }',
  'services.yaml': `
    imports: [./more/*.json]
    autoload: [{ from: ./plugins, excludes: [draft] }]
    services:
      users: { target: ./users.js#Users, args: ['\${size}', '@audit'], argsSchema: { type: array } }`,
  'more/params.json': '{ "params": { "size": 20 } }',
  'plugins/audit.js': 'exports.Audit = class Audit {};',
  'users.js': 'exports.Users = class { constructor(...args) { this.args = args; } };',
  'main.js': `
    const users = require('./container.js').get('users');
    console.log(users instanceof require('./users.js').Users, users.args);`,
};
const WORKS = { status: 0, stdout: 'true [ 20, Audit {} ]\n' };

describe('a CommonJS module exports a container', () => {
  it('from config files', async () => {
    const container = "module.exports = require('wirefile').createContainerSync();";
    const { dir } = project({ ...COMMONJS_APP, 'container.js': container }, ['wirefile']);
    expect(await runNode(['main.js'], { cwd: dir })).toMatchObject(WORKS);
  });

  it('from compiled output, bundled too', async () => {
    const container = "module.exports = require('./compiled.mjs').createContainerSync();";
    const { dir, path } = project({ ...COMMONJS_APP, 'container.js': container }, ['wirefile']);
    expect(await runCli(dir, ['compile', '-o', 'compiled.mjs'])).toMatchObject({ status: 0 });
    await build({
      entryPoints: [path('main.js')],
      outfile: path('bundle.js'),
      bundle: true,
      platform: 'node',
    });
    for (const main of ['main.js', 'bundle.js'])
      expect(await runNode([main], { cwd: dir })).toMatchObject(WORKS);
  });
});

describe('createContainerSync', () => {
  const files = { 'a.js': 'export class A {}', 'waits.js': 'await 0; export class A {}' };
  const withTarget = (target) => ({ services: { a: { target } } });

  it('takes a plan, and throws what createContainer rejects with', async () => {
    expect(createContainerSync(await loadPlan({ services: { a: { value: 1 } } })).get('a')).toBe(1);
    expect(await failureOf(() => createContainerSync({ services: { a: '@b' } }))).toMatchObject({
      name: 'ConfigError',
      code: 'unknown-service',
    });
  });

  it.each([
    [
      { services: { a: { value: '${vault:key}' } } },
      { resolvers: { vault: () => Promise.reject(new Error()) } },
      /resolver "vault"/,
    ],
    [withTarget('./a.js'), { importer: (url) => import(url) }, /"a", \.\/a\.js.*"importer"/],
    [withTarget('A'), { targets: { A: lazy(async () => Map) } }, /"a", A.*lazy\(\)/],
    [withTarget('./waits.js'), { preload: true }, /waits\.js.*top-level await/],
    [{ autoload: [{ from: './waits.js' }] }, {}, /import of .*waits\.js/],
  ])('names what would have to be awaited (%#)', async (config, options, named) => {
    const error = await failureOf(() =>
      createContainerSync(config, { base: project(files).dir, ...options }),
    );
    expect(error).toMatchObject({ code: 'async-service', message: expect.stringMatching(named) });
    expect(error.message).toContain('await createContainer()');
  });

  it('leaves such targets to getAsync with preload: false', async () => {
    const container = createContainerSync(withTarget('A'), {
      targets: { A: lazy(async () => Map) },
      preload: false,
    });
    expect(await container.getAsync('a')).toBeInstanceOf(Map);
  });

  it.each([
    [['--import', 'tsx'], 'a.js', [], /ES module app under a loader such as tsx/],
    [[], 'compiled.js', ['--lazy'], /compiled with --lazy/],
  ])('says why a target must be imported: %j %s', async (flags, file, compileFlags, reason) => {
    const from = file === 'a.js' ? 'wirefile' : `./${file}`;
    const main = `import { createContainerSync } from '${from}'; createContainerSync();`;
    const { dir } = project(
      { ...files, 'services.yaml': 'services: { a: { target: ./a.js } }', 'main.js': main },
      ['wirefile', 'tsx'],
    );
    if (compileFlags.length > 0) await runCli(dir, ['compile', '-o', file, ...compileFlags]);
    expect((await runNode([...flags, 'main.js'], { cwd: dir })).stderr).toMatch(reason);
  });
});
