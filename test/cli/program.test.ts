// @slow: it starts many processes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { binary, launchCli, runCli } from '../support/cli.js';
import { launch, runNode } from '../support/process.js';
import { project, repository } from '../support/project.js';

const STACK_FRAME = /^\s+at .*:\d+/m;

describe('the program', () => {
  it('is executable, and prints its version', async () => {
    const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
    expect(await launch(binary, ['--version']).exited).toMatchObject({ status: 0, stdout: `${version}\n` });
  });

  it('has help with examples for every command', async () => {
    const { stdout } = await runCli(repository, ['--help']);
    const commands = [...stdout.split('Commands:')[1].matchAll(/^ {2}(?!help)(\w+)/gm)].map(
      ([, name]) => name,
    );
    expect(commands).toEqual(expect.arrayContaining(['init', 'run', 'check', 'list', 'explain', 'config']));
    for (const name of commands) {
      const help = await runCli(repository, [name, '--help']);
      expect(help.status).toBe(0);
      expect(help.stdout).toContain(`Examples:\n  wirefile ${name}`);
    }
  });

  it.each([
    [[], 'Usage: wirefile'],
    [['chek'], 'Did you mean check?'],
    [['check', '--strcit'], 'Did you mean --strict?'],
    [['check', '--format', 'jsno'], 'Did you mean "json"?'],
    [['list', 'a.yaml', 'b.yaml'], 'too many arguments'],
    [['explain'], 'Name the service'],
    [['run', '--set', 'db.port'], '--set db.port=5432'],
    [['config', '--set', 'a..b=1'], '"a..b" is not one'],
    [['config', '--set', 'hosts=[a, b]'], 'is not JSON'],
    [['list', '--remap', './src'], '--remap ./src=./dist'],
  ])('exits 2 for the wrong usage %j', async (args, message) => {
    const result = await runCli(project({ 'services.yaml': '' }).dir, args);
    expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  it.each([['run'], ['list'], ['config'], ['explain', 'a']])(
    'exits 1 from %s with diagnostics, no colour and no stack trace',
    async (...args) => {
      const { dir } = project({ 'services.yaml': "services:\n  a: { value: '@nothing' }" });
      const { status, stdout, stderr } = await runCli(dir, args);
      expect([status, stdout]).toEqual([1, '']);
      expect(stderr).toContain('services.yaml:2:15  unknown-service');
      expect(stderr).not.toMatch(STACK_FRAME);
      expect(stderr).not.toContain('\x1b');
    },
  );

  it('colours its output on a terminal, unless NO_COLOR is set', async () => {
    const { dir } = project({
      'services.yaml': "services:\n  a: { value: '@nothing' }",
      'terminal.cjs': `
        const { hasColors, getColorDepth } = require('node:tty').WriteStream.prototype;
        Object.assign(process.stdout, { isTTY: true, hasColors, getColorDepth });`,
    });
    const check = (NO_COLOR) =>
      runNode(['-r', './terminal.cjs', binary, 'check'], {
        cwd: dir,
        env: { NO_COLOR, CI: undefined, TERM: 'xterm-256color' },
      });
    expect((await check(undefined)).stdout).toContain('\x1b[31munknown-service');
    expect((await check('1')).stdout).not.toContain('\x1b');
  });

  it('writes all of a long output, and is quiet when the reader leaves', async () => {
    const services = Array.from({ length: 1500 }, (_, index) => `  s${index}: { value: ${'x'.repeat(200)} }`);
    const { dir } = project({ 'services.yaml': `services:\n${services.join('\n')}` });
    expect((await runCli(dir, ['config'])).stdout).toContain('s1499:');
    const { child, exited } = launchCli(dir, ['config']);
    child.stdout.destroy();
    expect(await exited).toMatchObject({ status: 0, stderr: '' });
  });

  it('points to init when there is no config', async () => {
    const { status, stderr } = await runCli(project({}).dir, ['list']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('npx wirefile init')]);
  });
});

describe('the shared flags', () => {
  const files = {
    'services.yaml': `
      params: { a: base, b: base, c: base, d: base }
      services:
        show:
          target: ./src/show.js
          args: ['\${a}', '\${b}', '\${c}', '\${d}', '\${env:WHO}', '\${vault:key}']
          eager: true`,
    'services.live.yaml': 'params: { b: live, c: live, d: live }',
    'extra.yaml': 'params: { c: override, d: override }',
    'built/show.js': 'export default (...args) => console.log(JSON.stringify(args));',
    'local.env': 'WHO=dotenv',
    'options.js':
      "export default { resolvers: { vault: async (key) => `the ${key}` }, params: { d: 'options' } };",
  };

  it('reach the container, each over the last', async () => {
    const flags =
      '--env live --override extra.yaml --set d=@set --dotenv local.env --remap ./src=./built --options options.js';
    const { stdout, stderr } = await runCli(project(files).dir, ['run', ...flags.split(' ')]);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual(['base', 'live', 'override', '@set', 'dotenv', 'the key']);
  });

  it('read a --set value as JSON, and else as text', async () => {
    const pairs = [
      'n=5',
      'yes=true',
      'list=[1]',
      'zip=007',
      'quoted="5"',
      'id=12345678901234567890',
      'db.url=a=b',
      'db.max=2',
      'none=',
    ];
    const args = ['config', '--format', 'json', ...pairs.flatMap((pair) => ['--set', pair])];
    const { stdout } = await runCli(project({ 'services.yaml': '' }).dir, args);
    expect(JSON.parse(stdout).params).toEqual({
      n: 5,
      yes: true,
      list: [1],
      zip: '007',
      quoted: '5',
      id: '12345678901234567890',
      db: { url: 'a=b', max: 2 },
      none: '',
    });
  });

  it('warn of a --set that nearly spells a param', async () => {
    const { dir } = project({ 'services.yaml': 'params: { db: { url: x } }' });
    const { status, stderr } = await runCli(dir, ['list', '--set', 'db.ulr=y']);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/params\.db\.ulr[^]*Did you mean "url"/)]);
  });

  it.each([
    ['is missing', undefined, 'There is no module at options.js'],
    ['throws', "throw new Error('boom');", 'options.js could not be imported: boom'],
    ['exports no object', 'export default 5;', 'must export an object of options'],
    ['misspells an option', 'export default { resolver: {} };', 'Did you mean "resolvers"?'],
  ])('explain an --options module that %s', async (_, text, message) => {
    const { dir } = project({ 'services.yaml': '', ...(text && { 'options.js': text }) });
    const { status, stderr } = await runCli(dir, ['list', '--options', 'options.js']);
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(STACK_FRAME);
  });
});

describe('TypeScript', () => {
  const files = {
    'services.yaml': 'services:\n  app: { target: ./app.js#App, args: [7], start: show }',
    'app.ts': `
      import { Level } from './level.js';
      export class App {
        constructor(private readonly n: number) {}
        show(): void { console.log(Level.High, this.n); }
      }`,
    'level.ts': 'export enum Level { High = "high" }',
    'options.ts': "import { Level } from './level.js';\nexport default { params: { level: Level.High } };",
  };

  it("loads through the project's tsx", async () => {
    const { dir } = project(files, ['tsx']);
    expect(await runCli(dir, ['run'])).toMatchObject({ status: 0, stdout: 'high 7\n', stderr: '' });
    expect((await runCli(dir, ['check'])).stdout).toContain('no problems');
    expect((await runCli(dir, ['config', '--options', 'options.ts'])).stdout).toContain('level: high');
  });

  it('says to install tsx when the project has none', async () => {
    const { dir } = project(files);
    for (const command of ['run', 'check']) {
      const { status, stdout, stderr } = await runCli(dir, [command]);
      expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('npm install --save-dev tsx')]);
    }
  });
});
