// @slow: it starts many processes.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { installPacked, packedProject } from '../support/packed.js';
import { launch } from '../support/process.js';
import { project } from '../support/project.js';

describe('init', () => {
  it('writes JSON into a new folder when asked to', async () => {
    const { dir, path } = project({}, ['wirefile']);
    expect((await runCli(dir, ['init', 'config/services.json'])).status).toBe(0);
    const { $schema } = JSON.parse(readFileSync(path('config/services.json'), 'utf8'));
    expect($schema).toBe('../node_modules/wirefile/schemas/wirefile.schema.json');
    expect((await runCli(dir, ['run'], { GREET_NAME: 'JSON' })).stdout).toBe('Hello, JSON!\n');
  });

  it.each([
    ['{ "type": "module" }', 'greeter.mjs', /^export class/],
    ['{ "type": "commonjs" }', 'greeter.cjs', /module\.exports/],
    ['{}', 'greeter.cjs', /module\.exports/],
  ])('fits the module system of the package %s', async (manifest, name, syntax) => {
    const { dir, path } = project({ 'package.json': manifest });
    await runCli(dir, ['init']);
    expect(readFileSync(path(name), 'utf8')).toMatch(syntax);
    expect(await runCli(dir, ['run'])).toMatchObject({ stdout: 'Hello, world!\n', stderr: '' });
  });

  it.each(['module', 'commonjs'])(
    'writes autowired TypeScript in a "%s" project that can run it',
    async (type) => {
      const files = { 'package.json': JSON.stringify({ type }), 'tsconfig.json': '{}' };
      const { dir } = project(files, ['tsx']);
      expect((await runCli(dir, ['init'])).stdout).toContain('src/greeter.ts');
      expect(await runCli(dir, ['run'])).toMatchObject({ stdout: 'Hello, world!\n', stderr: '' });
      expect((await runCli(project(files).dir, ['init'])).stdout).toMatch(/greeter\.[cm]js/);
    },
  );

  it('keeps an entry point that exists, and says what the tsconfig lacks', async () => {
    const { dir, path } = project({ 'tsconfig.json': '{}', 'src/main.ts': 'mine' }, ['tsx']);
    expect(await runCli(dir, ['init'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('"declaration": true'),
    });
    expect(readFileSync(path('src/main.ts'), 'utf8')).toBe('mine');
  });

  it('points at its own schema when the project has no copy', async () => {
    const { dir, path, config } = project({});
    await runCli(dir, ['init']);
    expect(existsSync(path(/\$schema=(.*)/.exec(readFileSync(config, 'utf8'))[1]))).toBe(true);
  });

  it.each(['services.yaml', 'config/services.yml', 'greeter.mjs'])(
    'writes nothing when %s exists',
    async (name) => {
      const { dir, path } = project({ [name]: 'mine' });
      const before = readdirSync(dir, { recursive: true });
      const { status, stderr } = await runCli(dir, ['init']);
      expect([status, stderr]).toEqual([1, expect.stringContaining(`${name} exists already`)]);
      expect(readdirSync(dir, { recursive: true })).toEqual(before);
      expect(readFileSync(path(name), 'utf8')).toBe('mine');
    },
  );
});

describe('the packed package', () => {
  beforeAll(installPacked);

  it.each(['module', 'commonjs'])('gives a "%s" project that runs, checks and builds', async (type) => {
    const manifest = { 'package.json': JSON.stringify({ type }) };
    const { dir, path } = await packedProject(manifest, ['tsx', 'typescript', '@types/node']);
    const node = (...args) => launch(process.execPath, args, { cwd: dir }).exited;
    const cli = 'node_modules/wirefile/dist/cli.js';
    const hello = { status: 0, stdout: 'Hello, world!\n', stderr: '' };
    expect((await node(cli, 'init')).stdout).toContain('npx tsc && node dist/main.js');
    expect((await node(cli, 'check', '--types')).stdout).toContain('no problems');
    expect(await node('--import', 'tsx', 'src/main.ts')).toMatchObject(hello);
    expect(await node('node_modules/typescript/bin/tsc')).toMatchObject({ status: 0, stdout: '' });
    rmSync(path('src'), { recursive: true });
    expect(await node('dist/main.js')).toMatchObject(hello);
  });

  it('gives a working init, check and run through npx in an empty folder', { timeout: 180_000 }, async () => {
    const { dir, path, config } = await packedProject();
    rmSync(path('package.json'));
    const npx = (command) => launch('npx', ['--no', '--offline', 'wirefile', command], { cwd: dir }).exited;
    expect((await npx('init')).status).toBe(0);
    const [, schema] = /^# yaml-language-server: \$schema=(.*)/.exec(readFileSync(config, 'utf8'));
    expect(schema).toBe('./node_modules/wirefile/schemas/wirefile.schema.json');
    expect(existsSync(path(schema))).toBe(true);
    expect(await npx('check')).toMatchObject({ status: 0, stdout: expect.stringContaining('no problems') });
    expect(await npx('run')).toMatchObject({ status: 0, stdout: 'Hello, world!\n' });
  });
});
