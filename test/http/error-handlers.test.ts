import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { describe, expect, it } from 'vitest';
import { failScopeOnError, fastifyScopes, scopePerContext, scopePerRequest } from 'wirefile/http';
import { captureWarnings, containerOfFiles } from '../support/config.js';
import { deferred, wire } from '../support/services.js';
import { send, sendHttp2, serve } from './loopback.js';
import { COMMITTED, refuse, ROLLED_BACK, SERVERS, transactions } from './transactions.js';

const fail = () => JSON.parse('{');

describe('failScopeOnError', () => {
  it.each([
    [302, (res) => res.redirect('/form')],
    [200, (res) => res.json({ errors: ['No'] })],
  ])('rolls back a throw that the error handler answers with %i', async (status, answer) => {
    const { container, work, logs } = await transactions();
    const app = express()
      .use(scopePerRequest(container))
      .get('/', async () => (work(), fail()));
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express counts the parameters
    app.use(failScopeOnError(container), (error, _req, res, _next) => answer(res.set('error', error.name)));
    expect(await send((await serve(app)).url).answer).toMatchObject({
      status,
      headers: { error: 'SyntaxError' },
    });
    await logs(ROLLED_BACK);
  });

  it.each([
    ["is given a module's container", (_, ofModule) => [[], ofModule]],
    ['follows a second scope of the request', (container) => [[scopePerRequest(container)], container]],
  ])('rolls back when it %s', async (_, arrange) => {
    const log = [];
    const begin = () => ({ commit: () => log.push('commit'), rollback: () => log.push('rollback') });
    const files = {
      'services.yaml': `imports: [./billing.yaml]
services:
  tx: { target: begin, scope: request, onSuccess: commit, onFailure: rollback }`,
      'billing.yaml': `module: billing
exports: [parts]
services:
  parts: { value: ['@container'] }`,
    };
    const container = await containerOfFiles(files, { targets: { begin } });
    const [more, given] = arrange(container, ...container.get('billing.parts'));
    const app = express().use(
      scopePerRequest(container),
      (_req, _res, next) => (container.get('tx'), next()),
    );
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express counts the parameters
    app.use(...more, fail, failScopeOnError(given), (_error, _req, res, _next) => res.redirect('/form'));
    expect(await send((await serve(app)).url).answer).toMatchObject({ status: 302 });
    await container.dispose();
    expect(log).toEqual(['rollback']);
  });

  it('passes on an error that came before the scope opened', async () => {
    const { container } = await transactions();
    const app = express()
      .set('env', 'test')
      .use(fail, scopePerRequest(container), failScopeOnError(container));
    expect(await send((await serve(app)).url).answer).toMatchObject({
      status: 500,
      body: expect.stringContaining('SyntaxError'),
    });
  });

  it('needs a container', () => {
    expect(() => failScopeOnError(undefined)).toThrow(/failScopeOnError\(\) needs a container/);
  });
});

