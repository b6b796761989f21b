import { createServer as createHttp2Server } from 'node:http2';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { expect, onTestFinished } from 'vitest';
import { fastifyScopes, scopePerContext, scopePerRequest } from 'wirefile/http';
import { wire } from '../support/services.js';
import { eventually, send, sendHttp2 } from './loopback.js';

export const COMMITTED = ['work', 'commit', 'release'];
export const ROLLED_BACK = ['work', 'rollback', 'release'];

/** As the `commit` option, it makes the commit fail. */
export const refuse = () => Promise.reject(new Error('Conflict'));

/** A container with a request service `tx`, which writes what happens to it in `log`. */
export async function transactions({ commit = () => {}, ...options } = {}) {
  const log = [];
  const begin = () => ({
    work: () => void log.push('work'),
    commit: async () => (log.push('commit'), commit()),
    rollback: () => void log.push('rollback'),
    release: () => void log.push('release'),
  });
  const tx = {
    target: begin,
    scope: 'request',
    onSuccess: 'commit',
    onFailure: 'rollback',
    dispose: 'release',
  };
  const container = await wire({ tx, plain: { target: () => ({}), scope: 'request' } }, options);
  onTestFinished(() => container.dispose());
  const logs = (lines) => eventually(() => expect(log).toEqual(lines));
  return { container, log, logs, work: () => container.get('tx').work() };
}

const isStreamed = (body) => typeof body === 'object';
const toNode = (body) => (isStreamed(body) ? Readable.from(body) : body);

function plain(container, handle) {
  const hook = scopePerRequest(container);
  const answer = async (res) => {
    const { status = 200, headers, body } = await handle();
    res.writeHead(status, headers);
    if (isStreamed(body)) await pipeline(toNode(body), res).catch(() => {});
    else res.end(body);
  };
  return (req, res) => hook(req, res, () => answer(res).catch(() => res.writeHead(500).end()));
}

async function withFastify(container, handle, { asPlugin = false, ...options } = {}) {
  const app = fastify(options);
  if (asPlugin)
    app.register(fastifyScopes(container)).setErrorHandler((_, __, reply) => reply.code(500).send('Failed'));
  else app.addHook('onRequest', scopePerRequest(container));
  app.get('/', async (_, reply) => {
    const { status = 200, headers = {}, body } = await handle();
    reply.code(status).headers(headers).send(toNode(body));
    if (isStreamed(body)) await reply;
  });
  return (await app.ready()).server;
}

function withExpress(container, handle) {
  const app = express().set('env', 'test').use(scopePerRequest(container));
  return app.get('/', async (_, res) => {
    const { status = 200, headers = {}, body } = await handle();
    res.status(status).set(headers);
    if (isStreamed(body)) await pipeline(toNode(body), res).catch(() => {});
    else res.send(body);
  });
}

function withKoa(container, handle) {
  const app = Object.assign(new Koa(), { silent: true }).use(scopePerContext(container));
  app.use(async (context) => {
    const { status = 200, headers = {}, body = '' } = await handle();
    Object.assign(context, { body: toNode(body), status }).set(headers);
  });
  return app.callback();
}

function withHono(container, handle) {
  const app = new Hono().use(scopePerContext(container)).onError((_, context) => context.text('Failed', 500));
  app.get('/', async (context) => {
    const { status = 200, headers, body = null } = await handle();
    return context.body(body && isStreamed(body) ? ReadableStream.from(body) : body, status, headers);
  });
  return getRequestListener(app.fetch);
}

/**
 * `[name, makeApp, send]` for each kind of server. `makeApp(container, handle)` answers as that framework's users do,
 * with the `{ status, headers, body }` from `handle`. A body is text, or a generator to stream.
 */
export const SERVERS = [
  ['node:http', plain, send],
  ['node:http2', (...args) => createHttp2Server(plain(...args)), sendHttp2],
  ['Express', withExpress, send],
  ['Fastify', withFastify, send],
  ['Fastify over HTTP/2', (...args) => withFastify(...args, { http2: true }), sendHttp2],
  ['fastifyScopes', (...args) => withFastify(...args, { asPlugin: true }), send],
  [
    'fastifyScopes over HTTP/2',
    (...args) => withFastify(...args, { asPlugin: true, http2: true }),
    sendHttp2,
  ],
  ['Koa', withKoa, send],
  ['Koa over HTTP/2', (...args) => createHttp2Server(withKoa(...args)), sendHttp2],
  ['Hono', withHono, send],
  ['Hono over HTTP/2', (...args) => createHttp2Server(withHono(...args)), sendHttp2],
];
