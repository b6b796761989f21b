import { once } from 'node:events';
import { createServer as createHttp2Server } from 'node:http2';
import { PassThrough } from 'node:stream';
import express from 'express';
import fastify from 'fastify';
import { describe, expect, it, vi } from 'vitest';
import { scopePerRequest } from 'wirefile/http';
import { captureWarnings } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { deferred } from '../support/services.js';
import { eventually, send, sendHttp2, serve } from './loopback.js';
import { refuse, transactions } from './transactions.js';

/** Serves `handle(res, app)` in a scope. What it throws is in `thrown`. */
async function serveRaw(handle, { waitForHandler, create = (listener) => listener, ...options } = {}) {
  const app = await transactions(options);
  const hook = scopePerRequest(app.container, undefined, { waitForHandler });
  const thrown = [];
  const listener = (req, res) =>
    hook(req, res, async () => handle(res, app)).catch((error) => thrown.push(error));
  const { url, server } = await serve(create(listener));
  return { ...app, url, server, thrown };
}

describe('a response that waits for a commit', () => {
  it.each([
    ['an object', [{ 'set-cookie': ['a=1', 'b=2'] }]],
    ['a flat list', ['Made', ['set-cookie', 'a=1', 'Set-Cookie', 'b=2']]],
    ['pairs', [['a=1', 'b=2'].map((cookie) => ['set-cookie', cookie])]],
  ])('keeps headers that were given as %s', async (_, args) => {
    const { url } = await serveRaw((res, { work }) => (work(), res.writeHead(201, ...args).end('made')));
    expect(await send(url).answer).toMatchObject({
      status: 201,
      headers: { 'set-cookie': ['a=1', 'b=2'] },
      body: 'made',
    });
  });

  it('looks sent to the app, which cannot change it', async () => {
    const ended = vi.fn();
    const { url, thrown } = await serveRaw((res, { work }) => {
      work();
      res.end('made', ended).end().statusCode = 404;
      thrown.push(res.headersSent, res.writableEnded);
      failureOf(() => res.setHeader('content-length', 1)).then(({ code }) => thrown.push(code));
    });
    expect(await send(url).answer).toMatchObject({ status: 200, body: 'made' });
    expect(thrown).toEqual([true, true, 'ERR_HTTP_HEADERS_SENT']);
    await eventually(() => expect(ended).toHaveBeenCalledOnce());
  });

  it.each([
    ['a bad header', (res) => res.writeHead(200, { location: 'a\nb' }).end()],
    ['a bad body', (res) => res.end(42)],
  ])('throws at once for %s, and commits nothing', async (_, answer) => {
    const { url, logs } = await serveRaw(async (res, { work }) => {
      work();
      await failureOf(() => answer(res));
      res.writeHead(500).end();
    });
    expect((await send(url).answer).status).toBe(500);
    await logs(['work', 'rollback', 'release']);
  });

  it.each([
    [
      'a body of known length',
      (res) => res.writeHead(200, { 'Content-Length': 2 }).write('é', () => res.end()),
    ],
    [
      'headers that are all there is',
      (res) => (res.writeHead(204).flushHeaders(), setImmediate(() => res.end())),
    ],
    [
      'a redirect whose body comes in parts',
      (res) => res.writeHead(303, { location: '/1' }).write('See', () => res.end(' other')),
    ],
  ])('holds back %s, so a failed commit is a 500', async (_, answer) => {
    const warnings = captureWarnings();
    const { url } = await serveRaw((res, { work }) => (work(), answer(res)), { commit: refuse });
    expect((await send(url).answer).status).toBe(500);
    expect(warnings).toEqual([expect.stringMatching(/"tx".*Conflict/)]);
  });

  it('holds back the last bytes when the service is built after the headers', async () => {
    captureWarnings();
    const answer = (res, { work }) => {
      res.writeHead(200, { 'content-length': 4 }).write('ma');
      work();
      res.write('de', () => setImmediate(() => res.end()));
    };
    const { url } = await serveRaw(answer, { commit: refuse });
    expect(await send(url).answer).toHaveProperty('error');
  });

  it('sends flushed headers at once, as an event stream needs', async () => {
    const { url, log } = await serveRaw((res, { work }) => (work(), res.flushHeaders()), {
      waitForHandler: 0,
    });
    expect([(await send(url).response).statusCode, log]).toEqual([200, ['work']]);
  });

  it('is a 500 when the handler throws just after ending it', async () => {
    captureWarnings();
    const { url, logs, thrown } = await serveRaw(
      (res, { work }) => (work(), res.end('made'), JSON.parse('{')),
    );
    expect((await send(url).answer).status).toBe(500);
    await logs(['work', 'rollback', 'release']);
    expect(thrown).toEqual([expect.any(SyntaxError)]);
  });

  it.each([
    ['is a 500', (res) => res.writeHead(201), { status: 500 }],
    ['is broken off', (res) => res.write('half'), { error: expect.any(Error) }],
  ])(
    '%s when the handler throws after choosing a status, and the app then ends it',
    async (_, begin, got) => {
      captureWarnings();
      const { container, work, log } = await transactions();
      const hook = scopePerRequest(container);
      const { url } = await serve((req, res) =>
        hook(req, res, () => (work(), begin(res), refuse())).catch(() => res.end()),
      );
      expect(await send(url).answer).toMatchObject(got);
      await eventually(() => expect(log).toEqual(['work', 'rollback', 'release']));
    },
  );

  it('works under middleware that wraps the response, before or after it', async () => {
    const { container, work, log } = await transactions();
    const stamp = (name) => (_, res, next) => {
      const { writeHead } = res;
      res.writeHead = (...args) => writeHead.apply(res.setHeader(name, log.join()), args);
      next();
    };
    const app = express().use(stamp('before'), scopePerRequest(container), stamp('after'));
    const { url } = await serve(app.get('/', (_, res) => (work(), res.json(1))));
    expect((await send(url).answer).headers).toMatchObject({ before: 'work,commit', after: 'work,commit' });
  });

  it("works with Fastify's inject", async () => {
    captureWarnings();
    const { container, work } = await transactions({ commit: vi.fn().mockImplementationOnce(refuse) });
    const app = fastify().addHook('onRequest', scopePerRequest(container));
    app.get('/', async () => (work(), 'made'));
    expect(await app.inject('/')).toMatchObject({ statusCode: 500, body: 'Internal Server Error' });
    expect(await app.inject('/')).toMatchObject({ statusCode: 200, body: 'made' });
  });
});

