import express from 'express';
import { Hono } from 'hono';
import { stream, streamSSE } from 'hono/streaming';
import { getRequestListener } from '@hono/node-server';
import Koa from 'koa';
import { describe, expect, it } from 'vitest';
import { scopePerContext, scopePerRequest } from 'wirefile/http';
import { captureWarnings } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { deferred, tick, wire } from '../support/services.js';
import { eventually, send, serve } from './loopback.js';
import { transactions } from './transactions.js';

const ROLLED_BACK = ['work', 'rollback', 'release'];
const koa = (...middleware) =>
  middleware.reduce((app, each) => app.use(each), Object.assign(new Koa(), { silent: true })).callback();

/** A web stream that calls `read` for each of its chunks, only when it is asked for one. */
function pulled(read, count = 3) {
  const pull = async (controller) => {
    await tick();
    if (count-- > 0) controller.enqueue(Buffer.from(read()));
    else controller.close();
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

describe.each([
  ['Koa', (middleware, body) => koa(middleware, (context) => void (context.body = body()))],
  [
    'Hono',
    (middleware, body) =>
      getRequestListener(new Hono().use(middleware).get('/', (c) => c.body(body())).fetch),
  ],
])('scopePerContext in %s', (_, makeApp) => {
  it('gives overlapping requests their own values, in a web stream too', async () => {
    const container = await wire({ id: { provided: true, scope: 'request' } });
    const middleware = scopePerContext(container, (context) => ({ id: context.req.url.at(-1) }));
    const { url } = await serve(makeApp(middleware, () => pulled(() => container.get('id'))));
    const answers = await Promise.all([...'abc'].map((id) => send(`${url}/?${id}`).answer));
    expect(answers.map(({ body }) => body)).toEqual(['aaa', 'bbb', 'ccc']);
  });

  it('closes the scope of a HEAD, whose streamed body nobody reads', async () => {
    const { container, work, log } = await transactions();
    const { url } = await serve(makeApp(scopePerContext(container), () => (work(), pulled(() => 'a'))));
    expect((await send(url, { method: 'HEAD' }).answer).status).toBe(200);
    await eventually(() => expect(log).toEqual(['work', 'commit', 'release']));
  });
});

describe('scopePerContext in Koa', () => {
  it.each([
    ['earlier middleware throws afterwards', 500, (_, next) => next().then(() => JSON.parse('{')), 'made'],
    ['the body cannot be sent', 500, (_, next) => next(), { count: 1n }],
    [
      'earlier middleware turns an error into a redirect',
      302,
      (c, next) => next().catch(() => c.redirect('/')),
    ],
  ])('rolls back when %s', async (_, status, earlier, body) => {
    const { container, work, log } = await transactions();
    const handle = (context) => (work(), (context.body = body ?? context.throw(401)));
    const { url } = await serve(koa(earlier, scopePerContext(container), handle));
    expect((await send(url).answer).status).toBe(status);
    await eventually(() => expect(log).toEqual(ROLLED_BACK));
  });

  it('keeps the scope for a handler that answers by itself and goes on', async () => {
    const { container } = await transactions();
    const later = deferred();
    const handle = async (context) => {
      const before = container.get('plain');
      context.respond = false;
      await new Promise((resolve) => context.res.writeHead(200).end().on('close', resolve));
      await tick();
      later.resolve(container.get('plain') === before);
    };
    send((await serve(koa(scopePerContext(container), handle))).url);
    expect(await later.promise).toBe(true);
  });
});

describe('scopePerContext in Hono', () => {
  async function ask(handle, options = {}) {
    const { container, work, log } = await transactions(options);
    const app = new Hono().use(scopePerContext(container)).get('/', (context) => (work(), handle(context)));
    app.onError((error, context) => context.text(error.message, 200));
    return { response: await app.request('/'), log };
  }

  it('rolls back an error that onError answers with 200', async () => {
    const { response, log } = await ask(() => Promise.reject(new Error('Handled')));
    expect([response.status, await response.text(), log]).toEqual([200, 'Handled', ROLLED_BACK]);
  });

  it('gives a failed commit to onError, where a stream ends within a turn', async () => {
    const commit = () => Promise.reject(new Error('Conflict'));
    const { response } = await ask((context) => stream(context, (out) => out.write('made')), { commit });
    expect(await response.text()).toMatch(/"tx".*Conflict/);
  });

  it('rolls back when the handler returns no response', async () => {
    const { response, log } = await ask(() => {});
    expect([response.status, log]).toEqual([500, ROLLED_BACK]);
  });

  it.each([
    ['text', (context) => context.text('é')],
    ['JSON', (context) => context.json({ id: 1 }, 201)],
    ['a redirect', (context) => context.redirect('/there')],
    [
      'a response with its own headers',
      () =>
        new Response('a', {
          headers: [
            ['set-cookie', 'a=1'],
            ['set-cookie', 'b=2'],
          ],
        }),
    ],
  ])('leaves %s as it would be without a scope', async (_, handle) => {
    const { container } = await transactions();
    const answerOf = async (app) => {
      const { url } = await serve(getRequestListener(app.get('/', handle).fetch));
      const { headers, ...rest } = await send(url).answer;
      return {
        ...rest,
        ...headers,
        date: undefined,
        'content-type': headers['content-type']?.replace(' ', ''),
      };
    };
    expect(await answerOf(new Hono().use(scopePerContext(container)))).toEqual(await answerOf(new Hono()));
  });

  it('serves an event stream that ends within a turn', async () => {
    const { container } = await transactions();
    const app = new Hono().use(scopePerContext(container));
    app.get('/', (context) => streamSSE(context, (out) => out.writeSSE({ data: 'one' })));
    expect((await send((await serve(getRequestListener(app.fetch))).url).answer).body).toBe('data: one\n\n');
  });

  it('does not read ahead for ever in a stream that never waits, and rolls back when it is cancelled', async () => {
    const endless = new ReadableStream({ pull: (controller) => controller.enqueue(Buffer.from('a')) });
    const { response, log } = await ask((context) => context.body(endless));
    await response.body.cancel();
    expect(log).toEqual(ROLLED_BACK);
  });

  it("rolls back when the stream helper's error handler sets context.error", async () => {
    captureWarnings();
    const write = async (out) => (await out.write('half'), await tick(), await tick(), JSON.parse('{'));
    const { response, log } = await ask((context) =>
      stream(context, write, (error) => (context.error = error)),
    );
    expect((await failureOf(response.text())).message).toMatch(/failed after its headers/);
    expect(log).toEqual(ROLLED_BACK);
  });
});

describe('the wrong middleware', () => {
  it('is an error that names the right one', async () => {
    const container = await wire({});
    const hono = new Hono().use(scopePerRequest(container)).onError((error, c) => c.text(error.message));
    const caught = (context, next) => next().catch(({ message }) => (context.body = message));
    const bodyFrom = async (app) => (await send((await serve(app)).url).answer).body;

    expect(await (await hono.request('/')).text()).toMatch(/use scopePerContext/);
    expect(await bodyFrom(koa(caught, scopePerRequest(container)))).toMatch(/use scopePerContext/);
    expect(await bodyFrom(express().set('env', 'test').use(scopePerContext(container)))).toMatch(
      /use scopePerRequest/,
    );
    expect(() => scopePerContext(container, {})).toThrow(/\(context\) =>/);
  });
});
