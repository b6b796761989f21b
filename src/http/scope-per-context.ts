import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NoInfer } from '../data/no-infer.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { Container, Scope, Values } from '../runtime/api.js';
import { FetchExchange, type HonoContext } from './fetch-exchange.js';
import { NodeExchange } from './node-exchange.js';
import { scopeOpener, type Supply } from './request-scope.js';

/** Middleware for Koa or Hono. */
export type ScopeMiddleware<Context = object> = (
  context: Context,
  next: () => Promise<unknown>,
) => Promise<void>;

interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
  body: unknown;
  respond?: boolean;
}

/**
 * `(context, next)` middleware for Koa and Hono. It opens a scope, which is current in `next` and in a streamed body,
 * and disposes it when both have ended. The end of a successful response waits for the `onSuccess` hooks.
 */
export function scopePerContext<Services>(container: Container<Services>): ScopeMiddleware;
/** The same, with the provided services from `values`. */
export function scopePerContext<Services, Context = object>(
  container: Container<Services>,
  values: ((context: Context) => Values<NoInfer<Services>>) | undefined,
): ScopeMiddleware<Context>;
export function scopePerContext(container: Container, values?: Supply): ScopeMiddleware {
  const open = scopeOpener('scopePerContext', container, values);
  // Not async, since Express 4 would not see the rejection.
  return (context, next) => {
    if (typeof next !== 'function' || !('req' in context)) {
      const message =
        'scopePerContext() is (context, next) middleware for Koa and Hono. In node:http, Express and Fastify, use scopePerRequest().';
      throw new WirefileError('bad-value', message);
    }
    return 'finalized' in context
      ? new FetchExchange(open(context), context as unknown as HonoContext).run(next)
      : runInKoa(open(context), context as KoaContext, next);
  };
}

/** Koa answers through Node's response once all middleware has returned, so only that shows the final status. */
async function runInKoa(scope: Scope, context: KoaContext, next: () => Promise<unknown>): Promise<void> {
  const exchange = new NodeExchange(scope, context.req, context.res, undefined);
  const letGo = exchange.keepOpen();
  try {
    await exchange.run(next);
    exchange.readInScope(context.body);
    // Koa 2 does not end a response whose client has left.
    if (exchange.isClientGone && context.respond !== false) exchange.noteHandled();
  } finally {
    letGo();
  }
}
