import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import fastify from 'fastify';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { scopePerRequest } from 'wirefile/http';
import { failureOf } from '../support/errors.js';

const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });
const valuesOf = (req) => ({ id: req.headers['x-id'] });

/** A container whose request service `session` has the request's id. */
async function sessions({ close = () => {} } = {}) {
  const [opened, closed] = [[], []];
  const open = (id) => (opened.push(id), { id, close: () => (closed.push(id), close()) });
  const container = await createContainer({
    services: {
      id: { provided: true, scope: 'request' },
      session: { target: open, scope: 'request', args: ['@id'], dispose: 'close' },
    },
  });
  onTestFinished(() => container.dispose());
  return { container, opened, closed, currentId: () => container.get('session').id };
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return server.address().port;
}

// Each serves `handle(readBody)`, and reads bodies as that framework's users do.
const FRAMEWORKS = {
  'node:http': (hook, handle) =>
    createServer((req, res) =>
      hook(req, res, (error) => {
        const fail = ({ message }) => res.writeHead(500).end(message);
        if (error) return fail(error);
        let body = '';
        req.on('data', (chunk) => (body += chunk));
        req.on('end', () => handle(body).then((answer) => res.end(answer), fail));
      }),
    ),
  Express: (hook, handle) => {
    const app = express().set('env', 'test').use(hook, express.text());
    return createServer(app.all('/', async (req, res) => res.send(await handle(req.body ?? ''))));
  },
  Fastify: async (hook, handle) => {
    const app = fastify().addHook('onRequest', hook);
    await app.all('/', (request) => handle(request.body ?? '')).ready();
    return app.server;
  },
};

function begin(port, id, options = {}) {
  const headers = { 'x-id': id, 'content-type': 'text/plain' };
  return request({ host: '127.0.0.1', port, method: 'POST', agent: false, headers, ...options });
}

async function finish(req, body = '.') {
  const [response] = await once(req.end(body), 'response');
  return { status: response.statusCode, body: await text(response) };
}

describe.each(Object.entries(FRAMEWORKS))('scopePerRequest on %s', (_, makeServer) => {
  const serve = async (container, handle, values = valuesOf) =>
    listen(await makeServer(scopePerRequest(container, values), handle));

  it('keeps overlapping requests apart, and closes each scope once', async () => {
    const { container, opened, closed, currentId } = await sessions();
    const ids = Array.from({ length: 50 }, (_, n) => `r${n}`);
    const port = await serve(container, async () => {
      const before = currentId();
      await eventually(() => expect(opened).toHaveLength(ids.length));
      return `${before} ${currentId()}`;
    });
    const answers = await Promise.all(ids.map((id) => finish(begin(port, id))));
    expect(answers.map(({ body }) => body)).toEqual(ids.map((id) => `${id} ${id}`));
    await eventually(() => expect(closed.toSorted()).toEqual(ids.toSorted()));
  });

  it('keeps the scope across a body that comes late and in pieces', async () => {
    const { container, currentId } = await sessions();
    const values = vi.fn(valuesOf);
    const port = await serve(container, async (body) => `${currentId()} ${body.length}`, values);
    const req = begin(port, 'slow');
    req.flushHeaders();
    await eventually(() => expect(values).toHaveBeenCalled());
    req.write('a'.repeat(80_000));
    await sleep(10);
    expect((await finish(req, 'b')).body).toBe('slow 80001');
  });

  it('gives each request on a kept-alive connection its own scope, and leaves no listener', async () => {
    const { container, closed, currentId } = await sessions();
    const [sockets, listeners] = [new Set(), new Set()];
    const port = await serve(
      container,
      async () => currentId(),
      (req) => {
        sockets.add(req.socket);
        listeners.add(req.socket.listenerCount('close'));
        return valuesOf(req);
      },
    );
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    onTestFinished(() => agent.destroy());
    for (const id of 'abcde') expect((await finish(begin(port, id, { agent }))).body).toBe(id);
    await eventually(() => expect(closed.join('')).toBe('abcde'));
    expect([sockets.size, listeners.size]).toEqual([1, 1]);
  });

  it('closes the scope when the client goes away during the handler', async () => {
    const { container, opened, closed, currentId } = await sessions();
    let late;
    const port = await serve(container, async () => {
      currentId();
      await eventually(() => expect(closed).toEqual(['gone']));
      late = await failureOf(currentId);
      return 'too late';
    });
    const req = begin(port, 'gone')
      .on('error', () => {})
      .end('.');
    await eventually(() => expect(opened).toEqual(['gone']));
    req.destroy();
    await eventually(() => expect(late).toMatchObject({ code: 'disposed' }));
  });

  it.each([
    [
      'in the middle of its body',
      1,
      'POST / HTTP/1.1\r\nhost: a\r\ncontent-type: text/plain\r\ncontent-length: 9\r\n\r\nhalf',
    ],
    ['with pipelined requests waiting', 15, 'GET / HTTP/1.1\r\nhost: a\r\n\r\n'],
  ])('closes every scope when the client goes away %s', async (_, count, message) => {
    const { container, opened, closed, currentId } = await sessions();
    const warnings = vi.spyOn(process, 'emitWarning');
    onTestFinished(() => warnings.mockRestore());
    const hook = scopePerRequest(container, () => ({ id: opened.length }));
    const eagerHook = (req, res, next) => hook(req, res, () => (currentId(), next()));
    const socket = connect(
      await listen(await makeServer(eagerHook, () => new Promise(() => {}))),
      '127.0.0.1',
    );
    socket.write(message.repeat(count));
    await eventually(() => expect(opened).toHaveLength(count));
    socket.destroy();
    await eventually(() => expect(closed.toSorted()).toEqual(opened.toSorted()));
    expect(warnings).not.toHaveBeenCalled();
  });

  it('closes the scope of a handler that throws', async () => {
    const { container, closed, currentId } = await sessions();
    const port = await serve(container, async () => Promise.reject(new Error(currentId())));
    expect((await finish(begin(port, 'bad'))).status).toBe(500);
    await eventually(() => expect(closed).toEqual(['bad']));
  });

  it.each([
    ['throws', () => JSON.parse('{'), /JSON/],
    [
      'throws something that is no error',
      () => {
        throw undefined;
      },
      /undefined/,
    ],
    ['names no service', () => ({ di: 1 }), /di.* is not a declared/],
    ['is async', () => Promise.reject(new Error('Unheard')), /promise/],
  ])('fails the request, and skips the handler, when values %s', async (_, values, reason) => {
    const handle = vi.fn(async () => 'handled');
    const port = await serve((await sessions()).container, handle, values);
    expect(await finish(begin(port, 'a'))).toEqual({ status: 500, body: expect.stringMatching(reason) });
    expect(handle).not.toHaveBeenCalled();
  });

  it('lets a request finish while the container is disposed, and fails later ones', async () => {
    const { container, opened, closed, currentId } = await sessions();
    let disposing;
    const port = await serve(container, async () => {
      currentId();
      await eventually(() => expect(disposing).toBeDefined());
      await sleep(10);
      return currentId();
    });
    const answer = finish(begin(port, 'last'));
    await eventually(() => expect(opened).toEqual(['last']));
    await (disposing = container.dispose());
    expect([(await answer).body, closed]).toEqual(['last', ['last']]);
    expect(await finish(begin(port, 'late'))).toEqual({
      status: 500,
      body: expect.stringContaining('disposed'),
    });
  });
});

