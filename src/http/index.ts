export { HttpServer, type HttpServerOptions } from './http-server.js';
import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { types } from 'node:util';
import { isObjectLike } from '../data/plain-data.js';
import { ignore } from '../data/promises.js';
import { warn } from '../errors/warn.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import type { Container, Scope, Values } from '../runtime/api.js';

/** Middleware for Node's own request and response, or for wrappers with those under `raw`, as Fastify has. */
export type ScopeHandler<Request = object, Response = object> = (
  req: Request | { raw: Request },
  res: Response | { raw: Response },
  next: (error?: Error) => void,
) => void;

type Supply = (req: object, res: object) => Values<Record<string, unknown>>;

/**
 * A `(req, res, next)` function for `node:http`, Express, and Fastify's `onRequest` hook. It opens a scope,
 * makes it current for `next`, and disposes it when the response ends or the client goes away.
 * If no scope can open, it calls `next(error)`.
 */
export function scopePerRequest<Services>(container: Container<Services>): ScopeHandler;
/** The same, with the provided services from `values`, which gets `req` and `res` as the framework passed them. */
export function scopePerRequest<Services, Request = IncomingMessage, Response = ServerResponse>(
  container: Container<Services>,
  values: ((req: Request, res: Response) => Values<NoInfer<Services>>) | undefined,
): ScopeHandler<Request, Response>;
export function scopePerRequest(container: Container, values?: Supply): ScopeHandler {
  checkArguments(container, values);
  return (req, res, next) => {
    let scope;
    try {
      scope = container.createScope(refusePromise(values?.(req, res)));
    } catch (error) {
      next(asError(error));
      return;
    }
    const [request, response] = [rawOf(req), rawOf(res)];
    disposeAfter(scope, request, response);
    scope.run(() => {
      // The socket emits a body's events from outside this context, where listeners would lose the scope.
      const context = new AsyncResource('wirefile.request');
      for (const emitter of [request, response]) {
        const emit = emitter.emit.bind(emitter);
        emitter.emit = (...args: Parameters<typeof emit>) =>
          context.runInAsyncScope(emit, undefined, ...args);
      }
      next();
    });
  };
}

function checkArguments(container: unknown, values: unknown): void {
  if (!isObjectLike(container) || typeof container.createScope !== 'function') {
    const message = 'scopePerRequest() needs a container. Pass it the result of "await createContainer()".';
    throw new WirefileError('bad-value', message);
  }
  if (values !== undefined && typeof values !== 'function') {
    const message = 'The values of scopePerRequest() must be a function: (req, res) => ({ … }).';
    throw new WirefileError('bad-value', message);
  }
}

function refusePromise<T>(values: T): T {
  if (!types.isPromise(values)) return values;
  values.catch(ignore);
  const message =
    'The values function of scopePerRequest() returned a promise. Return an object, and do async work in a request service.';
  throw new WirefileError('bad-value', message);
}

// Frameworks take `next(undefined)` for success, and Express gives some strings a meaning.
function asError(thrown: unknown): Error {
  if (thrown && typeof thrown === 'object') return thrown as Error;
  const message = `The values function of scopePerRequest() threw ${describeThrown(thrown)}`;
  return new WirefileError('bad-value', message, { cause: thrown });
}

function rawOf(message: object): EventEmitter {
  return message instanceof EventEmitter
    ? message
    : (((message as { raw?: unknown }).raw ?? message) as EventEmitter);
}

function disposeAfter(scope: Scope, request: EventEmitter, response: EventEmitter): void {
  const { socket } = request as Partial<IncomingMessage>;
  const { socket: assigned, closed } = response as Partial<ServerResponse>;
  const close = (): void => {
    response.off('close', close);
    stopWatching?.();
    scope.dispose().catch((error: unknown) => warn(describeThrown(error)));
  };
  // A pipelined response that never got its socket does not close with it, so the socket is watched too.
  const stopWatching = assigned === null && socket ? watch(socket, close) : undefined;
  response.on('close', close);
  if (closed === true || socket?.destroyed === true) setImmediate(close);
}

/** Listens for `close`, without counting towards the warning about too many listeners. */
function watch(socket: EventEmitter, listener: () => void): () => void {
  const adjust = (change: number): unknown =>
    socket.getMaxListeners() > 0 && socket.setMaxListeners(socket.getMaxListeners() + change);
  adjust(1);
  socket.once('close', listener);
  return () => {
    socket.off('close', listener);
    adjust(-1);
  };
}
