// @slow: it sends large replies, and waits for real timers.
// No client or handler may keep a transaction open. `logs` gives up after 20 s, so it cannot pass on the 30 s limit.
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import express from 'express';
import fastify from 'fastify';
import Koa from 'koa';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fastifyScopes, scopePerContext, scopePerRequest } from 'wirefile/http';
import { captureWarnings } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { deferred, wire } from '../support/services.js';
import { eventually, openSocket, send, serve } from './loopback.js';
import { COMMITTED, ROLLED_BACK, SERVERS, transactions } from './transactions.js';

const LARGE = 'a'.repeat(32 * 2 ** 20);
const HTTP1_SERVERS = SERVERS.filter(([, , client]) => client === send);

async function serveExpress(handle) {
  const app = await transactions();
  const listener = express().set('env', 'test').use(scopePerRequest(app.container));
  return { ...app, server: await serve(listener.get('/', (_, res) => (app.work(), handle(res, app)))) };
}

/** Sends a request, and reads none of the answer. `leave` resolves once the server has seen the client go. */
async function askWithoutReading(server) {
  const { socket, peer, received } = await openSocket(server);
  socket.pause().write('GET / HTTP/1.1\r\nhost: a\r\nconnection: close\r\n\r\n');
  const leave = () => new Promise((resolve) => (peer.on('close', resolve), socket.destroy()));
  return { leave, read: () => (socket.resume(), received) };
}

/** Only `setTimeout` is faked. `pass` moves it on, with real turns between, until `isDone` holds. */
function fakeTime() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  return async (isDone, step) => {
    for (; !isDone(); await nextTurn()) vi.advanceTimersByTime(step);
  };
}

describe('Express rolls back at once', () => {
  it('when a handler writes, and throws after its client has left', async () => {
    const gate = deferred();
    const { server, logs } = await serveExpress(async (res) => (res.write('half'), await gate.promise));
    const { leave } = await askWithoutReading(server);
    await logs(['work']);
    await leave();
    gate.reject(new Error('Too late'));
    await logs(ROLLED_BACK);
  });

  it.each(['before', 'after'])('when the client leaves %s stream.pipe(res)', async (when) => {
    const [gate, feed] = [deferred(), new PassThrough()];
    const { server, logs } = await serveExpress(
      async (res) => (when === 'before' && (await gate.promise), feed.pipe(res)),
    );
    const { leave } = await askWithoutReading(server);
    await logs(['work']);
    await leave();
    gate.resolve();
    await logs(ROLLED_BACK);
    expect(feed.destroyed).toBe(false);
    // A read that finds its transaction gone does not end the process.
    expect(() => feed.emit('error', new Error('The transaction has ended'))).not.toThrow();
  });
});

describe('a response that nobody ends is rolled back while its client waits', () => {
  it('after a Koa handler writes and throws', async () => {
    const { container, work, logs } = await transactions();
    const app = Object.assign(new Koa(), { silent: true }).use(scopePerContext(container));
    app.use(({ res }) => (work(), res.writeHead(200).write('half'), JSON.parse('{')));
    await askWithoutReading(await serve(app.callback()));
    await logs(ROLLED_BACK);
  });

  it('after the source of a plain pipe fails, and a late end is then no success', async () => {
    captureWarnings();
    const [feed, piped] = [new PassThrough().on('error', () => {}), deferred()];
    const { server, logs } = await serveExpress((res) => piped.resolve(feed.pipe(res)));
    const { answer } = send(server.url);
    const res = await piped.promise;
    feed.destroy(new Error('Gone'));
    await logs(ROLLED_BACK);
    res.end();
    expect((await answer).status).toBe(500);
  });
});

