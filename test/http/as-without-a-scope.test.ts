// The bare framework is the oracle: apart from the wait for the commit, a client sees what it would see without us.
import { once } from 'node:events';
import { openSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import compression from 'compression';
import cookieSession from 'cookie-session';
import express from 'express';
import expressSession from 'express-session';
import fastify from 'fastify';
import { Hono } from 'hono';
import { describe, expect, it } from 'vitest';
import { failScopeOnError, fastifyScopes, scopePerContext, scopePerRequest } from 'wirefile/http';
import { captureWarnings } from '../support/config.js';
import { deferred } from '../support/services.js';
import { send, sendHttp2, serve } from './loopback.js';
import { COMMITTED, refuse, ROLLED_BACK, transactions } from './transactions.js';

const FILE = import.meta.filename;
const fail = () => JSON.parse('{');

// Each makes an app that runs `work` and then `handle`. With no container, the app has no scopes.
const onNode = (create) => (handle) => (container, work) => {
  const inScope = container ? scopePerRequest(container) : (_req, _res, next) => next();
  return create((req, res) => inScope(req, res, () => (work(), handle(res, req))));
};
const http1 = onNode(createServer);
const http2 = onNode(createHttp2Server);
const onExpress =
  (handle, { before = [], after = [], failsScope = false } = {}) =>
  (container, work) => {
    const app = express().set('env', 'test');
    for (const each of [...before, ...(container ? [scopePerRequest(container)] : []), ...after])
      app.use(each);
    app.get('/', (req, res) => (work(), handle(res, req)));
    return container && failsScope ? app.use(failScopeOnError(container)) : app;
  };
const onFastify = (handle) => async (container, work) => {
  const app = fastify();
  if (container) app.register(fastifyScopes(container));
  return (await app.get('/', (_, reply) => (work(), handle(reply))).ready()).server;
};
const onHonoRaw = (handle) => (container, work) => {
  const app = container ? new Hono().use(scopePerContext(container)) : new Hono();
  app.get('/', (context) => (work(), handle(context.env.outgoing), RESPONSE_ALREADY_SENT));
  return getRequestListener(app.fetch);
};

async function ask(app) {
  const server = await serve(app);
  const client = ('updateSettings' in server.server ? sendHttp2 : send)(server.url);
  const { headers, error, ...rest } = await client.answer;
  const trailers = error ? undefined : (await client.response).trailers;
  const fields = Object.entries(headers ?? {}).filter(([name]) => name !== 'date');
  return { ...rest, isBroken: error !== undefined, headers: Object.fromEntries(fields), trailers };
}

const SUCCESSES = [
  [
    'trailers after writeHead',
    http1((res) => (res.writeHead(200).addTrailers({ sum: '1' }), res.end('made'))),
  ],
  ['a body after writeHead', http1((res) => res.writeHead(201, 'Made', { a: '1' }).end('made'))],
  ['a response that is destroyed after its end', http1((res) => res.end('made').destroy())],
  ['a socket that is closed after the end', http1((res, req) => (res.end('made'), req.socket.destroySoon()))],
  ['Express, which sends and then throws', onExpress((res) => (res.status(201).json(1), fail()))],
  ['the same, after an await', onExpress(async (res) => (res.json(1), await sleep(5), fail()))],
  ['the same, with failScopeOnError', onExpress((res) => (res.json(1), fail()), { failsScope: true })],
  ['Fastify with a trailer', onFastify((reply) => reply.trailer('sum', async () => '1').send('made'))],
  ['respondWithFile', http2((res) => res.stream.respondWithFile(FILE, { 'content-type': 'text/plain' }))],
  ['respondWithFD', http2((res) => res.stream.respondWithFD(openSync(FILE), { ':status': 201 }))],
  ["an HTTP/2 stream's own respond", http2(({ stream }) => (stream.respond({ a: '1' }), stream.end('made')))],
  ['the same, with no body', http2(({ stream }) => stream.respond({ ':status': 204 }, { endStream: true }))],
  ["Hono's RESPONSE_ALREADY_SENT", onHonoRaw((res) => res.writeHead(201).end('made'))],
  ['the same, sent later', onHonoRaw((res) => setTimeout(() => res.writeHead(201).end('made'), 5))],
];

const FAILURES = [
  ["Hono's RESPONSE_ALREADY_SENT with a 409", onHonoRaw((res) => res.writeHead(409).end('taken'))],
  [
    'Express, which writes and then throws',
    onExpress(async (res) => (res.write('half'), await sleep(5), fail())),
  ],
  [
    'respondWithFile of a missing file',
    http2(({ stream }) => {
      const onError = () => (stream.respond({ ':status': 404 }), stream.end('no file'));
      stream.respondWithFile(`${FILE}.missing`, {}, { onError });
    }),
  ],
  [
    'Fastify, whose stream fails at once',
    onFastify((reply) =>
      reply.send(
        new Readable({
          read() {
            this.destroy(new Error('Gone'));
          },
        }),
      ),
    ),
  ],
];

describe('a client sees what it would see without a scope', () => {
  it.each([...SUCCESSES.map((row) => [...row, COMMITTED]), ...FAILURES.map((row) => [...row, ROLLED_BACK])])(
    'for %s',
    async (_, makeApp, expected) => {
      const { container, work, logs } = await transactions({ commit: () => sleep(20) });
      expect(await ask(await makeApp(container, work))).toEqual(
        await ask(await makeApp(undefined, () => {})),
      );
      await logs(expected);
    },
  );

  it.each(SUCCESSES)('but a 500 when the commit fails, for %s', async (_, makeApp) => {
    captureWarnings();
    const { container, work, logs } = await transactions({ commit: refuse });
    const { status, isBroken } = await ask(await makeApp(container, work));
    // Where Fastify streams its body, as it does with trailers, the status has gone out.
    expect(isBroken ? 500 : status).toBe(500);
    await logs(COMMITTED);
  });
});

describe('a response that waits for its commit', () => {
  it.each([
    ['HTTP/1', http1],
    ['HTTP/2', http2],
  ])('has the flags that Node gives it over %s', async (_, on) => {
    const { container, work } = await transactions();
    const seen = [];
    const makeApp = on(
      (res) => (res.end('made'), seen.push([res.finished, res.writableEnded, res.headersSent])),
    );
    await ask(makeApp(container, work));
    await ask(makeApp(undefined, () => {}));
    expect(seen[0]).toEqual(seen[1]);
  });

  it("is not taken for idle by Node's own close()", async () => {
    const commit = deferred();
    const { container, work, logs } = await transactions({ commit: () => commit.promise });
    const server = http1((res) => res.end('made'))(container, work).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { answer } = send(`http://127.0.0.1:${server.address().port}`);
    await logs(['work', 'commit']);
    server.close();
    commit.resolve();
    expect(await answer).toMatchObject({ status: 200, body: 'made' });
  });

  it("is cut off when an HttpServer's grace has run out", async () => {
    const commit = deferred();
    const { container, work, logs } = await transactions({ commit: () => commit.promise });
    const server = await serve(http1((res) => res.end('made'))(container, work));
    const { answer } = send(server.url);
    await logs(['work', 'commit']);
    await server.close();
    expect(await answer).toHaveProperty('error');
    commit.resolve();
  });

  it('is still sent if the handler throws once the commit has begun', async () => {
    const [commit, thrown] = [deferred(), deferred()];
    const { container, work, logs } = await transactions({ commit: () => commit.promise });
    const inScope = scopePerRequest(container);
    const handle = async (res) => (work(), res.end('made'), await logs(['work', 'commit']), fail());
    const { url } = await serve((req, res) => inScope(req, res, () => handle(res)).catch(thrown.resolve));
    const { answer } = send(url);
    await thrown.promise;
    commit.resolve();
    expect(await answer).toMatchObject({ status: 200, body: 'made' });
  });
});

describe.each(['before', 'after'])('middleware that is added %s the scope', (place) => {
  const SESSIONS = [
    ['cookie-session', () => cookieSession({ keys: ['key'] })],
    [
      'express-session',
      (store) => expressSession({ store, secret: 'key', resave: false, saveUninitialized: false }),
    ],
  ];
  const signUp = (res, req) => ((req.session.user = 'ada'), res.status(201).json({ id: 1 }));

  it.each(SESSIONS)('%s logs a user in only if the sign-up is committed', async (_, sessions) => {
    captureWarnings();
    const answerTo = async (commit) => {
      const { container, work } = await transactions({ commit });
      return ask(onExpress(signUp, { [place]: [sessions()] })(container, work));
    };
    expect(await answerTo(() => {})).toMatchObject({
      status: 201,
      headers: { 'set-cookie': expect.any(Array) },
    });
    const failed = await answerTo(refuse);
    expect([failed.status, failed.headers['set-cookie']]).toEqual([500, undefined]);
  });

  it('compression still lets a failed commit be a 500', async () => {
    captureWarnings();
    const answerTo = async (commit) => {
      const { container, work } = await transactions({ commit });
      const app = onExpress((res) => res.send('a'.repeat(5000)), { [place]: [compression()] })(
        container,
        work,
      );
      const response = await fetch((await serve(app)).url);
      return [response.status, response.headers.get('content-encoding'), await response.text()];
    };
    expect(await answerTo(() => {})).toEqual([200, 'gzip', 'a'.repeat(5000)]);
    expect(await answerTo(refuse)).toEqual([500, null, 'Internal Server Error']);
  });
});

it('express-session, added before the scope, saves no session for a failed commit', async () => {
  captureWarnings();
  const store = new expressSession.MemoryStore();
  const sessions = expressSession({ store, secret: 'key', resave: false, saveUninitialized: false });
  const { container, work } = await transactions({ commit: refuse });
  await ask(
    onExpress((res, req) => ((req.session.user = 'ada'), res.json(1)), { before: [sessions] })(
      container,
      work,
    ),
  );
  expect(Object.keys(store.sessions)).toEqual([]);
});
