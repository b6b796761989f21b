// @slow: it starts many processes.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { json } from 'node:stream/consumers';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launch, runNode } from '../support/process.js';
import { repository } from '../support/project.js';

const MAIN = ['--import', 'tsx', 'examples/notes-api/src/main.ts'];
const JSON_TYPE = { 'content-type': 'application/json' };

const startApp = (env) => launch(process.execPath, MAIN, { cwd: repository, env: { PORT: '0', ...env } });
const urlOf = async (app) => (await app.printed(/Listening on (http:\S+)\n/))[1];
const post = (url, text) =>
  fetch(`${url}/notes`, { method: 'POST', headers: JSON_TYPE, body: JSON.stringify({ text }) });

async function takePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { port: server.address().port, release: () => once(server.close(), 'close') };
}

describe('the notes API as a process', () => {
  it('starts with "npm run example", keeps a note, and stops cleanly on Ctrl-C', async () => {
    const app = launch('npm', ['run', 'example'], { cwd: repository, env: { PORT: '0' }, detached: true });
    // A terminal signals the whole group, npm and the app alike.
    const signalGroup = (signal) => process.kill(-app.child.pid, signal);
    let isOver = false;
    onTestFinished(() => void (isOver || signalGroup('SIGKILL')));
    const url = await urlOf(app);
    // Browsers open connections that they may never use.
    const spare = connect(Number(new URL(url).port), '127.0.0.1');
    onTestFinished(() => void spare.destroy());
    await once(spare, 'connect');

    expect((await post(url, 'Buy milk')).status).toBe(201);
    expect(await (await fetch(`${url}/notes/1`)).json()).toEqual({ id: 1, text: 'Buy milk' });

    signalGroup('SIGINT');
    const { stderr } = await app.exited;
    isOver = true;
    expect(stderr).toMatch(/^Stopping on SIGINT/m);
    expect(stderr).not.toMatch(/error/i);
  });

  it('names the variable that production lacks', async () => {
    const env = { NODE_ENV: 'production', DATABASE_URL: undefined };
    const { status, stderr } = await runNode(MAIN, { cwd: repository, env });
    expect(status).toBe(1);
    expect(stderr).toMatch(/services\.production\.yaml:\d+:\d+ +missing-env .*DATABASE_URL/);
  });
});

describe('the notes API in production', () => {
  let db;
  beforeAll(async () => void (db = await PGlite.create()));
  afterAll(() => db.close());

  async function serveDatabase(port = 0) {
    const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port, maxConnections: 10 });
    await server.start();
    onTestFinished(() => server.stop());
    return { server, address: server.getServerConn() };
  }
  const startOn = (address, env) =>
    startApp({ NODE_ENV: 'production', DATABASE_URL: `postgres://postgres@${address}/postgres`, ...env });

  it('waits for a database that is not up yet, and outlives its restart', async () => {
    const { port, release } = await takePort();
    await release();
    const app = startOn(`127.0.0.1:${port}`);
    await app.printed(/"db" is not ready, trying again/);
    const { server } = await serveDatabase(port);
    const url = await urlOf(app);

    const note = await (await post(url, 'Over the wire')).json();
    expect((await db.query('select * from notes')).rows).toContainEqual(note);

    await server.stop();
    await app.printed(/database connection lost/);
    await serveDatabase(port);
    expect(await (await fetch(`${url}/notes/${note.id}`)).json()).toEqual(note);
  });

  it('stops at once on SIGTERM while it waits for the database', async () => {
    const { port, release } = await takePort();
    await release();
    const app = startOn(`127.0.0.1:${port}`);
    await app.printed(/trying again/);
    app.child.kill('SIGTERM');
    expect(await app.exited).toMatchObject({ status: 0, stdout: '' });
  });

  it('lets a slow request finish on SIGTERM, and closes the database after it', async () => {
    const app = startOn((await serveDatabase()).address);
    const url = await urlOf(app);
    const agent = new Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());
    const slow = request(`${url}/notes`, { method: 'POST', headers: JSON_TYPE, agent });
    slow.write('{"text":');
    await app.printed(/request received/);

    app.child.kill('SIGTERM');
    await expect.poll(() => fetch(url).catch(() => 'refused'), { timeout: 5000 }).toBe('refused');
    const [response] = await once(slow.end('"Just in time"}'), 'response');

    expect(response.statusCode).toBe(201);
    expect((await db.query('select * from notes')).rows).toContainEqual(await json(response));
    expect(await app.exited).toMatchObject({
      status: 0,
      stderr: 'Stopping on SIGTERM. A second signal exits at once.\n',
    });
  });

  it('exits with the reason when its port is taken', async () => {
    const { port } = await takePort();
    const { status, stderr } = await startOn((await serveDatabase()).address, { PORT: String(port) }).exited;
    expect(status).toBe(1);
    expect(stderr).toMatch(/"server"[^]*EADDRINUSE/);
  });
});
