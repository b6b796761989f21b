// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { disposeOnSignal } from 'wirefile';
import { launchCli } from '../support/cli.js';
import { launch } from '../support/process.js';
import { project } from '../support/project.js';

const STOPPING = 'Stopping on SIGTERM. A second signal exits at once.';

/** The parts of an app. Its five-second interval runs every 5 ms, and its worker stops after two rounds of that. */
const PARTS = `
  import { get } from 'node:http';
  import { connect } from 'node:http2';
  const { setInterval } = globalThis;
  let rounds = 0;
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  globalThis.setInterval = (run, ms) =>
    ms === 5000 ? setInterval(() => rounds < 2 && (run(), ++rounds === 2 && finish()), 5) : setInterval(run, ms);
  setInterval(() => {}, 1000);
  export const worker = () => ({ start: () => console.log('started'), stop: () => finished });
  let arrived = 0;
  export const hang = () => () => ++arrived === 2 && console.log('started');
  export const quiet = () => void (rounds = 2);
  export const clients = (server, version) => ({
    start() {
      const { url } = server;
      const session = version === 2 && connect(url).on('error', () => {});
      for (const _ of [1, 2]) (session ? session.request() : get(url)).on('error', () => {});
    },
  });
  export const jobs = (container) => ({
    start() {
      for (const _ of [1, 2, 3]) container.createScope();
      console.log('started');
    },
  });`;

const WORKER = 'services: { worker: { target: ./parts.js#worker, start: start, stop: stop } }';
const QUIET = 'quiet: { target: ./parts.js#quiet, eager: true }';
const serverOf = (version) => `
  services:
    ${QUIET}
    hang: { target: ./parts.js#hang }
    http2: { target: 'node:http2#createServer', args: ['@hang'] }
    server:
      target: wirefile/http#HttpServer
      args: ['${version === 2 ? '@http2' : '@hang'}', { host: 127.0.0.1, grace: 10 }]
      start: listen
      stop: close
    clients: { target: ./parts.js#clients, args: ['@server', ${version}], start: start }`;

function appOf(yaml, signalOptions = '', options = '') {
  const main = `
    import { createContainer, disposeOnSignal } from 'wirefile';
    const container = await createContainer('services.yaml', { ${options} });
    disposeOnSignal(container, { ${signalOptions} });
    await container.start();`;
  return project({ 'services.yaml': yaml, 'parts.js': PARTS, 'server.js': main }, ['wirefile']).dir;
}

const run = (cwd, env = {}) =>
  launch(process.execPath, ['server.js'], { cwd, env: { npm_lifecycle_script: undefined, ...env } });

async function terminated({ child, printed, exited }) {
  await printed(/started/);
  child.kill('SIGTERM');
  const { status, stdout, stderr } = await exited;
  return { status, stdout: stdout.trim().split('\n'), stderr: stderr.split('\n').filter(Boolean) };
}

describe.each([
  ['disposeOnSignal', run],
  ['wirefile run', (dir) => launchCli(dir, ['run'])],
])('a shutdown under %s', (_, start) => {
  it('says every five seconds what it is waiting for', async () => {
    const waiting = [5, 10].map((s) => `Still stopping after ${s} s: waiting for the stop hook of "worker".`);
    expect(await terminated(start(appOf(WORKER)))).toMatchObject({
      status: 0,
      stderr: [STOPPING, ...waiting],
    });
  });

  it.each([1, 2])('says how many HTTP/%i requests it cut off', async (version) => {
    const { stderr } = await terminated(start(appOf(serverOf(version))));
    expect(stderr).toEqual([STOPPING, expect.stringMatching(/cut off 2 requests.*"grace"/)]);
  });
});

describe('disposeOnSignal', () => {
  const JOBS = `services: { ${QUIET}, jobs: { target: ./parts.js#jobs, args: ['@container'], start: start } }`;

  it('gives every line to "log", and counts the scopes that it cut off', async () => {
    const { stdout, stderr } = await terminated(run(appOf(JOBS, 'log: console.log', 'stopTimeout: 10')));
    expect(stdout).toEqual(['started', STOPPING, expect.stringMatching(/cut off 3 requests.*"stopTimeout"/)]);
    expect(stderr).toEqual([]);
  });

  it('logs a shutdownTimeout, and exits 1', async () => {
    const { status, stdout } = await terminated(run(appOf(JOBS, 'log: console.log', 'shutdownTimeout: 10')));
    expect([status, stdout.at(-1)]).toEqual([1, expect.stringMatching(/^timeout .*3 open scopes/)]);
  });

  it('uses stderr for a line that "log" throws on', async () => {
    const { status, stderr } = await terminated(run(appOf(WORKER, "log() { throw new Error('closed'); }")));
    expect([status, stderr.length, stderr[0]]).toEqual([0, 3, STOPPING]);
  });

  it.each([
    ['exec ./server.js', 0],
    ['./server.js --port 80', 0],
    ['vitest run', 130],
  ])('takes two quick SIGINTs under the npm script "%s" with status %i', async (script, status) => {
    const twice = `
      performance.now = () => 0;
      export const job = () => ({
        start: () => void process.emit('SIGINT', 'SIGINT'),
        stop: () => void process.emit('SIGINT', 'SIGINT'),
      });`;
    const yaml = 'services: { job: { target: ./job.js, start: start, stop: stop } }';
    const main = `
      import { createContainer, disposeOnSignal } from 'wirefile';
      const container = await createContainer();
      disposeOnSignal(container);
      await container.start();`;
    const { dir } = project({ 'services.yaml': yaml, 'job.js': twice, 'server.js': main }, ['wirefile']);
    expect((await run(dir, { npm_lifecycle_script: script }).exited).status).toBe(status);
  });

  it('refuses a misspelt option', () => {
    expect(() => disposeOnSignal({ dispose: async () => {} }, { logger: console })).toThrow('log');
  });
});
