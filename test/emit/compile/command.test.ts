// @slow: it starts many processes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../support/cli.js';
import { compiled } from '../../support/compiled.js';
import { runNode } from '../../support/process.js';
import { project } from '../../support/project.js';

const BOX = 'export class Box { constructor(...args) { this.args = args; } }';

describe('wirefile compile', () => {
  it('replaces its own output, but not after a mistake, and never another file', async () => {
    const { dir, path, write, source } = await compiled({ 'services.yaml': 'services: { a: { value: 1 } }' });
    write('services.yaml', "services: { a: { value: '@b' } }");
    const broken = await runCli(dir, ['compile', '-o', 'container.js']);
    expect(broken).toMatchObject({ status: 1, stderr: expect.stringContaining('unknown-service') });
    expect(readFileSync(path('container.js'), 'utf8')).toBe(source);

    write('services.yaml', 'services: { renamed: { value: 1 } }');
    expect((await runCli(dir, ['compile', '-o', 'container.js'])).status).toBe(0);
    expect(readFileSync(path('container.js'), 'utf8')).toContain('renamed');

    write('main.js', 'mine');
    const refused = await runCli(dir, ['compile', '-o', 'main.js']);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('did not write it') });
    expect(readFileSync(path('main.js'), 'utf8')).toBe('mine');
  });

  it('lists all that cannot be compiled, each with its place and fix', async () => {
    const { dir, path } = project({
      'c#/box.js': BOX,
      'script.txt': 'module.exports = 1;',
      'options.js': `export default {
        params: { clock: new Date() },
        overrides: { services: { direct: { target: class Direct {} } } },
      };`,
      'services.yaml': `
        services:
          direct: { value: 1 }
          hash: { target: './c#/box.js#Box' }
          text: { target: ./script.txt }`,
    });
    const { status, stderr } = await runCli(dir, ['compile', '-o', 'out.js', '--options', 'options.js']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/services\.yaml:3:\d+ .*c#.box\.js cannot be compiled in[^]*Rename the file/);
    expect(stderr).toMatch(/services\.yaml:4:\d+ .*script\.txt cannot be compiled in/);
    expect(stderr).toMatch(/params\.clock holds a function or an instance.*\n.*in "params" or "values"/);
    expect(stderr).toMatch(/services\.direct\.target .*Direct is code.*\n.*Write the target as text/);
    expect(existsSync(path('out.js'))).toBe(false);
  });

  it.each([
    [[], {}, { NODE_ENV: 'production' }, true],
    [[], {}, { WIREFILE_ENV: 'production', NODE_ENV: 'other' }, true],
    [[], { NODE_ENV: 'staging' }, { NODE_ENV: 'production' }, true],
    [[], {}, { NODE_ENV: 'prod' }, true],
    [['--env', 'staging'], {}, { WIREFILE_ENV: 'production' }, true],
    [[], {}, { NODE_ENV: 'development' }, false],
    [[], { NODE_ENV: 'production' }, { NODE_ENV: 'production' }, false],
    [[], { WIREFILE_ENV: 'staging' }, { NODE_ENV: 'production' }, false],
    [['--env', 'staging'], {}, { NODE_ENV: 'production' }, false],
    [['--env', ''], {}, { NODE_ENV: 'production' }, false],
  ])(
    'given %j under %j, and run under %j, warns of a missed environment file: %s',
    async (args, then, now, warns) => {
      const files = {
        'services.yaml': 'services: {}',
        'services.production.yaml': '{}',
        'services.staging.yaml': '{}',
      };
      const { dir } = project({ ...files, 'main.js': "(await import('./out.js')).createContainerSync();" }, [
        'wirefile',
      ]);
      expect((await runCli(dir, ['compile', '-o', 'out.js', ...args], then)).stderr).toBe('');
      expect(await runNode(['main.js'], { cwd: dir, env: now })).toMatchObject({
        status: 0,
        stderr: warns ? expect.stringMatching(/_ENV is "prod\w*", but.* --env production/) : '',
      });
    },
  );

  it.each([[[]], [['--lazy']]])('writes CommonJS in a package of that type, given %j', async (args) => {
    const { dir } = project(
      {
        'package.json': '{ "type": "commonjs" }',
        'box.js': 'module.exports = class Box { constructor(...args) { this.args = args; } };',
        'only.mjs': 'export const only = 1;',
        'data.json': '[2]',
        token: 'three',
        'services.yaml': `
        services:
          only: { target: ./only.mjs }
          data: { target: ./data.json }
          events: { target: 'node:events#EventEmitter' }
          box: { target: ./box.js, args: ['@only', '@data', '\${file:./token}', '@events'] }`,
        'app/main.js': `
        require('./container.js').createContainer().then((container) => {
          const box = container.get('box');
          console.log(box instanceof require('../box.js'), box.args.pop() instanceof require('node:events'), box.args);
        });`,
      },
      ['wirefile'],
    );
    await runCli(dir, ['compile', '-o', 'app/container.js', ...args]);
    expect(await runNode(['--no-warnings', 'main.js'], { cwd: `${dir}/app` })).toMatchObject({
      stdout: "true true [ 1, [ 2 ], 'three' ]\n",
      stderr: '',
    });
  });

  it.each([[[]], [['-o', 'out.cjs']], [['-o', 'out.d.ts']]])('exits 2 for the arguments %j', async (args) => {
    const { dir } = project({ 'services.yaml': 'services: {}' });
    expect(await runCli(dir, ['compile', ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/output/),
    });
    expect(readdirSync(dir)).toEqual(['package.json', 'services.yaml']);
  });
});
