import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NoInfer } from '../../data/no-infer.js';
import { type Duration, parseDuration } from '../../data/duration.js';
import { checkOptions, DURATION } from '../../errors/check-options.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Container, Values } from '../../container/api.js';
import { NodeExchange } from './node-exchange.js';
import { scopeOpener, type Supply } from './request-scope.js';

/** Middleware for Node's own request and response, or for wrappers with those under `raw`, as Fastify has. */
export type ScopeHandler<Request = object, Response = object> = (
  req: Request | { raw: Request },
  res: Response | { raw: Response },
  next: (error?: Error) => void,
) => void;

export interface ScopeOptions {
  /**
   * How long the scope stays open for a handler whose client has left, unless it ends the response sooner.
   * The default is 30 s once a service with `onSuccess` or `onFailure` is built, or the request has used a named
   * scope. Otherwise it is 0.
   */
  waitForHandler?: Duration;
}

/**
 * A `(req, res, next)` function for `node:http`, Express, and Fastify's `onRequest` hook. It opens a scope,
 * makes it current for `next`, and disposes it when the response ends or the client goes away.
 * The end of a successful response waits for the `onSuccess` hooks. If no scope can open, it calls `next(error)`.
 */
export function scopePerRequest<Services>(
  container: Container<Services>,
  values?: undefined,
  options?: ScopeOptions,
): ScopeHandler;
/** The same, with the provided services from `values`, which gets `req` and `res` as the framework passed them. */
export function scopePerRequest<Services, Request = IncomingMessage, Response = ServerResponse>(
  container: Container<Services>,
  values: ((req: Request, res: Response) => Values<NoInfer<Services>>) | undefined,
  options?: ScopeOptions,
): ScopeHandler<Request, Response>;
export function scopePerRequest(
  container: Container,
  values?: Supply,
  options: ScopeOptions = {},
): ScopeHandler {
  return scopeMiddleware('scopePerRequest', container, values, options);
}

const EXCHANGES = Symbol('exchanges');

interface WithExchanges {
  [EXCHANGES]?: NodeExchange[];
}

/**
 * The exchanges that follow one of Node's responses. There is one for each scope of the request, and a sub-app may
 * have opened a scope of its own. They are kept on the response because an error handler may run outside those scopes.
 */
export function exchangesOf(response: object): readonly NodeExchange[] {
  return (response as WithExchanges)[EXCHANGES] ?? [];
}

/**
 * What `scopePerRequest` gives. `name` is the function that the app called, for messages. `answerFailure` answers a
 * request whose commit has failed, in place of the plain 500.
 */
export function scopeMiddleware(
  name: 'scopePerRequest' | 'fastifyScopes',
  container: Container,
  values: Supply | undefined,
  options: ScopeOptions,
  answerFailure?: (res: object, error: unknown) => void,
): ScopeHandler {
  const open = scopeOpener(name, container, values);
  checkOptions(options, { waitForHandler: DURATION });
  const waitForHandler = parseDuration(options.waitForHandler);
  // It gives what `next` gives, so that whoever calls it can catch a rejection.
  return (req: object, res: object, next: (error?: Error) => unknown): unknown => {
    if (typeof res === 'function') {
      const message =
        'scopePerRequest() is (req, res, next) middleware. In Koa and Hono, use scopePerContext().';
      throw new WirefileError('bad-value', message);
    }
    let scope;
    try {
      scope = open(req, res);
    } catch (error) {
      return next(error as Error);
    }
    const [request, response] = [rawOf(req) as IncomingMessage, rawOf(res) as ServerResponse];
    const exchange = new NodeExchange(scope, request, response, waitForHandler);
    if (exchange.held) {
      ((response as WithExchanges)[EXCHANGES] ??= []).push(exchange);
      if (answerFailure) exchange.held.answerFailure = (error) => answerFailure(res, error);
    }
    return exchange.run(next);
  };
}

function rawOf(message: object): unknown {
  return message instanceof EventEmitter ? message : ((message as { raw?: unknown }).raw ?? message);
}
