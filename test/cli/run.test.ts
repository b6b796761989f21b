// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { launchCli, runCli } from '../support/cli.js';
import { project } from '../support/project.js';

const PARTS = `
  import { setTimeout as sleep } from 'node:timers/promises';
  export class Part {
    constructor(name) { this.name = name; console.log('built', name); }
    open() { this.timer = setInterval(() => {}, 1000); console.log('started', this.name); }
    close() { clearInterval(this.timer); console.log('stopped', this.name); }
    chatter() { this.timer = setInterval(() => console.log('tick'), 5); }
    report() { console.error('closed', this.name); }
    hang() { console.log('hanging'); return new Promise(() => {}); }
    wait(ms) { console.log('waiting'); return sleep(ms); }
    fail(text) { throw new Error('cannot reach ' + text); }
    crash(text) { setTimeout(() => Promise.reject(new Error('lost ' + text))); }
  }
  export const job = async () => { await sleep(1); console.log('job done'); };
  export const never = () => new Promise(() => {});
  export const query = () => ({ then() { console.log('query ran'); } });`;

const app = (services) =>
  project({
    'parts.js': PARTS,
    'services.yaml': `services:\n  db: { target: ./parts.js#Part, args: [db], dispose: close }\n  ${services.join('\n  ')}`,
  }).dir;
const server = (keys) => `server: { target: ./parts.js#Part, args: [server, '@db'], ${keys} }`;
const linesOf = (text) => text.trim().split('\n');

describe('run', () => {
  it.each(['SIGINT', 'SIGTERM'])('stops cleanly on %s, dependents first', async (signal) => {
    const { child, printed, exited } = launchCli(app([server('start: open, stop: close')]), ['run']);
    await printed(/started server/);
    child.kill(signal);
    const { status, stdout } = await exited;
    expect(status).toBe(0);
    expect(linesOf(stdout)).toEqual([
      'built db',
      'built server',
      'started server',
      'stopped server',
      'stopped db',
    ]);
  });

  it('exits at once on a second signal', async () => {
    const { child, printed, exited } = launchCli(app([server('start: open, stop: hang')]), ['run']);
    await printed(/started server/);
    child.kill('SIGTERM');
    await printed(/hanging/);
    child.kill('SIGINT');
    const { status, stdout } = await exited;
    expect(status).toBe(130);
    expect(stdout).not.toContain('stopped db');
  });

  it('undoes a start that a signal interrupts', async () => {
    const dir = app([server('start: { method: wait, args: [1500] }, stop: close')]);
    const { child, printed, exited } = launchCli(dir, ['run']);
    await printed(/waiting/);
    child.kill('SIGTERM');
    const { status, stdout } = await exited;
    expect([status, linesOf(stdout).slice(-2)]).toEqual([0, ['stopped server', 'stopped db']]);
  });

  it('builds the ids, and disposes when nothing is left to do', async () => {
    const dir = app([
      "job: { target: ./parts.js#job, args: ['@db'] }",
      'query: { target: ./parts.js#query }',
    ]);
    for (const args of [
      ['job', 'query'],
      ['services.yaml', 'job'],
    ]) {
      const result = await runCli(dir, ['run', ...args]);
      expect(result).toMatchObject({ status: 0, stdout: 'built db\njob done\nstopped db\n', stderr: '' });
    }
  });

  it('starts nothing when an id is misspelt', async () => {
    const result = await runCli(app([server('start: open')]), ['run', 'sever']);
    expect(result).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('Did you mean "server"?'),
    });
  });

  it('says when there is nothing to start', async () => {
    expect(await runCli(app([]), ['run'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Nothing to start'),
    });
  });

  it('undoes a failed start, and shows the secret in its error only with --reveal', async () => {
    const dir = app([server("start: { method: fail, args: ['${env:HOST}'] }")]);
    const { status, stdout, stderr } = await runCli(dir, ['run'], { HOST: 'hidden.example' });
    expect([status, linesOf(stdout).at(-1)]).toEqual([1, 'stopped db']);
    expect(stderr).toMatch(/^start-failed {2}"server" failed to start: cannot reach \*\*\*/);
    expect((await runCli(dir, ['run', '--reveal'], { HOST: 'hidden.example' })).stderr).toContain(
      'hidden.example',
    );
  });

  it.each([[[]], [['--profile']]])(
    'shows the secret in a tolerated failure only with --reveal, given %j',
    async (args) => {
      const dir = app([
        server("eager: true, calls: [{ method: fail, args: ['${env:HOST}'] }], policy: { onError: ignore }"),
      ]);
      const run = (...more) => runCli(dir, ['run', ...args, ...more], { HOST: 'hidden.example' });
      expect(await run()).toMatchObject({ status: 0, stderr: expect.stringContaining('cannot reach ***') });
      expect(await run('--reveal')).toMatchObject({
        status: 0,
        stderr: expect.stringContaining('cannot reach hidden.example'),
      });
    },
  );

  it('exits 1 when a service fails to stop, and disposes the rest', async () => {
    const { status, stdout, stderr } = await runCli(app([server('eager: true, stop: fail')]), ['run']);
    expect([status, linesOf(stdout).at(-1)]).toEqual([1, 'stopped db']);
    expect(stderr).toContain('dispose-failed');
  });

  it('stops cleanly after a crash, and masks its error', async () => {
    const dir = app([server("start: { method: crash, args: ['${env:HOST}'] }")]);
    const { status, stdout, stderr } = await runCli(dir, ['run'], { HOST: 'hidden.example' });
    expect([status, linesOf(stdout).at(-1)]).toEqual([1, 'stopped db']);
    expect(stderr).toContain('Uncaught Error: lost ***');
  });

  it('fails when a build can never finish', async () => {
    const { dir } = project({
      'parts.js': PARTS,
      'services.yaml': 'services:\n  stuck: { target: ./parts.js#never }',
      'options.js': 'export default { stopTimeout: 20 };',
    });
    const { status, stderr } = await runCli(dir, ['run', 'stuck', '--options', 'options.js']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('still waits for "stuck"')]);
  });

  it('stops when the reader of its output leaves', async () => {
    const { child, printed, exited } = launchCli(app([server('start: chatter, stop: report')]), ['run']);
    await printed(/tick/);
    child.stdout.destroy();
    expect(await exited).toMatchObject({ status: 0, stderr: 'closed server\n' });
  });
});