describe('an async Fastify handler that returns nothing, after its client has left', () => {
  async function leaveDuringHandler(addScopes) {
    const [app, gate] = [await transactions(), deferred()];
    const fast = addScopes(fastify(), app.container).get(
      '/',
      async () => void (app.work(), await gate.promise),
    );
    const { leave } = await askWithoutReading(await serve((await fast.ready()).server));
    await app.logs(['work']);
    return { ...app, leave: async () => (await leave(), await nextTurn(), gate.resolve()) };
  }

  it('is rolled back at once by the plugin', async () => {
    const { leave, logs } = await leaveDuringHandler((app, container) =>
      app.register(fastifyScopes(container)),
    );
    await leave();
    await logs(ROLLED_BACK);
  });

  it('is rolled back after 30 s by scopePerRequest, with a warning', async () => {
    const warnings = captureWarnings();
    const { leave, log } = await leaveDuringHandler((app, container) =>
      app.addHook('onRequest', scopePerRequest(container)),
    );
    const pass = fakeTime();
    await leave();
    await pass(() => log.includes('release'), 10_000);
    expect([log, warnings]).toEqual([ROLLED_BACK, [expect.stringMatching(/30 s later.*fastifyScopes/)]]);
  });
});

describe.each(HTTP1_SERVERS)('a client of %s that stops reading', (_, makeApp) => {
  async function stall(answer) {
    const app = await transactions();
    const server = await serve(await makeApp(app.container, () => (app.work(), answer)));
    const pass = fakeTime();
    const requested = once(server.server, 'request');
    const client = await askWithoutReading(server);
    await requested;
    return { ...app, ...client, pass };
  }

  it.each([
    [200, COMMITTED],
    [400, ROLLED_BACK],
  ])('a plain %i reply keeps no transaction, and can read on', async (status, expected) => {
    const { log, pass, read } = await stall({ status, body: LARGE });
    await pass(() => log.includes('release'), 100);
    expect(log).toEqual(expected);
    expect((await read()).length).toBeGreaterThan(LARGE.length);
  });

  it('a stream is cut off after 30 s, with a rollback and a warning', async () => {
    const warnings = captureWarnings();
    async function* endless() {
      for (const chunk = Buffer.alloc(2 ** 20); ;) yield chunk;
    }
    const { log, pass, read } = await stall({ body: endless() });
    await pass(() => log.includes('release'), 1000);
    expect([log, warnings]).toEqual([ROLLED_BACK, [expect.stringMatching(/read nothing .* for 30 s/)]]);
    expect(await read()).not.toMatch(/\r\n0\r\n\r\n$/);
  });
});

it('a stream that the client keeps reading may take longer than 30 s', async () => {
  const pass = fakeTime();
  async function* slowly() {
    for (let count = 0; count < 5; count++, vi.advanceTimersByTime(10_000)) yield Buffer.alloc(2 ** 20);
  }
  const { server, log } = await serveExpress((res) =>
    Readable.from(slowly(), { highWaterMark: 0 }).pipe(res),
  );
  expect((await send(server.url).answer).body).toHaveLength(5 * 2 ** 20);
  await pass(() => log.includes('release'), 0);
  expect(log).toEqual(COMMITTED);
});

it("disposes only the transaction and its dependents early, and the scope's other services at the end", async () => {
  const log = [];
  const service = (id, keys = {}) => ({
    target: () => ({ commit() {}, close: () => void log.push(id) }),
    scope: 'request',
    dispose: 'close',
    ...keys,
  });
  const container = await wire({
    user: service('user'),
    tx: service('tx', { args: ['@user'], onSuccess: 'commit' }),
    orders: service('orders', { args: ['@tx'] }),
  });
  const opened = deferred();
  const handle = (_, res) => (
    container.get('orders'),
    opened.resolve(container.currentScope),
    res.end(LARGE)
  );
  const { read } = await askWithoutReading(await serve(express().use(scopePerRequest(container), handle)));
  const scope = await opened.promise;
  await eventually(() => expect(log).toEqual(['orders', 'tx']));
  expect(await failureOf(() => scope.get('orders'))).toMatchObject({ code: 'disposed' });
  await read();
  await eventually(() => expect(log).toEqual(['orders', 'tx', 'user']));
});
