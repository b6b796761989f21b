// @slow: it runs five frameworks against a real PostgreSQL.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { eventually, send } from '../http/loopback.js';
import { captureWarnings } from '../support/config.js';
import { usePostgres } from '../support/postgres.js';
import { launch } from '../support/process.js';
import { read, RECIPE, recipeProject } from './recipe.js';

const POOL_SIZE = 10;
const APP = { 'src/app.js': read('test/postgres/fixtures/app.js') };

// The recipe waits 30 s for the handler of a client that has left, and 10 s for a hook. A lock of 45 s outlasts both.
// The test of the lock makes those limits this short, so that a lock of three seconds does the same.
const SHORT_LIMIT = 750;

const postgres = usePostgres();
beforeEach(() => postgres.query('drop table if exists notes; create table notes (text text not null)'));

const countBackends = async (where) =>
  (await postgres.query(`select from pg_stat_activity where pid <> pg_backend_pid() and ${where}`)).length;
const untilBlocked = (count) =>
  eventually(async () => expect(await countBackends("wait_event_type = 'Lock'")).toBe(count));
const times = (count, make) => Array.from({ length: count }, make);

async function lockTable() {
  const locker = await postgres.connect();
  await locker.query('begin; lock table notes');
  return () => locker.query('commit');
}

/** Sends requests that each store a text of their own, and keeps what the server said of each. */
function clientOf(url) {
  const [acknowledged, failed] = [[], []];
  const post = (route) => {
    const text = randomUUID();
    return { text, ...send(`${url}/${route}/${text}`, { method: 'POST' }) };
  };
  return {
    post,
    acknowledged,
    failed,
    abandon({ text, leave }) {
      leave();
      failed.push(text);
    },
    /** Gives the status, or 0 for a broken connection. */
    async write(route = 'write', failures = failed) {
      const { text, answer } = post(route);
      const { status = 0 } = await answer;
      (status >= 200 && status < 300 ? acknowledged : failures).push(text);
      return status;
    },
    async postWithoutReading(route) {
      const text = randomUUID();
      const sent = request(`${url}/${route}/${text}`, { method: 'POST', agent: false }).end();
      const [response] = await once(sent, 'response');
      return { text, status: response.statusCode, leave: () => void response.destroy() };
    },
    readiness: async () => (await send(`${url}/ready`).answer).status,
    async expectStored() {
      const stored = new Set((await postgres.query('select text from notes')).map(({ text }) => text));
      expect(
        acknowledged.filter((text) => !stored.has(text)),
        'lost writes',
      ).toEqual([]);
      expect(
        failed.filter((text) => stored.has(text)),
        'failed writes that were stored',
      ).toEqual([]);
    },
  };
}

