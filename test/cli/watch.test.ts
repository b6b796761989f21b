// @slow: it starts many processes.
import { renameSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { binary, runCli } from '../support/cli.js';
import { launch } from '../support/process.js';
import { project } from '../support/project.js';

const APP = `
  import { existsSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { word } from './word.js';
  export class App {
    constructor(name) { this.name = name; }
    start() { this.timer = setInterval(() => {}, 1000); console.log('up', this.name, word, process.pid); }
    async stop() {
      console.log('stopping', this.name);
      while (existsSync('hold')) await sleep(10);
      clearInterval(this.timer);
      console.log('down', this.name);
    }
  }`;
const config = (name) =>
  `services:\n  app: { target: ./app.js#App, args: ['${name}'], start: start, stop: stop }\n`;
const word = (text) => `export const word = '${text}';`;

/** Starts it in a process group of its own, as a shell does, and waits until the app is up. */
async function watched(files = {}, args = [], packages = []) {
  const app = project(
    { 'services.yaml': config('one'), 'app.js': APP, 'word.js': word('a'), ...files },
    packages,
  );
  const run = launch(process.execPath, [binary, 'run', '--watch', ...args], { cwd: app.dir, detached: true });
  const [, pid] = await run.printed(/up \w+ \w+ (\d+)\n/);
  /** Sends Ctrl-C as a terminal does, and gives the app's lines without process ids. */
  const interrupt = async () => {
    process.kill(-run.child.pid, 'SIGINT');
    const { stdout, ...rest } = await run.exited;
    return { ...rest, lines: stdout.replaceAll(/ \d+$/gm, '').trim().split('\n') };
  };
  return { ...app, ...run, pid: Number(pid), interrupt };
}

const life = (name, text) => [`up ${name} ${text}`, `stopping ${name}`, `down ${name}`];

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe('run --watch', () => {
  it('restarts for an edit to a module, whose private service it starts', async () => {
    const module = (name) => `module: web\n${config(name)}`;
    const { write, printed, interrupt } = await watched({
      'services.yaml': 'imports: [./web.yaml]',
      'web.yaml': module('one'),
    });
    write('web.yaml', module('two'));
    await printed(/up two a/);
    expect((await interrupt()).lines.slice(0, 4)).toEqual([...life('one', 'a'), 'up two a']);
  });

  it('restarts for a config edit and for a source edit, and leaves no process after Ctrl-C', async () => {
    const { write, path, printed, interrupt, child } = await watched();
    write('services.yaml', config('two'));
    await printed(/up two a/);
    // Editors save by renaming.
    write('word.tmp', word('b'));
    renameSync(path('word.tmp'), path('word.js'));
    await printed(/up two b/);
    const { status, lines, stderr } = await interrupt();
    expect([status, lines]).toEqual([0, [...life('one', 'a'), ...life('two', 'a'), ...life('two', 'b')]]);
    expect(stderr).toMatch(
      /^Restarting: services.yaml changed.\nRestarting: word.js changed.\nStopping on SIGINT.*\n$/,
    );
    expect(isAlive(-child.pid)).toBe(false);
  });

  it('follows TypeScript through tsx', async () => {
    const files = { 'app.js': APP.replace('./word.js', './text.js'), 'text.ts': word('a') };
    const { write, printed } = await watched(
      { ...files, 'app.ts': files['app.js'], 'services.yaml': config('one').replace('app.js', 'app.ts') },
      [],
      ['tsx'],
    );
    write('text.ts', "export const word: string = 'b';");
    await expect(printed(/up one b/)).resolves.toBeTruthy();
  });

  it('follows dotenv files, JSON modules, and imported configs outside the project', async () => {
    const shared = project({ 'shared.yaml': 'params: { suffix: x }' });
    const { write, printed } = await watched(
      {
        '.env': 'NAME=one',
        'services.yaml': `imports: ['${shared.path('shared.yaml')}']\n${config('${env:NAME}${suffix}')}`,
        'word.js': "export { word } from './word.cjs';",
        'word.cjs': "exports.word = require('./word.json');",
        'word.json': '"a"',
      },
      ['--dotenv', '.env'],
    );
    // The app looks for the JSON that it has loaded only now and then.
    const saving = setInterval(() => write('word.json', '"b"'), 500);
    await printed(/word.json changed/).finally(() => clearInterval(saving));
    await printed(/up onex b/);
    write('.env', 'NAME=two');
    await printed(/up twox b/);
    shared.write('shared.yaml', 'params: { suffix: y }');
    await expect(printed(/up twoy b/)).resolves.toBeTruthy();
  });

  it('restarts for a file that autoload finds, and not for one that nothing uses', async () => {
    const { write, printed, interrupt } = await watched({
      'services.yaml': `autoload: [{ from: ./jobs, service: { eager: true } }]\n${config('one')}`,
      'jobs/first.js': "console.error('checked'); export class First {}",
    });
    write('unused.js', '');
    await printed(/checked\nchecked/);
    write('jobs/second.js', "export class Second { constructor() { console.error('second is built'); } }");
    await printed(/second is built[^]*/);
    await printed(/(up one[^]*){2}/);
    expect((await interrupt()).lines).toEqual([...life('one', 'a'), ...life('one', 'a')]);
  });

  it.each([
    ['is half saved', config('two').slice(0, 50), /services.yaml:\d+:\d+ +syntax/],
    ['is empty', '', /Nothing to start|services.yaml/],
    ['names no such service', config('@nobody'), /unknown-service/],
    ['misspells an export', config('two').replace('#App', '#Ap'), /no export "Ap"/],
    ['is gone', undefined, /file-not-found/],
  ])('leaves the app running while the config %s', async (_, text, problem) => {
    const { write, path, printed, interrupt, pid } = await watched();
    if (text === undefined) rmSync(path('services.yaml'));
    else write('services.yaml', text);
    await printed(/left running/);
    expect(isAlive(pid)).toBe(true);
    write('services.yaml', config('two'));
    await printed(/up two/);
    const { lines, stderr } = await interrupt();
    expect([lines, stderr]).toEqual([
      [...life('one', 'a'), ...life('two', 'a')],
      expect.stringMatching(problem),
    ]);
  });

  it('starts again when what made the app fail is mended', async () => {
    const { write, printed } = await watched();
    write('word.js', "export { word } from './new.js';");
    await printed(/new\.js[^]*has failed \(1\)/);
    write('new.js', word('b'));
    await expect(printed(/up one b/)).resolves.toBeTruthy();
  });

  it('waits for a config that is broken from the start', async () => {
    const { dir, write } = project({ 'services.yaml': config('one'), 'word.js': word('a') });
    const { printed } = launch(process.execPath, [binary, 'run', '-w'], { cwd: dir });
    await printed(/unknown-target[^]*Waiting for changes/);
    write('app.js', APP);
    await printed(/up one a/);
    write('app.js', 'export class App { start() {} stop() {} }');
    await expect(printed(/has finished/)).resolves.toBeTruthy();
  });

  it('takes in edits made during a restart, and never runs two apps at once', async () => {
    const { write, path, printed, interrupt } = await watched({ hold: '' });
    write('services.yaml', config('two'));
    await printed(/stopping one/);
    write('services.yaml', config('three'));
    write('word.js', word('b'));
    await sleep(300);
    rmSync(path('hold'));
    await printed(/up three b/);
    const { lines } = await interrupt();
    expect(lines.join()).toMatch(/^(up (\w+) \w,stopping \2,down \2,?)+$/);
    expect(lines.slice(-3)).toEqual(life('three', 'b'));
  });

  it('leaves no process after Ctrl-C during a restart, nor after a second one', async () => {
    const { write, printed, child, exited } = await watched({ hold: '' });
    write('services.yaml', config('two'));
    await printed(/stopping one/);
    process.kill(-child.pid, 'SIGINT');
    await printed(/Stopping on SIGINT/);
    process.kill(-child.pid, 'SIGINT');
    // The output ends only when every process that shares it has.
    expect(await exited).toMatchObject({ status: 130, stdout: expect.not.stringContaining('up two') });
  });

  it.each(['SIGTERM', 'SIGKILL'])('stops the app cleanly when it alone gets %s', async (signal) => {
    const { child, exited } = await watched();
    child.kill(signal);
    expect((await exited).stdout).toMatch(/down one\n$/);
  });

  it('exits 2 for wrong usage, which no edit could mend', async () => {
    const { dir } = project({ 'services.yaml': 'services: {}' });
    expect((await runCli(dir, ['run', '--watch', '--set', 'nothing'])).status).toBe(2);
  });
});
