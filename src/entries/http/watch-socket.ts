import { Socket } from 'node:net';
import type { Method } from '../../data/method.js';

const METHODS = ['destroy', 'end'] as const;

export type ClosingMethod = (typeof METHODS)[number];

/** Gives `true` if it will call `close` itself, later. */
type Watcher = (method: ClosingMethod, close: () => void) => boolean;

/** One connection serves many requests, so its methods are wrapped only once. */
const watchersOf = new WeakMap<Socket, Set<Watcher>>();

/** Tells `watcher` when code on this side closes a connection with no error. Gives a function that stops this. */
export function watchSocket(socket: Socket, watcher: Watcher): () => void {
  const watchers = watchersOf.get(socket) ?? wrap(socket);
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

/** Destroys a connection, even if a response on it is waiting for its commit. */
export function destroyNow(socket: Socket): void {
  watchersOf.get(socket)?.clear();
  socket.destroy();
}

/** Whether this is a connection of its own, and not the stand-in that HTTP/2 or a test tool gives a request. */
export function isConnection(socket: unknown, httpVersionMajor: number): socket is Socket {
  return httpVersionMajor < 2 && socket instanceof Socket;
}

function wrap(socket: Socket): Set<Watcher> {
  const watchers = new Set<Watcher>();
  watchersOf.set(socket, watchers);
  const methods = socket as unknown as Record<ClosingMethod, Method>;
  for (const method of METHODS) {
    const original = methods[method];
    methods[method] = (...args) => {
      const close = (): unknown => original.apply(socket, args);
      const hasError = method === 'destroy' && Boolean(args[0]);
      return !hasError && [...watchers].some((watcher) => watcher(method, close)) ? socket : close();
    };
  }
  return watchers;
}
