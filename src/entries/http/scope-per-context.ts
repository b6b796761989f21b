import type { NoInfer } from '../../data/no-infer.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Container, Values } from '../../container/api.js';
import { FetchExchange, type HonoContext } from './fetch-exchange.js';
import { type KoaContext, runInKoa } from './koa-exchange.js';
import { scopeOpener, type Supply } from './request-scope.js';

/** Middleware for Koa or Hono. */
export type ScopeMiddleware<Context = object> = (
  context: Context,
  next: () => Promise<unknown>,
) => Promise<void>;

/**
 * `(context, next)` middleware for Koa and Hono. It opens a scope, which is current in `next` and in a streamed body,
 * and disposes it when both have ended. The end of a successful response waits for the `onSuccess` hooks.
 */
export function scopePerContext<Services>(container: Container<Services>): ScopeMiddleware;
/** The same, with the provided services from `values`. Annotate its parameter to have the context typed. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- neither framework lets its context be inferred
export function scopePerContext<Services, Context = any>(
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
      ? new FetchExchange(open(context), context as HonoContext).run(next)
      : runInKoa(open(context), context as KoaContext, next);
  };
}
