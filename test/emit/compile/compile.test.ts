// @slow: it starts many processes.
import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { ConfigError } from 'wirefile/runtime';
import { runCli } from '../../support/cli.js';
import { compiled } from '../../support/compiled.js';
import { failureOf } from '../../support/errors.js';
import { runNode } from '../../support/process.js';
import { project, repository } from '../../support/project.js';

const BOX = 'export class Box { constructor(...args) { this.args = args; } }';

describe('a compiled container', () => {
  it('gives what the config gives, for every kind of target, without the config', async () => {
    const { config, load, stdout } = await compiled({
      'package.json': '{ "type": "module", "imports": { "#app/*": "./src/*" } }',
      'src/box.js': BOX,
      'src/é and space/box.js': 'export default (value) => ({ other: value });',
      'src/old.cjs': 'for (const name of ["make"]) module.exports[name] = () => "commonjs";',
      'src/data.json': '{ "size": 3 }',
      'node_modules/dep/package.json': '{ "main": "main.js" }',
      'node_modules/dep/main.js': 'module.exports = () => "package";',
      'billing/services.yaml': `
        params: { rate: 2 }
        services:
          tax: { target: ../src/box.js#Box, args: ['\${rate}', '\${path:./rates}'], tags: [part] }`,
      'services.yaml': `
        imports: [{ path: ./billing/services.yaml, as: billing }]
        services:
          subpath: { target: '#app/box.js#Box', args: [{ $tagged: part }, { $inline: { target: dep } }] }
          sameName: { target: ./src/é and space/box.js, args: ['@subpath#args'] }
          commonJs: { target: ./src/old.cjs#make }
          json: { target: ./src/data.json }
          builtIn: { target: 'node:path#posix.join', args: [a, b] }
          map: { target: global#Map, calls: [{ method: set, args: [key, '\${env.int:N}'] }] }
          method: { target: '@map#get', args: [key] }
          alias: '@billing.tax'`,
    });
    const envVars = { N: '7' };
    const all = (container) => container.ids.map((id) => [id, container.get(id)]);
    const expected = all(await createContainer(config, { envVars }));
    rmSync(config);

    expect(all(await load({ envVars }))).toEqual(expected);
    expect(stdout).toBe('Compiled 9 services to container.js\n');
  });

  it("keeps users' text and numbers as they are", async () => {
    const text = 'a\u2028b\u202e\n*/ `${"\\ </script>\ud800';
    const { config, load, source } = await compiled({
      'box.js': BOX,
      'services.yaml': `
        services:
          data:
            description: ${JSON.stringify(text)}
            value:
              __proto__: { polluted: true }
              numbers: [.nan, .inf, -.inf, -0.0, 1e21, null]
              keys: { kind: literal, at: 1, dir: 2, type: 3, schema: 4, target: 5, entries: 6, "a-b": 7, "": 8 }
              literal: { $literal: { __proto__: 1, kind: map, ${JSON.stringify(text)}: ${JSON.stringify(text)} } }
          box: { target: ./box.js#Box, properties: { at: 1, type: 2, kind: literal } }`,
    });
    const [direct, container] = [await createContainer(config), await load()];
    const data = container.get('data');

    expect(data).toEqual(direct.get('data'));
    expect(Object.keys(data)).toContain('__proto__');
    expect(data.polluted).toBeUndefined();
    expect(data.numbers).toEqual([NaN, Infinity, -Infinity, -0, 1e21, null]);
    expect(data.literal[text]).toBe(text);
    expect(container.get('box')).toMatchObject({ at: 1, type: 2, kind: 'literal' });
    expect(source).not.toMatch(/[\u2028\u202e]/);
  });

  it('takes the run-time options, refuses the others, and names places in the config', async () => {
    const { load } = await compiled(
      {
        'box.js': `${BOX}; export function broken() { throw new Error('no'); }`,
        'options.js': 'export default { targets: { Named: class {} } };',
        'services.production.yaml': 'params: { mode: production }',
        'services.yaml': `
          params: { mode: base, size: 1, region: '???' }
          services:
            box: { target: ./box.js#Box, args: ['\${mode}', '\${size}', '\${region}', '\${vault:key}', '@named', '@db'] }
            named: { target: Named }
            db: { target: ./box.js#broken, args: ['\${env:URL}'] }`,
      },
      { args: ['--env', 'production', '--options', 'options.js', '--set', 'size=2'] },
    );
    const options = {
      params: { region: 'eu' },
      targets: { Named: () => 'named' },
      resolvers: { vault: async () => 'opened' },
    };
    const container = await load({ ...options, values: { db: 'double' } });
    expect(container.get('box').args).toEqual(['production', 2, 'eu', 'opened', 'named', 'double']);

    const error = await failureOf(load({ resolvers: options.resolvers }));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.diagnostics.map(({ code, file, line }) => `${code} ${file}:${line}`)).toEqual([
      'missing-value services.yaml:1',
      'unknown-target services.yaml:4',
      'missing-env services.yaml:5',
    ]);
    const real = await load({ ...options, envVars: { URL: 'x' } });
    expect(await failureOf(() => real.get('box'))).toMatchObject({ chain: ['box', 'db'], line: 5 });
    for (const name of ['env', 'overrides', 'base'])
      await expect(load({ [name]: 'x' })).rejects.toThrow(`"${name}" shapes a plan`);
  });

  it('checks schemas of every draft, with no ajv in reach of the project', async () => {
    const { load, source } = await compiled({
      'box.js': BOX,
      'services.yaml': `
        params: { mail: '\${env:MAIL}' }
        paramsSchema:
          $id: 'https://example.com/*/params'
          properties: { mail: { type: string, format: email, description: 'require("ajv/dist/runtime/equal").default' } }
        services:
          a:
            target: ./box.js#Box
            args: ['\${mail}', '\${env.json:LIST}']
            argsSchema: &schema
              $schema: https://json-schema.org/draft/2020-12/schema
              prefixItems: [{ minLength: 4 }, { $ref: '#/$defs/tree' }]
              $defs: { tree: { uniqueItems: true, items: { $ref: '#/$defs/tree' } } }
          b:
            value: { $inline: { target: ./box.js#Box, args: ['\${env:MAIL}'], argsSchema: *schema } }`,
    });
    expect(
      (await load({ envVars: { MAIL: 'a@example.com', LIST: '[[], [1]]' } })).get('a').args,
    ).toHaveLength(2);
    const { diagnostics } = await failureOf(load({ envVars: { MAIL: 'a', LIST: '[[[1], [1]]]' } }));
    expect(diagnostics.map(({ message }) => message)).toEqual([
      'params.mail must match format "email"',
      'args[0] of "a" must NOT have fewer than 4 characters',
      expect.stringContaining('args[1][0] of "a" must NOT have duplicate items'),
      expect.stringMatching(/^args\[0\] of "b.*fewer than 4/),
    ]);
    expect(source.match(/return validate\d+; }/g)).toHaveLength(2);
  });

  it('with --lazy imports what is asked for, and never a replaced service', async () => {
    const { load } = await compiled(
      {
        'box.js': BOX,
        'data.json': '[1]',
        'broken.js': 'throw new Error("imported");',
        'services.yaml': `
          services:
            box: { target: ./box.js#Box, args: ['@broken', '@data'] }
            data: { target: ./data.json }
            broken: { target: ./broken.js }
            events: { target: 'node:events#EventEmitter' }`,
      },
      { args: ['--lazy'] },
    );
    expect((await load({ values: { broken: 1 }, preload: true })).get('box').args).toEqual([1, [1]]);
    expect((await load()).get('data')).toEqual([1]);

    const container = await load({ preload: false });
    expect(container.get('events').listenerCount('x')).toBe(0);
    expect(await failureOf(() => container.get('data'))).toMatchObject({ code: 'async-service' });
    expect(await container.getAsync('data')).toEqual([1]);
    await expect(container.getAsync('box')).rejects.toMatchObject({
      code: 'import-failed',
      serviceId: 'broken',
    });
  });

  it('imports the files that the config would: remapped ones, and the copy of a package that a file sees', async () => {
    const { load, source } = await compiled(
      {
        'dist/box.js': BOX,
        'node_modules/dep/index.js': 'module.exports = "outer";',
        'part/node_modules/dep/index.js': 'module.exports = "inner";',
        'part/services.yaml': 'services: { nested: { target: dep } }',
        'services.yaml': `
          imports: [./part/services.yaml]
          services:
            outer: { target: dep }
            box: { target: ./src/box.js#Box, args: ['@outer', '@nested'] }`,
      },
      { output: 'dist/di/container.mjs', args: ['--remap', './src=./dist'] },
    );
    expect((await load()).get('box').args).toEqual(['outer', 'inner']);
    expect(source.match(/(?<=^import \* .* from ).*/gm)).toEqual([
      '"../../part/node_modules/dep/index.js";',
      '"dep";',
      '"../box.js";',
    ]);
  });
});

