import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import * as http2 from 'node:http2';
import * as https from 'node:https';
import { buffer, text } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { HttpServer } from 'wirefile/http';
import { WebSocket, WebSocketServer } from 'ws';
import { failureOf } from '../support/errors.js';
import { deferred, tick, wire } from '../support/services.js';
import { certificate, eventually, openSocket, send, sendHttp2, serve } from './loopback.js';

// Longer than a test may take, so a test that passes did not wait for it.
const PATIENT = { grace: '1h' };
const GET = 'GET / HTTP/1.1\r\nhost: a\r\n\r\n';

const APPS = {
  'a listener': (answer) => async (_, res) => res.end(await answer()),
  'a node:http server': (answer) => createServer(async (_, res) => res.end(await answer())),
  Express: (answer) => express().get('/', async (_, res) => res.send(await answer())),
  Fastify: async (answer) => (await fastify().get('/', answer).ready()).server,
  Koa: (answer) => new Koa().use(async (ctx) => (ctx.body = await answer())).callback(),
  Hono: (answer) => getRequestListener(new Hono().get('/', async (c) => c.text(await answer())).fetch),
};

/** A handler that answers once it is let go. */
function slowHandler() {
  const [arrived, gate] = [deferred(), deferred()];
  const handler = vi.fn((_, res) => (arrived.resolve(), gate.promise.then(() => res.end('done'))));
  return { handler, arrived: arrived.promise, letGo: gate.resolve };
}

describe.each(Object.entries(APPS))('HttpServer with %s', (_, makeApp) => {
  it('answers all that busy keep-alive clients began, before the database closes', async () => {
    const db = { isOpen: true, close: () => (db.isOpen = false) };
    let [begun, answered] = [0, 0];
    const app = await makeApp(async () => (begun++, await tick(), `open: ${db.isOpen}`));
    const container = await wire(
      {
        db: { target: () => db, dispose: 'close' },
        app: { provided: true },
        server: {
          target: 'wirefile/http#HttpServer',
          args: ['@app', { host: '127.0.0.1', ...PATIENT }],
          dependsOn: ['db'],
          start: 'listen',
          stop: 'close',
        },
      },
      { values: { app } },
    );
    onTestFinished(() => container.dispose());
    await container.start();
    const { url } = container.get('server');
    const agent = new Agent({ keepAlive: true });
    const client = async () => {
      for (let left = 1000; left > 0; left--) {
        const { body, error } = await send(url, { agent }).answer;
        if (error) return 'refused';
        expect(body).toBe('open: true');
        answered++;
      }
    };
    const clients = Promise.all([client(), client(), client(), client()]);
    await eventually(() => expect(answered).toBeGreaterThan(12));
    await container.dispose();
    expect(await clients).toEqual(Array(4).fill('refused'));
    expect([answered, db.isOpen]).toEqual([begun, false]);
  });
});

