import type { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';

/** Makes the listeners of `emitter` run in `context`, whoever emits the event. */
export function emitIn(context: AsyncResource, emitter: EventEmitter): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args: Parameters<typeof emit>) => context.runInAsyncScope(emit, undefined, ...args);
}

/** Calls `listener`, perhaps twice, when the response has been sent or can no longer be. */
export function onceClosed(
  { socket, method }: Partial<IncomingMessage>,
  response: ServerResponse,
  listener: () => void,
): void {
  response.on('close', listener);
  const { stream } = response as Partial<Http2ServerResponse & ServerResponse>;
  // The response to an HTTP/2 HEAD does not close with its stream.
  if (stream && method === 'HEAD') stream.once('close', listener);
  if (response.socket !== null || !socket) return;
  // Nor does a pipelined response that never got its socket. There may be many, so they raise the listener limit.
  const adjustLimit = (change: number): unknown =>
    socket.getMaxListeners() > 0 && socket.setMaxListeners(socket.getMaxListeners() + change);
  adjustLimit(1);
  socket.once('close', listener);
  response.once('close', () => {
    socket.off('close', listener);
    adjustLimit(-1);
  });
}
