import { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { describeThrown } from '../errors/wirefile-error.js';
import type { Container, Values } from '../runtime/api.js';
import { warn } from '../runtime/events.js';

/** Node's own request or response, or a framework's wrapper with that under `raw`, as Fastify has. */
function rawOf(wrapper: unknown): EventEmitter & { closed?: boolean; destroyed?: boolean } {
  return ((wrapper as { raw?: unknown }).raw ?? wrapper) as EventEmitter;
}

/**
 * A `(req, res, next)` function for `node:http`, Express, and Fastify's `onRequest` hook. It opens a scope with
 * `values(req, res)`, makes it current for `next`, and disposes it when the response ends or the client goes away.
 * If no scope can open, it calls `next(error)`.
 */
export function scopePerRequest<Services, Request = IncomingMessage, Response = ServerResponse>(
  container: Container<Services>,
  values?: (req: Request, res: Response) => Values<NoInfer<Services>>,
): (req: Request, res: Response, next: (error?: Error) => void) => void {
  return (req, res, next) => {
    let scope;
    try {
      scope = container.createScope(values?.(req, res));
    } catch (error) {
      next(error as Error);
      return;
    }
    const [request, response] = [rawOf(req), rawOf(res)];
    // A pipelined response that never got its socket does not close with it, so the socket is watched too.
    const { socket } = request as Partial<IncomingMessage>;
    const close = (): void => {
      response.off('close', close);
      stopWatching();
      scope.dispose().catch((error: unknown) => warn(describeThrown(error)));
    };
    const isQueued = (response as Partial<ServerResponse>).socket === null;
    const stopWatching = isQueued && socket ? watch(socket, close) : () => undefined;
    response.on('close', close);
    if (response.closed === true || socket?.destroyed === true) setImmediate(close);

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