describe.each(['node', 'express', 'fastify', 'koa', 'hono'])("the manual's recipe under %s", (framework) => {
  async function start({ waitForHandler, ...options } = {}) {
    captureWarnings();
    // Hono's adapter prints the error of a broken stream.
    const printing = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => printing.mockRestore());
    const args = [
      '@container',
      { $lazyAsync: 'transaction' },
      framework,
      waitForHandler ? { waitForHandler } : {},
    ];
    const container = await createContainer([recipeProject(APP).config, { services: { app: { args } } }], {
      ...options,
      envVars: { DATABASE_URL: postgres.url, PORT: '0' },
    });
    onTestFinished(() => container.dispose());
    await container.start();
    const [pool, client] = [container.get('db'), clientOf(container.get('server').url)];

    async function expectWhole() {
      await eventually(async () => {
        expect([pool.totalCount - pool.idleCount, pool.waitingCount]).toEqual([0, 0]);
        expect(await countBackends("backend_type = 'client backend' and xact_start is not null")).toBe(0);
      });
      // Every connection can be in use at once.
      const unlock = await lockTable();
      const statuses = Promise.all(times(POOL_SIZE, () => client.write()));
      await untilBlocked(POOL_SIZE);
      await unlock();
      expect([await statuses, await client.readiness()]).toEqual([times(POOL_SIZE, () => 201), 200]);
      await client.expectStored();
    }
    return { ...client, pool, expectWhole };
  }

  it('is whole after a long table lock, which its clients give up on', async () => {
    const app = await start({ waitForHandler: SHORT_LIMIT, stopTimeout: SHORT_LIMIT });
    const unlock = await lockTable();
    const requests = times(POOL_SIZE * 3, () => app.post('write'));
    await untilBlocked(POOL_SIZE);
    await eventually(() => expect(app.pool.waitingCount).toBe(POOL_SIZE * 2));
    requests.forEach(app.abandon);
    await sleep(SHORT_LIMIT * 4);
    await unlock();
    await app.expectWhole();
  });

  it.each(['fast', 'immediate'])('is whole after a %s restart of the database', async (mode) => {
    const app = await start();
    let isLoading = true;
    // A commit whose answer is lost may have gone through, so a 500 under this load proves nothing.
    const load = times(4, async () => {
      while (isLoading) await app.write('write', []).then((status) => status === 201 || sleep(50));
    });
    await eventually(() => expect(app.acknowledged.length).toBeGreaterThan(20));
    await postgres.stop(mode);
    expect([await app.write(), await app.readiness()]).toEqual([500, 503]);
    await postgres.start();
    const before = app.acknowledged.length;
    await eventually(() => expect(app.acknowledged.length).toBeGreaterThan(before + 20));
    isLoading = false;
    await Promise.all(load);

    // These are in the middle of their transactions.
    await lockTable();
    const statuses = Promise.all(times(3, () => app.write()));
    await untilBlocked(3);
    await postgres.restart('immediate');
    expect(await statuses).toEqual([500, 500, 500]);
    await app.expectWhole();
  });

  it('is whole after clients leave, during the handler or during a stream', async () => {
    const app = await start();
    const unlock = await lockTable();
    const waiting = times(POOL_SIZE, () => app.post('write'));
    await untilBlocked(POOL_SIZE);
    waiting.forEach(app.abandon);
    // The server sees them leave before it takes a later request.
    const streaming = times(POOL_SIZE, () => app.post('endless'));
    await eventually(() => expect(app.pool.waitingCount).toBe(POOL_SIZE));
    await unlock();
    for (const sent of streaming) await sent.response.then(() => app.abandon(sent));
    await app.expectWhole();
  });

  it('is whole while clients have stopped reading', async () => {
    const app = await start();
    for (let count = 0; count < POOL_SIZE; count++) {
      const { text, status, leave } = await app.postWithoutReading('large');
      onTestFinished(leave);
      expect(status).toBe(200);
      app.acknowledged.push(text);
    }
    await app.expectWhole();
  });

  it('is whole after handlers throw mid-stream', async () => {
    const app = await start();
    expect(await Promise.all(times(POOL_SIZE * 2, () => app.write('throw')))).toEqual(
      times(POOL_SIZE * 2, () => 0),
    );
    await app.expectWhole();
  });

  it('fails no request of a client that obeys the readiness route, through a SIGTERM under load', async () => {
    const env = { FRAMEWORK: framework, DATABASE_URL: postgres.url, PORT: '0', DRAIN_DELAY_MS: '2000' };
    const { child, printed, exited } = launch(process.execPath, ['main.js'], {
      cwd: recipeProject(APP).dir,
      env,
    });
    const client = clientOf((await printed(/Listening on (\S+)\n/))[1]);
    let readiness = 200;
    const load = times(8, async () => {
      while (readiness === 200) await client.write().then(() => sleep(10));
    });
    await eventually(() => expect(client.acknowledged.length).toBeGreaterThan(30));
    child.kill('SIGTERM');
    await printed(/Stopping on SIGTERM/);
    const beforeSignal = client.acknowledged.length;
    // As a load balancer does, it notices a little later.
    while (readiness === 200) readiness = await sleep(200).then(client.readiness);
    await Promise.all(load);

    expect([readiness, client.failed, (await exited).status]).toEqual([503, [], 0]);
    expect(client.acknowledged.length).toBeGreaterThan(beforeSignal);
    await client.expectStored();
  });
});

describe("the manual's recipe, as it stands", () => {
  it('waits for a database that is recovering, and outlives an idle connection that drops', async () => {
    await postgres.stop();
    await postgres.start({ standby: true });
    const events =
      "onEvent: ({ type, error }) => type === 'retrying' && console.log(error.code),\n  drainDelay:";
    const { dir } = recipeProject({ 'main.js': RECIPE['main.js'].replace('drainDelay:', events) });
    const app = launch(process.execPath, ['main.js'], {
      cwd: dir,
      env: { DATABASE_URL: postgres.url, PORT: '0' },
    });
    await app.printed(/57P03/);
    await postgres.restart();
    const [, url] = await app.printed(/Listening on (\S+)\n/);

    await postgres.restart();
    await app.printed(/terminating connection/);
    const headers = { 'content-type': 'application/json' };
    expect((await fetch(`${url}/notes`, { method: 'POST', headers, body: '{"text":"kept"}' })).status).toBe(
      201,
    );
    expect(await postgres.query('select text from notes')).toEqual([{ text: 'kept' }]);
    expect((await fetch(`${url}/ready`)).status).toBe(200);
  });

  it('survives a connection that fails in the very tick in which it opens', async () => {
    const container = await createContainer(recipeProject().config, {
      envVars: { DATABASE_URL: postgres.url },
    });
    onTestFinished(() => container.dispose());
    const pool = await container.getAsync('db');
    const thrown = [];
    // PostgreSQL's "ready" and its "terminating connection" can come in one packet, and pg emits both at once.
    const failAfter = (client) => {
      try {
        client.emit('error', new Error('terminating connection'));
      } catch (error) {
        thrown.push(error);
      }
    };
    const acquire = pool._acquireClient.bind(pool);
    const acquiring = vi
      .spyOn(pool, '_acquireClient')
      .mockImplementation((client, ...rest) => (acquire(client, ...rest), failAfter(client)));
    await container.runInScope({}, (scope) => scope.getAsync('transaction'));
    expect([acquiring.mock.calls.length, thrown]).toEqual([1, []]);
  });
});
