// @slow: it starts many processes, and runs the compiler.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startEditor } from '../lsp/editor.js';
import { runCli } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { check } from './check-json.js';

const FILES = {
  'settings.js': `
    import { writeFileSync } from 'node:fs';
    import { z } from 'zod';
    writeFileSync(new URL('./ran', import.meta.url), '');
    export const Env = z.object({
      SHOP_PORT: z.coerce.number().default(3000),
      SHOP_URL: z.url(),
      SHOP_DEBUG: z.stringbool().default(false),
    });`,
  'services.yaml': `
    envSchema: ./settings.js#Env
    services:
      port: { value: '\${env:SHOP_PORT}' }
      url: { value: '\${env:SHOP_URL}' }
      panel: { when: '\${env:SHOP_DEBUG}', value: 1 }`,
};
const SHOP_URL = 'https://shop.test';
const appOf = (files = {}) => project({ ...FILES, ...files }, ['zod']);

describe('with an envSchema', () => {
  it.each([
    [[], { SHOP_URL }, 0, []],
    [[], {}, 0, ['4 warning missing-env (base)']],
    [['--strict'], {}, 1, ['4 error missing-env (base)']],
    [[], { SHOP_URL, SHOP_PORT: 'hunter2' }, 1, ['3 error bad-value (base)']],
  ])('check %j with %j exits with %i', async (flags, env, status, brief) => {
    const result = await check(appOf(), flags, env);
    expect(result).toMatchObject({ status, brief });
    expect(JSON.stringify(result)).not.toContain('hunter2');
  });

  it.each([[[]], [['--lazy']]])(
    'compile %j writes a module that runs the schema for each container',
    async (args) => {
      const { load, dir, source } = await compiled(FILES, { args, packages: ['zod'] });
      expect(source).not.toContain(dir);
      expect(source).toMatch(/^import \* as \w+ from "\.\/settings\.js"/m);
      expect((await load({ envVars: { SHOP_URL, SHOP_PORT: '80' } })).get('port')).toBe(80);
      await expect(load()).rejects.toThrow('SHOP_URL is not set');
    },
  );

  it('config prints it from the entry file, and runs it only to reveal', async () => {
    const app = appOf({ 'app/main.yaml': 'imports: [../services.yaml]' });
    expect((await runCli(app.dir, ['config', 'app/main.yaml'])).stdout).toContain(
      'envSchema: ../settings.js#Env',
    );
    expect(existsSync(app.path('ran'))).toBe(false);
    const { stdout } = await runCli(app.dir, ['config', '--reveal', '--format', 'json'], { SHOP_URL });
    expect(JSON.parse(stdout)['x-revealed']).toMatchObject({
      '${env:SHOP_PORT}': 3000,
      '${env:SHOP_DEBUG}': false,
    });
  });

  it('config warns of a schema that it cannot print', async () => {
    const { dir } = appOf({ 'main.yaml': 'imports: [{ path: ./services.yaml, as: shop }]' });
    expect((await runCli(dir, ['config', 'main.yaml'])).stderr).toContain('"envSchema" of "shop"');
  });

  it('explain names it, and reveals its default', async () => {
    const { dir } = appOf();
    expect((await runCli(dir, ['explain', 'port'])).stdout).toContain(
      'not set, read through ./settings.js#Env',
    );
    expect((await runCli(dir, ['explain', 'port', '--reveal'], { SHOP_URL })).stdout).toContain(
      '3000, read through',
    );
  });

  it('lock needs no variable, and does not run it', async () => {
    const app = appOf();
    expect((await runCli(app.dir, ['lock'])).status).toBe(0);
    expect(readFileSync(app.path('services.lock'), 'utf8')).toContain('panel');
    expect(existsSync(app.path('ran'))).toBe(false);
  });

  it('the editor completes it, goes to it and checks its export, and never runs it', async () => {
    const editor = await startEditor(FILES, { packages: ['zod'] });
    editor.open('services.yaml');
    expect(await editor.problems()).toEqual([]);
    const found = await editor.ask('definition', 'services.yaml', 'settings.js#E|nv');
    expect([found].flat().map(editor.show)).toEqual([expect.stringMatching(/^settings\.js:4/)]);
    const offers = await editor.ask('completion', 'services.yaml', 'settings.js#|Env');
    expect((offers.items ?? offers).map(({ label }) => label)).toEqual(['Env']);
    editor.type('services.yaml', '#Env', '#Envs');
    expect(await editor.problems()).toEqual(['services.yaml:1 ./settings.js#Envs unknown-target']);
    expect(existsSync(editor.path('ran'))).toBe(false);
  });
});

describe.each([
  [
    'zod',
    `import { z } from 'zod';
    export const Env = z.looseObject({
      PORT: z.coerce.number().default(1), LEVEL: z.enum(['info', 'debug']).default('info'), SIZE: z.coerce.number().optional(),
    });`,
  ],
  [
    'valibot',
    `import * as v from 'valibot';
    const number = v.pipe(v.string(), v.transform(Number));
    export const Env = v.object({
      PORT: v.optional(number, '1'), LEVEL: v.optional(v.picklist(['info', 'debug']), 'info'), SIZE: v.optional(number),
    });`,
  ],
])('the types of an envSchema from %s', (library, schema) => {
  const typedApp = (services) =>
    project(
      {
        'tsconfig.json':
          '{ "compilerOptions": { "module": "nodenext", "strict": true, "skipLibCheck": true, "noEmit": true } }',
        'settings.ts': schema,
        'parts.ts': `
          export const count = (value: number) => value;
          export const text = (value: string) => value;
          export const level = (value: 'info' | 'debug') => value;
          export const quiet = (value: 'info') => value;`,
        'services.yaml': `envSchema: ./settings.ts#Env\nservices:\n${services.map((line) => `  ${line}`).join('\n')}`,
      },
      [library, 'typescript', 'tsx', 'wirefile'],
    );

  it('are what check --types gives the variables', async () => {
    const uses = [
      ['count', 'env:PORT', true],
      ['text', 'env:PORT', false],
      ['level', 'env:LEVEL', true],
      ['quiet', 'env:LEVEL', false],
      ['count', 'env:SIZE', true],
      ['count', 'env:SIZE:-1', false],
      ['count', 'env.int:SIZE:-1', true],
      ['count', 'env?:SIZE', false],
      ['level', 'env:OTHER', true],
      ['count', 'env:OTHER', false],
    ];
    const app = typedApp(
      uses.map(([part, lookup], n) => `s${n}: { target: ./parts.ts#${part}, args: ['\${${lookup}}'] }`),
    );
    const { diagnostics } = await check(app, ['--types'], { SIZE: '1', OTHER: 'info' });
    expect(diagnostics.map(({ line }) => line - 3)).toEqual(uses.flatMap(([, , fits], n) => (fits ? [] : n)));
    expect(diagnostics[0].hint).toContain('"envSchema"');
  });

  it('are what "wirefile types" writes', async () => {
    const app = typedApp([
      "all: { value: { port: '${env:PORT}', size: '${env?:SIZE}', other: '${env:OTHER}' } }",
    ]);
    expect((await runCli(app.dir, ['types', '-o', 'services.generated.ts'])).status).toBe(0);
    app.write(
      'use.ts',
      `import type { Services } from './services.generated.js';
      type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
      export const same: Same<Services['all'], { port: number; size?: number; other: string }> = true;`,
    );
    expect(await runNode(['node_modules/typescript/bin/tsc'], { cwd: app.dir })).toMatchObject({
      status: 0,
      stdout: '',
    });
  });
});