describe('the compiled module', () => {
  it('holds what autoload found, by the names that tsc gives those files', async () => {
    const { source, dir } = await compiled(
      {
        'tsconfig.json': '{}',
        'src/checks/not-empty.ts': 'export class NotEmpty {}',
        'services.yaml': 'autoload: [{ from: ./src/checks, service: { tags: [check] } }]',
      },
      { output: 'src/container.ts', packages: ['tsx'] },
    );
    const main = `const { createContainer } = await import('./src/container.ts');
      console.log((await createContainer()).tagged('check'));`;
    const ran = await runNode(['--import', 'tsx', '--input-type=module', '-e', main], { cwd: dir });
    expect(ran).toMatchObject({ stdout: '[ NotEmpty {} ]\n', stderr: '' });
    expect(source).toContain('import * as notEmptyModule from "./checks/not-empty.js";');
    expect(source).not.toContain(dir);
  });

  it.each([
    ['there is no tsconfig.json', {}],
    [
      'a tsconfig.json allows it',
      {
        'tsconfig.json': '{ "extends": ["./tsconfig.json", "./base"], /* comment */ }',
        'base.json': '{ "compilerOptions": { "rewriteRelativeImportExtensions": true } }',
      },
    ],
  ])('imports TypeScript by its own name when %s', async (_case, files) => {
    const { source } = await compiled(
      { ...files, 'src/box.ts': BOX, 'services.yaml': 'services: { box: { target: ./src/box.js } }' },
      { output: 'src/container.ts' },
    );
    expect(source).toContain('import * as boxModule from "./box.ts";');
  });

  it('is the same in any folder, holds no absolute path or secret, and keeps "allow"', async () => {
    const compileFresh = async () => {
      const made = project({ 'src/box.js': BOX, 'src/token': 'from-a-file', outside: 'x' }, ['wirefile']);
      made.write('options.js', 'export default { allow: [`${import.meta.dirname}/src`] };');
      made.write(
        'services.yaml',
        `
        services:
          box:
            target: ${made.path('src/box.js')}#Box
            type: ${made.path('src/box.js')}#Box
            args: ['\${env:PASSWORD}', '\${file:\${env:TOKEN_FILE:-./src/token}}', '\${path:./data}']`,
      );
      const args = ['compile', '-o', 'out/container.js', '--options', 'options.js'];
      expect(await runCli(made.dir, args, { PASSWORD: 'from-a-variable' })).toMatchObject({
        status: 0,
        stderr: '',
      });
      return { ...made, source: readFileSync(made.path('out/container.js'), 'utf8') };
    };
    const [{ source, dir, path }, other] = [await compileFresh(), await compileFresh()];

    expect(source).toBe(other.source);
    for (const text of [dir, repository, 'file:/', 'from-a-']) expect(source).not.toContain(text);
    const { createContainer } = await import(path('out/container.js'));
    const container = await createContainer({ envVars: { PASSWORD: 'later' } });
    expect(container.get('box').args).toEqual(['later', 'from-a-file', path('data')]);
    await expect(
      createContainer({ envVars: { PASSWORD: '', TOKEN_FILE: './outside' } }),
    ).rejects.toMatchObject({
      code: 'not-allowed',
    });
  });
});