describe('when the client leaves', () => {
  async function leaveDuring({ url, server }, client = send, options = {}) {
    const { leave } = client(url, options);
    const [req] = await once(server, 'request');
    await new Promise((resolve) => ((req.stream ?? req.socket).on('close', resolve), leave()));
  }

  it('waitForHandler limits the wait for a handler that never ends', async () => {
    const app = await serveRaw((_, { work }) => work(), { waitForHandler: '10ms' });
    await leaveDuring(app);
    await app.logs(['work', 'rollback', 'release']);
  });

  it('waitForHandler keeps a scope with no outcome hook open', async () => {
    const [gate, result] = [deferred(), deferred()];
    const handle = async (res, { container }) => {
      const before = container.get('plain');
      await gate.promise;
      result.resolve(container.get('plain') === before);
      res.end();
    };
    const app = await serveRaw(handle, { waitForHandler: '1h', stopTimeout: '1h' });
    await leaveDuring(app);
    gate.resolve();
    expect(await result.promise).toBe(true);
    await app.container.dispose();
  });

  it('the scope of an HTTP/2 HEAD that is never ended closes', async () => {
    const app = await serveRaw((_, { work }) => work(), { create: createHttp2Server, waitForHandler: 0 });
    await leaveDuring(app, sendHttp2, { method: 'HEAD' });
    await app.logs(['work', 'rollback', 'release']);
  });

  it('a stream that feeds many responses keeps nothing of this one', async () => {
    const feed = new PassThrough();
    const app = await serveRaw((res, { work }) => (work(), feed.pipe(res)), { waitForHandler: 0 });
    await leaveDuring(app);
    await app.logs(['work', 'rollback', 'release']);
    expect([feed.listenerCount('close'), feed._read]).toEqual([0, PassThrough.prototype._read]);
  });

  it('a waitForHandler that is no duration is refused', async () => {
    const { container } = await transactions();
    expect(() => scopePerRequest(container, undefined, { waitForHandler: 'long' })).toThrow(/a duration/);
  });
});
