import { subscribe } from 'node:diagnostics_channel';
import type { NoInfer } from '../../data/no-infer.js';
import { isObjectLike } from '../../data/plain-data.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Container, Values } from '../../container/api.js';
import type { NodeExchange } from './node-exchange.js';
import type { Supply } from './request-scope.js';
import { outlivesFailure } from './response-head.js';
import { exchangesOf, type ScopeOptions, scopeMiddleware } from './scope-per-request.js';

/** A plugin for Fastify's `register`. */
export type ScopePlugin = (app: object, options: object, done: (error?: Error) => void) => void;

/** As much of Fastify's reply as the plugin uses. */
interface Reply {
  raw: object;
  getHeaders(): Record<string, unknown>;
  removeHeader(name: string): unknown;
  send(payload: unknown): unknown;
}

type FastifyHook = (request: object, reply: Reply, value: unknown, done: () => void) => void;

/**
 * A Fastify plugin that gives each request a scope, as `scopePerRequest` does. It also sees a handler throw or return,
 * so a throw rolls back whatever the status. A failed commit goes to the app's error handler.
 */
export function fastifyScopes<Services>(
  container: Container<Services>,
  values?: undefined,
  options?: ScopeOptions,
): ScopePlugin;
/** The same, with the provided services from `values`. Annotate its parameters to have them typed. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any, @typescript-eslint/no-unnecessary-type-parameters -- wirefile does not depend on Fastify's types
export function fastifyScopes<Services, Request = any, Response = any>(
  container: Container<Services>,
  values: ((request: Request, reply: Response) => Values<NoInfer<Services>>) | undefined,
  options?: ScopeOptions,
): ScopePlugin;
export function fastifyScopes(
  container: Container,
  values?: Supply,
  options: ScopeOptions = {},
): ScopePlugin {
  const openScope = scopeMiddleware('fastifyScopes', container, values, options, (reply, error) =>
    sendFailure(reply as Reply, error),
  );

  const onRequest = (request: object, reply: Reply, done: (error?: Error) => void): void => {
    openScope(request, reply, (error) => {
      done(error);
    });
  };
  const onError: FastifyHook = (_request, reply, error, done) => {
    for (const exchange of exchangesOf(reply.raw)) exchange.fail(error);
    done();
  };
  // Over HTTP/2, Fastify writes a large body in parts, and waits for the client after each.
  const onSend: FastifyHook = (_request, reply, payload, done) => {
    if (typeof payload === 'string' || payload instanceof Uint8Array)
      for (const { held } of exchangesOf(reply.raw)) held?.expectEnd();
    done();
  };

  const plugin: ScopePlugin = (app, _options, done) => {
    if (!isObjectLike(app) || typeof app.addHook !== 'function') {
      const message = 'fastifyScopes() gives a Fastify plugin. Write app.register(fastifyScopes(container)).';
      throw new WirefileError('bad-value', message);
    }
    followHandlers();
    const fastify = app as { addHook(name: string, hook: unknown): void };
    for (const [name, hook] of Object.entries({ onRequest, onError, onSend })) fastify.addHook(name, hook);
    done();
  };
  // Without "skip-override", the hooks would apply only inside the plugin.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'wirefile',
  });
}

function sendFailure(reply: Reply, error: unknown): void {
  for (const name of Object.keys(reply.getHeaders())) if (!outlivesFailure(name)) reply.removeHeader(name);
  reply.send(error);
}

let isFollowing = false;

/**
 * No hook runs when an async handler returns and its client has left, or when it throws after its answer. Fastify's
 * diagnostics channels tell of both, for routes that were added before the plugin too.
 */
function followHandlers(): void {
  if (isFollowing) return;
  isFollowing = true;
  const follow = (event: string, tell: (exchange: NodeExchange, error: unknown) => void): void =>
    subscribe(`tracing:fastify.request.handler:${event}`, (message) => {
      const { reply, error } = message as { reply: Reply; error?: unknown };
      for (const exchange of exchangesOf(reply.raw)) if (exchange.held?.answerFailure) tell(exchange, error);
    });
  follow('error', (exchange, error) => exchange.fail(error));
  follow('asyncStart', (exchange) => exchange.noteHandled());
}