describe('run --profile', () => {
  // The clock moves only when a module moves it, so the figures do not depend on the machine.
  const files = {
    'options.js':
      'let now = 0; performance.now = () => now; globalThis.spend = (ms) => void (now += ms); export default {};',
    'slow.js': 'spend(300); export class Slow { constructor(ms) { spend(ms); } warm() { spend(50); } }',
    'quick.js':
      "spend(7); export class Quick {}; export const broken = () => { throw new Error('no cache'); };",
    'services.yaml': `
      services:
        db: { target: ./slow.js#Slow, args: [20], start: warm }
        log: { target: ./quick.js#Quick }
        cache: { target: ./quick.js#broken, policy: ignore }
        app: { target: ./slow.js#Slow, args: [1, '@db', '@log', '@cache'], eager: true }`,
  };

  it.each([
    ['one by one', '{}'],
    ['side by side', '{ importer: (url) => import(url) }'],
  ])(
    "gives each service's own times and the critical path, with imports asked for %s",
    async (_, options) => {
      const { dir } = project({ ...files, 'options.js': files['options.js'].replace(/\{\};$/, options) });
      const { status, stdout, stderr } = await runCli(dir, ['run', '--profile', '--options', 'options.js']);
      expect(status).toBe(0);
      expect(stdout).toMatch(
        /^db +300\.0 +20\.0 +50\.0 +370\.0\nlog +7\.0 +0\.0 +0\.0 +7\.0\napp +0\.0 +1\.0 +0\.0 +1\.0$/m,
      );
      expect(stdout).toContain('Critical path: db → app (371.0 ms)');
      expect(stderr).toContain('"cache" failed: no cache');
    },
  );
});
