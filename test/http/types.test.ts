// @slow: it runs the compiler.
import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

it("the middleware fits each framework's types, and checks its values", async () => {
  const compilerOptions = {
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    noEmit: true,
    skipLibCheck: true,
  };
  const main = `
    import { createServer } from 'node:http';
    import fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
    import { type Context as HonoContext, Hono } from 'hono';
    import Koa from 'koa';
    import type { Container } from 'wirefile';
    import { failScopeOnError, fastifyScopes, HttpServer, scopePerContext, scopePerRequest } from 'wirefile/http';

    declare const untyped: Container;
    declare const typed: Container<{ requestId: string }>;

    const bare = scopePerRequest(untyped);
    const hook = scopePerRequest(typed, (req, res) => ({ requestId: req.rawHeaders.join() + res.statusCode }));
    createServer((req, res) => bare(req, res, () => hook(req, res, (error) => res.end(error?.message))));

    const app = fastify();
    app.addHook('onRequest', bare);
    app.addHook('onRequest', scopePerRequest(untyped));
    app.addHook('onRequest', scopePerRequest(typed, (request: FastifyRequest) => ({ requestId: request.id })));
    app.addHook('onRequest', scopePerRequest(untyped, (_: FastifyRequest, reply: FastifyReply) => ({ reply })));
    const early = scopePerRequest(typed, (request: FastifyRequest) => ({ requestId: request.id }));
    app.addHook('onRequest', early);

    app.addHook('onRequest', scopePerRequest(typed, undefined, { waitForHandler: '5s' }));

    app.register(fastifyScopes(untyped));
    app.register(fastifyScopes(typed, (request) => ({ requestId: request.id }), { waitForHandler: '5s' }));
    app.register(fastifyScopes(typed, (request: FastifyRequest) => ({ requestId: request.id })));
    failScopeOnError(typed)(new Error(), {}, {}, () => {});

    const koa = new Koa().use(scopePerContext(untyped));
    koa.use(scopePerContext(typed, (context: Koa.Context) => ({ requestId: context.get('x-id') })));
    koa.use(scopePerContext(typed, (context) => ({ requestId: context.get('x-id') })));
    const hono = new Hono().use(scopePerContext(untyped));
    hono.use(scopePerContext(typed, (context: HonoContext) => ({ requestId: context.req.path })));
    hono.use('*', scopePerContext(typed, (context) => ({ requestId: context.req.path })));

    new HttpServer(koa.callback(), { port: 0, grace: '1s' }).server.keepAliveTimeout = 1;
    new HttpServer((req, res) => res.end(req.url));
    new HttpServer(app.server).url.trim();

    // @ts-expect-error The id is a string.
    scopePerContext(typed, () => ({ requestId: 1 }));
    // @ts-expect-error The id is a string.
    scopePerRequest(typed, () => ({ requestId: 1 }));
    // @ts-expect-error The id is a string.
    fastifyScopes(typed, () => ({ requestId: 1 }));
    // @ts-expect-error There is no such service.
    scopePerRequest(typed, () => ({ requestID: 'a' }));
  `;
  const files = { 'main.ts': main, 'tsconfig.json': JSON.stringify({ compilerOptions }) };
  const { dir } = project(files, [
    'wirefile',
    'typescript',
    '@types/node',
    'fastify',
    'koa',
    '@types/koa',
    'hono',
  ]);
  expect(await runNode(['node_modules/typescript/bin/tsc'], { cwd: dir })).toMatchObject({
    status: 0,
    stdout: '',
  });
});