describe('HttpServer.close', () => {
  it('ends idle and never-used connections at once', async () => {
    const server = await serve((_, res) => res.end('ok'), PATIENT);
    const [unused, idle] = [await openSocket(server), await openSocket(server)];
    idle.socket.write(GET);
    await once(idle.socket, 'data');
    await server.close();
    expect([await unused.received, await idle.received]).toEqual(['', expect.stringMatching(/ok$/)]);
  });

  it('ends a connection whose body came after its answer', async () => {
    const server = await serve((_, res) => res.end('ok'), PATIENT);
    server.server.keepAliveTimeout = 0;
    const { socket, received } = await openSocket(server);
    socket.write('POST / HTTP/1.1\r\nhost: a\r\ncontent-length: 4\r\n\r\n');
    await once(socket, 'data');
    const closing = server.close();
    socket.write('late');
    await closing;
    expect(await received).toMatch(/ok$/);
  });

  it('answers pipelined requests, says that the last is the last, and serves none after it', async () => {
    const { handler, letGo } = slowHandler();
    const server = await serve(handler, PATIENT);
    const { socket, peer, received } = await openSocket(server);
    socket.write(GET + GET);
    await eventually(() => expect(handler).toHaveBeenCalledTimes(2));
    const closing = server.close();
    socket.write(GET);
    await eventually(() => expect(peer.bytesRead).toBe(GET.length * 3));
    letGo();
    await closing;
    expect((await received).match(/Connection: \S+|done/g).join()).toBe(
      'Connection: keep-alive,done,Connection: close,done',
    );
    expect(handler).toHaveBeenCalledTimes(2);
  });

  it('answers a request whose headers had begun to arrive', async () => {
    const server = await serve((_, res) => res.end('ok'), PATIENT);
    const { socket, peer, received } = await openSocket(server);
    socket.write(GET.slice(0, 9));
    await eventually(() => expect(peer.bytesRead).toBe(9));
    const closing = server.close();
    socket.write(GET.slice(9));
    await closing;
    expect(await received).toMatch(/Connection: close[^]*ok$/);
  });

  it('lets a streamed body end, and then closes its kept-alive connection', async () => {
    const { handler, letGo } = slowHandler();
    const server = await serve((req, res) => (res.write('first '), handler(req, res)), PATIENT);
    server.server.keepAliveTimeout = 0;
    const { response, answer } = send(server.url, { agent: new Agent({ keepAlive: true }) });
    await response;
    const closing = server.close();
    letGo();
    await closing;
    expect((await answer).body).toBe('first done');
  });

  it('sends all of a large response that a slow client has yet to read', async () => {
    const body = Buffer.alloc(32 * 2 ** 20);
    const server = await serve((_, res) => res.end(body), PATIENT);
    const [response] = await once(get(server.url, { agent: false }), 'response');
    const closing = server.close();
    expect((await buffer(response)).length).toBe(body.length);
    await closing;
  });

  it('destroys a request that never ends and a websocket, after the grace', async () => {
    const { handler, arrived } = slowHandler();
    const server = await serve(handler, { grace: '5m' });
    new WebSocketServer({ server: server.server }).on('connection', (ws) =>
      ws.on('message', () => ws.send('hi')),
    );
    const websocket = new WebSocket(server.url);
    const { answer } = send(server.url);
    await Promise.all([arrived, once(websocket, 'open')]);

    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const closing = server.close();
    vi.advanceTimersByTime(299_999);
    websocket.send('still there?');
    expect(String(await once(websocket, 'message'))).toMatch(/^hi/);
    vi.advanceTimersByTime(1);

    await Promise.all([closing, once(websocket, 'close')]);
    expect((await answer).error.code).toBe('ECONNRESET');
  });

  it('drains HTTPS, with connections before and after the handshake that never send', async () => {
    const { handler, arrived, letGo } = slowHandler();
    const tls = certificate();
    const server = await serve(https.createServer(tls, handler), PATIENT);
    const silent = await openSocket(server);
    const secure = connectTls(server.server.address().port, '127.0.0.1', { ca: tls.cert }).on(
      'error',
      () => {},
    );
    await once(server.server, 'secureConnection');
    const req = https.get(server.url, { ca: tls.cert, agent: new https.Agent({ keepAlive: true }) });
    await arrived;
    const closing = server.close();
    await Promise.all([silent.received, new Promise((resolve) => secure.resume().on('close', resolve))]);
    letGo();
    expect(await text((await once(req, 'response'))[0])).toBe('done');
    await closing;
  });

  it.each(['createServer', 'createSecureServer'])('drains the sessions of http2.%s', async (create) => {
    const { handler, arrived, letGo } = slowHandler();
    const tls = certificate();
    const server = await serve(http2[create]({ ...tls, allowHTTP1: true }, handler), PATIENT);
    const silent = await openSocket(server);
    const idle = http2.connect(server.url, { ca: tls.cert });
    await once(idle, 'remoteSettings');
    const { session, answer } = sendHttp2(server.url, { ca: tls.cert });
    await arrived;
    const closing = server.close();
    await Promise.all([silent.received, once(idle, 'close'), once(session, 'goaway')]);
    letGo();
    expect((await answer).body).toBe('done');
    await closing;
  });

  it('destroys an HTTP/2 stream that never ends, after the grace', async () => {
    const { handler, arrived } = slowHandler();
    const server = await serve(http2.createServer(handler), { grace: 10 });
    const { session } = sendHttp2(server.url);
    await arrived;
    await Promise.all([server.close(), new Promise((resolve) => session.on('close', resolve))]);
    expect(session.destroyed).toBe(true);
  });

  it('is harmless before, during and after listen, and twice', async () => {
    const create = () => new HttpServer(() => {}, { host: '127.0.0.1' });
    const [never, early] = [create(), create()];
    await Promise.all([never.close(), never.close(), early.listen(), early.close()]);
    expect(early.server.listening).toBe(false);
    expect((await send(early.url).answer).error.code).toBe('ECONNREFUSED');
    expect((await failureOf(never.listen())).code).toBe('disposed');
  });
});

describe('HttpServer', () => {
  it('rejects when its port is taken, and can try again', async () => {
    const first = await serve(() => {});
    const second = new HttpServer(() => {}, { host: '127.0.0.1', port: first.server.address().port });
    onTestFinished(() => second.close());
    expect((await failureOf(second.listen())).code).toBe('EADDRINUSE');
    expect(() => second.url).toThrow(/until it listens/);
    await first.close();
    await second.listen();
    expect(second.url).toBe(first.url);
  });

  it.each([
    ['::1', 'http://[::1]:80'],
    ['::', 'http://localhost:80'],
    ['0.0.0.0', 'http://localhost:80'],
  ])('has a url that a client can use when its address is %s', (address, url) => {
    const server = Object.assign(createServer(), { address: () => ({ address, port: 80 }) });
    expect(new HttpServer(server).url).toBe(url);
  });

  it('says what to pass in place of a framework, and checks its options', () => {
    expect(() => new HttpServer(new Koa())).toThrow(/app\.callback\(\)/);
    expect(() => new HttpServer(new Hono())).toThrow(/getRequestListener/);
    expect(() => new HttpServer(fastify())).toThrow(/app\.server/);
    expect(() => new HttpServer('app')).toThrow(/'@id'/);
    expect(() => new HttpServer(() => {}, { prot: 80 })).toThrow(/Did you mean "port"/);
    expect(() => new HttpServer(() => {}, { port: 70_000, host: '', grace: 'soon' })).toThrow(/3 errors/);
  });
});
