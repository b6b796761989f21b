import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type { Scope } from '../../container/api.js';
import { NodeExchange } from './node-exchange.js';

export interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
  body: unknown;
  respond?: boolean;
}

/** The scope in which each streamed body is read. One stream may feed many responses, and is wrapped only once. */
const scopes = new WeakMap<Readable, Scope>();

/** Koa answers through Node's response once all middleware has returned, so only that shows the final status. */
export async function runInKoa(
  scope: Scope,
  context: KoaContext,
  next: () => Promise<unknown>,
): Promise<void> {
  const exchange = new NodeExchange(scope, context.req, context.res, undefined);
  const letGo = exchange.keepOpen();
  // Koa makes a stream of its own from a web stream, and earlier middleware may pipe the body into another.
  context.res.on('pipe', (source) => readInScope(source, scope));
  try {
    await exchange.run(next);
    readInScope(context.body, scope);
    // Koa 2 does not end a response whose client has left.
    if (exchange.isClientGone && context.respond !== false) exchange.noteHandled();
  } finally {
    letGo();
  }
}

/** Makes the scope current in a streamed body, which Koa starts to read from outside it. */
function readInScope(body: unknown, scope: Scope): void {
  if (!(body instanceof Readable)) return;
  const isWrapped = scopes.has(body);
  scopes.set(body, scope);
  if (isWrapped) return;
  const read = body._read.bind(body);
  body._read = (size) => scopes.get(body)?.run(() => read(size));
}
