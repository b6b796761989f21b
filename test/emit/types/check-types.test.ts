// @slow: it runs the compiler.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { launchCli, runCli } from '../../support/cli.js';
import { project } from '../../support/project.js';
import { checkTypes, filesOf, fixtureProject, fixtures } from './fixture-project.js';

const SERVER = 'export class Server { constructor(port: number) { void port; } }';
const WRONG_PORT = 'services: { server: { target: ./server.js#Server, args: [high] } }';
const WRONG_PORT_MESSAGE = '"server" needs a number for argument 1, but gets a string';
const TSCONFIG = { compilerOptions: { strict: true, module: 'nodenext', lib: ['es2022'], types: [] } };

function typedProject(files) {
  const defaults = {
    'tsconfig.json': JSON.stringify(TSCONFIG),
    'server.ts': SERVER,
    'services.yaml': WRONG_PORT,
  };
  return project({ ...defaults, ...files }, ['typescript', 'tsx']);
}

const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message);

/** A comment with a caret states the column and message for the line above it. The next one states the hint. */
function expectationsOf(file) {
  const lines = readFileSync(join(fixtures, 'mistakes', file), 'utf8').split('\n');
  return lines.flatMap((text, line) => {
    const [, indent, message] = /^(# *)\^ (.*)/.exec(text) ?? [];
    if (!message) return [];
    const hint = lines[line + 1].slice(1).trim();
    const environments = [file.split('.')[1]];
    return {
      code: 'type-mismatch',
      severity: 'error',
      line,
      column: indent.length + 1,
      message,
      hint,
      environments,
    };
  });
}

describe('check --types', () => {
  it('gives each mistake the diagnostic that its fixture states, and leaves no file', async () => {
    const { dir } = fixtureProject('mistakes');
    const files = filesOf(dir);
    const { status, diagnostics } = await checkTypes(dir);

    for (const name of readdirSync(join(fixtures, 'mistakes')).filter((file) => file.endsWith('.yaml'))) {
      const found = diagnostics.filter(({ file }) => basename(file) === name);
      expect.soft(found, name).toMatchObject(expectationsOf(name));
      expect.soft(found.length > 0, name).toBe(name !== 'services.yaml');
    }
    expect(status).toBe(1);
    expect(filesOf(dir)).toEqual(files);
  });

  it('reports nothing for correct wiring or untyped JavaScript', async () => {
    expect(await checkTypes(fixtureProject('correct').dir)).toMatchObject({ status: 0, diagnostics: [] });
  });

  it('needs no tsconfig, and takes JavaScript at its word only if it has JSDoc types', async () => {
    const { dir } = project(
      {
        'plain.js': 'export class Plain { constructor(port = 80) { this.port = port; } }',
        'server.js': 'export class Server {\n/** @param {number} port */\nconstructor(port) {} }',
        'node_modules/untyped/package.json': '{}',
        'node_modules/untyped/index.js': 'exports.make = (port = 80) => ({ port });',
        'services.yaml': `
          services:
            plain: { target: ./plain.js#Plain, args: [high, 2] }
            packaged: { target: untyped#make, args: [high] }
            server: { target: ./server.js#Server, args: [high] }`,
      },
      ['typescript'],
    );
    expect(messagesOf(await checkTypes(dir))).toEqual([WRONG_PORT_MESSAGE]);
  });

  it("follows the project's tsconfig, and ignores errors in its own code", async () => {
    const { dir } = typedProject({
      'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      'tsconfig.app.json': JSON.stringify({
        compilerOptions: { ...TSCONFIG.compilerOptions, strict: false, rootDir: 'src', composite: true },
        include: ['src'],
      }),
      'src/ambient.d.ts': 'type Port = number;',
      'src/server.ts': `export class Server { constructor(port: Port) {} }\nconst wrong: number = '';`,
      'config/services.yaml': `
        services:
          server: { target: ../src/server.js#Server, args: [high] }
          lenient: { target: ../src/server.js#Server, args: [null] }`,
      'services.yaml': 'imports: [./config/services.yaml]',
    });
    expect(messagesOf(await checkTypes(dir))).toEqual([WRONG_PORT_MESSAGE]);
  });

  it('finds the types of remapped targets, and of those in an options module', async () => {
    const { dir } = typedProject({
      'src/server.ts': SERVER,
      'dist/server.js': 'export class Server {}',
      'options.ts': `import { Server } from './server.js';\nexport default { targets: { Server } };`,
      'services.yaml': `
        services:
          server: { target: ./src/server.js#Server, args: [high] }
          named: { target: Server, args: [] }`,
    });
    const result = await checkTypes(dir, '--remap', './src=./dist', '--options', 'options.ts');
    expect(messagesOf(result)).toEqual([WRONG_PORT_MESSAGE, '"named" takes 1 argument, but gets none']);
  });

  it('reports a mistake once, beside the other kinds, and shows no secret', async () => {
    const { dir } = typedProject({
      'server.ts': `${SERVER}\nexport function login(user: { password: number }) { return user; }`,
      'services.yaml': `
        services:
          server: { target: ./server.js#Server, args: ['@missing'] }
          lost: { target: ./lost.js#Lost, args: [1] }
          user: { value: { password: hunter2 } }
          session: { target: ./server.js#login, args: ['@user'] }
          other: { target: ./server.js#Server, args: ['@user'] }
          constant: { target: global#Math.PI, args: [1] }`,
      'services.production.yaml': 'services: {}',
    });
    const { diagnostics, stdout } = await checkTypes(dir);
    expect(diagnostics.map(({ code, line, environments }) => [code, line, environments.length])).toEqual([
      ['unknown-service', 2, 2],
      ['unknown-target', 3, 2],
      ['type-mismatch', 5, 2],
      ['type-mismatch', 6, 2],
      ['bad-value', 7, 2],
    ]);
    expect(stdout).not.toContain('hunter2');
  });

  it('says how to get TypeScript when there is none', async () => {
    const { dir } = project({ 'services.yaml': 'services: { map: { target: global#Map } }' });
    const { status, stderr } = await runCli(dir, ['check', '--types']);
    expect(stderr).toContain('npm install --save-dev typescript');
    expect(status).toBe(1);
  });

  it('says which TypeScript it needs when the project has an older one', async () => {
    const { dir } = project({
      'services.yaml': 'services: { map: { target: global#Map } }',
      'node_modules/typescript/package.json': '{ "version": "4.9.5", "bin": { "tsc": "tsc.js" } }',
    });
    const { status, stderr } = await runCli(dir, ['check', '--types']);
    expect(stderr).toContain('needs TypeScript 5.2 or later, and this project has 4.9.5');
    expect(status).toBe(1);
  });

  it.each([
    ['a setting', { 'tsconfig.json': '{ "compilerOptions": { "types": ["absent"] } }' }, "'absent'"],
    ['a source file', { 'broken.ts': 'export const = ;' }, 'broken.ts(1,'],
  ])('fails, and leaves no file, when %s keeps the compiler from checking', async (_, broken, reason) => {
    const { dir } = typedProject(broken);
    const files = filesOf(dir);
    const { status, stderr } = await runCli(dir, ['check', '--types']);
    expect(stderr).toContain('TypeScript stopped before it checked any types');
    expect(stderr).toContain(reason);
    expect(status).toBe(1);
    expect(filesOf(dir)).toEqual(files);
  });

  it.each(['SIGINT', 'SIGTERM'])('ends the compiler and leaves no file on %s', async (signal) => {
    const { dir, path } = project({
      'services.yaml': 'services: { map: { target: global#Map } }',
      'node_modules/typescript/package.json': '{ "bin": { "tsc": "slow.cjs" } }',
      'node_modules/typescript/slow.cjs': `
        const note = (name) => require('fs').writeFileSync(__dirname + name, '');
        process.on('SIGTERM', () => process.exit(note('/ended')));
        note('/started');
        setTimeout(() => {}, 60_000);`,
    });
    const files = filesOf(dir);
    const noted = (name) =>
      vi.waitFor(() => expect(readdirSync(path('node_modules/typescript'))).toContain(name), 50_000);
    const { child, exited } = launchCli(dir, ['check', '--types']);
    await noted('started');
    expect(filesOf(dir)).toHaveLength(files.length + 2);

    child.kill(signal);
    expect(await exited).toMatchObject({ signal });
    expect(filesOf(dir)).toEqual(files);
    await noted('ended');
  });
});