describe('scopePerRequest', () => {
  it('closes the scope of a client that left before it ran', async () => {
    const { container, closed, currentId } = await sessions();
    const hook = scopePerRequest(container, valuesOf);
    const server = createServer((req, res) => res.on('close', () => hook(req, res, currentId)));
    const req = begin(await listen(server), 'early')
      .on('error', () => {})
      .end();
    await once(server, 'request');
    req.destroy();
    await eventually(() => expect(closed).toEqual(['early']));
  });

  it('makes a failed disposal a warning', async () => {
    const { container, currentId } = await sessions({ close: () => Promise.reject(new Error('Stuck')) });
    const warnings = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warnings.mockRestore());
    const port = await listen(
      FRAMEWORKS['node:http'](scopePerRequest(container, valuesOf), async () => currentId()),
    );
    expect((await finish(begin(port, 'a'))).body).toBe('a');
    await eventually(() => expect(String(warnings.mock.calls[0])).toMatch(/"session".*Stuck/));
  });

  it("is not misled by an app's own req.raw", async () => {
    const { container, currentId } = await sessions();
    const hook = scopePerRequest(container, valuesOf);
    const rawHook = (req, res, next) => hook(Object.assign(req, { raw: 'a signed body' }), res, next);
    const port = await listen(FRAMEWORKS.Express(rawHook, async () => currentId()));
    expect((await finish(begin(port, 'a'))).body).toBe('a');
  });

  it("covers Fastify's inject and its onResponse hook", async () => {
    const { container, closed, currentId } = await sessions();
    const seen = [];
    const app = fastify().addHook('onRequest', scopePerRequest(container, valuesOf));
    app.addHook('onResponse', async () => void seen.push(currentId())).post('/', async () => currentId());
    expect((await app.inject({ method: 'POST', url: '/', headers: { 'x-id': 'a' }, body: {} })).body).toBe(
      'a',
    );
    await eventually(() => expect([seen, closed]).toEqual([['a'], ['a']]));
  });

  it('works over HTTP/2', async () => {
    const { container, closed, currentId } = await sessions();
    const app = fastify({ http2: true }).addHook('onRequest', scopePerRequest(container, valuesOf));
    app.post('/', async () => currentId());
    const client = connectHttp2(await app.listen({ host: '127.0.0.1', port: 0 }));
    onTestFinished(() => (client.destroy(), app.close()));
    const ask = (id) =>
      text(client.request({ ':method': 'POST', 'x-id': id, 'content-type': 'text/plain' }).end('.'));
    expect(await Promise.all(['a', 'b'].map(ask))).toEqual(['a', 'b']);
    await eventually(() => expect(closed.toSorted()).toEqual(['a', 'b']));
  });

  it('refuses what is not a container, and values that are not a function', async () => {
    const { container } = await sessions();
    expect(() => scopePerRequest(Promise.resolve(container))).toThrow(/await createContainer/);
    expect(() => scopePerRequest(container, { id: 1 })).toThrow(/\(req, res\) =>/);
  });
});