describe('fastifyScopes', () => {
  it('gives values and a scope to the routes of every plugin', async () => {
    const container = await wire({ id: { provided: true, scope: 'request' } });
    const app = fastify().register(
      fastifyScopes(container, (request, reply) => ({ id: request.url + reply.statusCode })),
    );
    app
      .get('/a', async () => container.get('id'))
      .register(async (child) => child.get('/b', () => container.get('id')));
    expect([(await app.inject('/a')).body, (await app.inject('/b')).body]).toEqual(['/a200', '/b200']);
  });

  it.each([
    ['a handler', (work) => ({ handler: () => (work(), fail()) })],
    ['an async handler', (work) => ({ handler: async () => (work(), fail()) })],
    ['a hook', (work) => ({ preHandler: async () => (work(), fail()), handler: () => 'made' })],
  ])('rolls back when %s throws, and the error handler answers 200', async (_, route) => {
    const { container, work, logs } = await transactions();
    const app = fastify().register(fastifyScopes(container)).get('/', route(work));
    app.setErrorHandler((error, _request, reply) => reply.code(200).send(error.name));
    expect(await app.inject('/')).toMatchObject({ statusCode: 200, body: 'SyntaxError' });
    await logs(ROLLED_BACK);
  });

  it('rolls back, and tells of no success, when a handler throws just after it has sent', async () => {
    const { container, work, logs } = await transactions();
    const app = fastify().register(fastifyScopes(container));
    app.get('/', async (_, reply) => (work(), reply.send('made'), fail()));
    expect((await app.inject('/')).statusCode).toBe(500);
    await logs(ROLLED_BACK);
  });

  it("gives a failed commit to the app's error handler, and sends no cookie", async () => {
    const warnings = captureWarnings();
    const { container, work, logs } = await transactions({ commit: refuse });
    const app = fastify().register(fastifyScopes(container));
    // As session plugins do, for every answer.
    app.addHook('onSend', async (_, reply) => void reply.header('set-cookie', 'user=ada'));
    app.setErrorHandler(async (error, _request, reply) =>
      reply.code(409).send({ reason: error.cause.message }),
    );
    app.get('/', async (_, reply) => (work(), reply.code(201).header('location', '/1').send('made')));
    const { status, headers, body } = await send((await serve((await app.ready()).server)).url).answer;
    expect([status, body, warnings]).toEqual([409, '{"reason":"Conflict"}', []]);
    expect(Object.keys(headers).sort()).toEqual(['connection', 'content-length', 'content-type', 'date']);
    await logs(COMMITTED);
  });

  it('commits a large plain reply over HTTP/2 before the client reads it', async () => {
    const { container, work, logs } = await transactions();
    const app = fastify({ http2: true }).register(fastifyScopes(container));
    app.get('/', async () => (work(), 'a'.repeat(2 ** 20)));
    const { session } = sendHttp2((await serve((await app.ready()).server)).url.replace(/$/, '/other'));
    session
      .request({ ':path': '/' })
      .on('error', () => {})
      .end();
    await logs(COMMITTED);
  });

  it('says how to use it when it is added as a hook', async () => {
    const app = fastify().addHook('onRequest', fastifyScopes(await wire({})));
    expect((await app.get('/', () => '').inject('/')).body).toMatch(/app.register\(fastifyScopes/);
  });
});

describe.each(SERVERS)('a handler on %s that fails its own scope', (_, makeApp, client) => {
  it('is rolled back, and its answer is sent', async () => {
    const { container, work, logs } = await transactions();
    const handle = () => (work(), container.currentScope.fail(new Error('No')), { body: 'errors' });
    expect(await client((await serve(await makeApp(container, handle))).url).answer).toMatchObject({
      status: 200,
      body: 'errors',
    });
    await logs(ROLLED_BACK);
  });
});

describe.each(SERVERS)('an onFailure hook on %s', (_, makeApp, client) => {
  it.each([
    ['status', () => ({ status: 409 }), /status 409/],
    ['client that left', async (leave) => (await leave(), { body: 'late' }), /connection closed/],
  ])('can read why the request failed: a %s', async (_, answer, reason) => {
    const seen = deferred();
    const rollback = () => seen.resolve(container.currentScope.error);
    const container = await wire({
      tx: { target: () => ({ rollback }), scope: 'request', onFailure: 'rollback' },
    });
    const leave = async () => (sent.leave(), await closed, await sleep(10));
    const { url, server } = await serve(await makeApp(container, () => (container.get('tx'), answer(leave))));
    const closed = once(server, 'connection').then(
      ([socket]) => new Promise((resolve) => socket.on('close', resolve)),
    );
    const sent = client(url);
    expect((await seen.promise).message).toMatch(reason);
  });
});

it('the warning for a failed commit has a code, the service and the cause', async () => {
  const { container, work } = await transactions({ commit: refuse });
  const warned = once(process, 'warning');
  send((await serve(express().use(scopePerRequest(container), (_, res) => (work(), res.end())))).url);
  const [warning] = await warned;
  expect(warning).toMatchObject({
    name: 'WirefileWarning',
    code: 'dispose-failed',
    serviceId: 'tx',
    cause: { message: 'Conflict' },
  });
});

describe('a request service that throws an error with status 401', () => {
  const user = () => {
    throw Object.assign(new Error('Please sign in'), { status: 401, expose: true });
  };
  const answerWith = (error, context) => context.text(error.message, error.status);

  it.each([
    ['Express', (container, get) => express().set('env', 'production').use(scopePerRequest(container), get)],
    [
      'Fastify',
      async (container, get) =>
        (await fastify().register(fastifyScopes(container)).get('/', get).ready()).server,
    ],
    ['Koa', (container, get) => new Koa().use(scopePerContext(container)).use(get).callback()],
    [
      'Hono',
      (container, get) =>
        getRequestListener(
          new Hono().use(scopePerContext(container)).get('/', get).onError(answerWith).fetch,
        ),
    ],
  ])('gives a 401 in %s, with no chain of services and no file', async (_, makeApp) => {
    const container = await wire({
      user: { target: user, scope: 'request' },
      page: { value: ['@user'], scope: 'request' },
    });
    const { status, body } = await send(
      (await serve(await makeApp(container, () => container.get('page')))).url,
    ).answer;
    expect(status).toBe(401);
    expect(body).not.toMatch(/page|Chain|Declared/);
  });
});
