/// <reference lib="esnext.disposable" preserve="true" />
import { once } from 'node:events';
import { createServer, type IncomingMessage, Server as Http1Server, type ServerResponse } from 'node:http';
import { Server } from 'node:net';
import { type Duration, parseDuration } from '../../data/duration.js';
import { isObjectLike } from '../../data/plain-data.js';
import { ignore } from '../../data/promises.js';
import { checkOptions, DURATION, type OptionRule } from '../../errors/check-options.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import { serverTally } from '../../container/lifecycle/shutdown-log.js';
import { outsideSpans } from '../../container/state/tracing.js';
import { Connections, isSecure } from './connections.js';

export interface HttpServerOptions {
  /** The default is 0, which takes a free one. */
  port?: number;
  /** The default is Node's: every interface. */
  host?: string;
  /** How long `close()` waits before it destroys the connections that are left. The default is 5 s. */
  grace?: Duration;
}

const RULES: Record<keyof HttpServerOptions, OptionRule> = {
  port: [
    'a whole number from 0 to 65535, such as ${env.int:PORT} gives',
    (value) => /^\d+$/.test(String(value)) && Number(value) <= 65_535,
  ],
  host: ['a host name or an address', (value) => typeof value === 'string' && value !== ''],
  grace: DURATION,
};

type Listener = (request: IncomingMessage, response: ServerResponse) => unknown;

/** A Node server that starts and stops as a container's hooks need: `start: listen`, `stop: close`. */
export class HttpServer<App extends Server | Listener = Listener> {
  readonly server: App extends Server ? App : Http1Server;
  readonly #options: HttpServerOptions;
  readonly #connections: Connections;
  #url: string | undefined;
  #listening: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  /** `app` is a request listener, such as an Express app, or an HTTP, HTTPS or HTTP/2 server. */
  constructor(app: App, options: HttpServerOptions = {}) {
    if (typeof app !== 'function' && !isServer(app)) throw notAnApp(app);
    checkOptions(options, RULES);
    this.server = (typeof app === 'function' ? createServer(app) : app) as this['server'];
    this.#options = { ...options };
    this.#connections = new Connections(this.server);
  }

  /** Where it listens, such as `http://127.0.0.1:3000`. */
  get url(): string {
    const url = this.#url ?? urlOf(this.server);
    if (url !== undefined) return url;
    const message = 'An HttpServer has no url until it listens. Give it "start: listen", and await start().';
    throw new WirefileError('bad-value', message);
  }

  /** Resolves once it accepts connections, and rejects if it cannot, as when the port is taken. */
  listen(): Promise<void> {
    if (this.#closing)
      return Promise.reject(new WirefileError('disposed', 'A closed HttpServer cannot listen.'));
    return (this.#listening ??= this.#listen().catch((error: unknown) => {
      this.#listening = undefined;
      throw error;
    }));
  }

  /**
   * Stops accepting, ends idle connections, and ends each of the others when its request has been answered.
   * After `grace` it destroys what is left. Once it resolves, no request is served. A second call is harmless.
   */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #listen(): Promise<void> {
    const { port = 0, host } = this.#options;
    outsideSpans(() => this.server.listen({ port, host }));
    await once(this.server, 'listening');
    this.#url = urlOf(this.server);
  }

  async #close(): Promise<void> {
    if (!this.server.listening) await this.#listening?.catch(ignore);
    const cutOff = (): void => void (serverTally.requestsCutOff += this.#connections.destroy());
    const timer = setTimeout(cutOff, parseDuration(this.#options.grace) ?? 5000);
    const closed = stopAccepting(this.server);
    this.#connections.drain();
    await closed;
    clearTimeout(timer);
  }
}

/** Bun's HTTP server is no `net.Server`. */
function isServer(app: unknown): boolean {
  return app instanceof Server || app instanceof Http1Server;
}

/** Resolves when the last connection has ended. A server that was not listening is no failure. */
function stopAccepting(server: Server): Promise<unknown> {
  // Node's `close` calls this, which takes a response that has ended for idle, and drops what it has yet to send.
  Object.assign(server, { closeIdleConnections: ignore });
  const closed = new Promise((resolve) => server.close(resolve));
  Reflect.deleteProperty(server, 'closeIdleConnections');
  return closed;
}

function urlOf(server: Server): string | undefined {
  const bound = server.address();
  if (bound === null || typeof bound === 'string') return undefined;
  const { address, port } = bound;
  const isEveryInterface = address === '::' || address === '0.0.0.0';
  const host = isEveryInterface ? 'localhost' : address.includes(':') ? `[${address}]` : address;
  return `${isSecure(server) ? 'https' : 'http'}://${host}:${port}`;
}

const FRAMEWORK_HINTS = {
  callback: 'For Koa, pass app.callback().',
  fetch: 'For Hono, pass getRequestListener(app.fetch) from @hono/node-server.',
  server: 'For Fastify, pass app.server, after "await app.ready()".',
};

function notAnApp(app: unknown): WirefileError {
  const [, hint = "In a config, a service is written '@id'."] =
    Object.entries(FRAMEWORK_HINTS).find(([member]) => isObjectLike(app) && member in app) ?? [];
  return new WirefileError('bad-value', `HttpServer needs a (req, res) function or a Node server. ${hint}`);
}
