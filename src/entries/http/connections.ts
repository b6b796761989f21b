import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2Session, Http2Stream } from 'node:http2';
import type { Server, Socket } from 'node:net';
import { destroyNow } from './watch-socket.js';

/** The events that hand a request and its response to the app. */
const REQUEST_EVENTS = new Set<unknown>(['request', 'checkContinue', 'checkExpectation']);

/** Knows what each connection of a server is doing, so that it can end them without cutting a response short. */
export class Connections {
  readonly #open = new Map<Socket, Connection>();
  readonly #sessions = new Set<Http2Session>();
  /** Sockets in a TLS handshake, by their addresses: nothing else links one to the TLS socket that follows. */
  readonly #handshakes = new Map<string, Socket>();
  #isDraining = false;
  /** The HTTP/2 requests in flight. */
  #openStreams = 0;

  constructor(server: Server) {
    if (isSecure(server)) {
      server.prependListener('connection', (socket: Socket) => this.#addHandshake(socket));
      server.prependListener('secureConnection', (socket: Socket) => {
        this.#handshakes.delete(addressesOf(socket));
        this.#add(socket);
      });
    } else {
      server.prependListener('connection', (socket: Socket) => this.#add(socket));
    }
    server.on('session', (session: Http2Session) => {
      this.#sessions.add(session.once('close', () => this.#sessions.delete(session)));
      session.on('stream', (stream: Http2Stream) => {
        this.#openStreams++;
        stream.once('close', () => this.#openStreams--);
      });
    });
    // Not listeners: one cannot hold a request back, and Node changes its behaviour when these events have any.
    const emit = server.emit.bind(server) as (event: string, ...args: unknown[]) => boolean;
    server.emit = (event: string, ...args: unknown[]) =>
      (REQUEST_EVENTS.has(event) && !this.#admit(args[0] as IncomingMessage, args[1] as ServerResponse)) ||
      emit(event, ...args);
  }

  /** Ends each connection as soon as it has no request in flight. Upgraded ones stay. */
  drain(): void {
    this.#isDraining = true;
    for (const socket of this.#handshakes.values()) socket.destroy();
    for (const session of this.#sessions) session.close();
    for (const connection of this.#open.values()) connection.drain();
  }

  /** Ends every connection now, and gives the number of requests that were still being answered. */
  destroy(): number {
    const serving = [...this.#open.values()].filter(({ isServing }) => isServing).length;
    const count = serving + this.#openStreams;
    for (const socket of this.#open.keys()) destroyNow(socket);
    return count;
  }

  #add(socket: Socket): void {
    this.#open.set(socket, new Connection(socket));
    socket.once('close', () => this.#open.delete(socket));
  }

  #addHandshake(socket: Socket): void {
    const addresses = addressesOf(socket);
    this.#handshakes.set(addresses, socket);
    socket.once(
      'close',
      () => this.#handshakes.get(addresses) === socket && this.#handshakes.delete(addresses),
    );
  }

  #admit(request: IncomingMessage, response: ServerResponse): boolean {
    // An HTTP/2 session looks after its own streams.
    const connection = request.httpVersionMajor < 2 ? this.#open.get(request.socket) : undefined;
    if (!connection) return true;
    // No answer can follow a connection's last one, so this request's work must not be done.
    if (connection.isEnding) return false;
    connection.serve(request, response);
    if (this.#isDraining) connection.drain();
    return true;
  }
}

class Connection {
  /** Whether it has had its last request. */
  isEnding = false;
  /** The latest response, while it is in flight. Those before it are sent first. */
  #response: ServerResponse | undefined;
  /** What had been read when it last fell idle. More than that is a request on its way, or another protocol. */
  #idleBytes = 0;

  constructor(private readonly socket: Socket) {}

  get isServing(): boolean {
    return this.#response !== undefined;
  }

  serve(request: IncomingMessage, response: ServerResponse): void {
    this.#response = response;
    const rest = (): void => {
      if (this.#response !== response) return;
      this.#response = undefined;
      this.#idleBytes = this.socket.bytesRead;
      if (this.isEnding) this.socket.destroySoon();
    };
    // The answer may come before the whole body has.
    response.on('finish', () => (request.complete ? rest() : request.once('end', rest)));
  }

  drain(): void {
    if (this.#response) {
      this.isEnding = true;
      // The client is told with "Connection: close", if the headers have not gone out.
      this.#response.shouldKeepAlive = false;
    } else if (this.socket.bytesRead === this.#idleBytes) {
      this.socket.destroy();
    }
  }
}

/** Whether it speaks TLS. An `instanceof` would load node:tls for servers that do not. */
export function isSecure(server: Server): boolean {
  return 'setSecureContext' in server;
}

function addressesOf({ localAddress, remoteAddress, remotePort }: Socket): string {
  return [localAddress, remoteAddress, remotePort].join(' ');
}
