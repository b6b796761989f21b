import type { ServerResponse } from 'node:http';
import { cover } from './cover.js';

type Header = [name: string, value: string | string[]];

const AS_IF_SENT = {
  headersSent: true,
  setHeader: throwHeadersSent,
  appendHeader: throwHeadersSent,
  removeHeader: throwHeadersSent,
};

/** The status and headers of a response, which can be final for the app before Node has written them. */
export class ResponseHead {
  #held: { status: number; uncover: () => void } | undefined;

  constructor(private readonly response: ServerResponse) {}

  get isHeld(): boolean {
    return this.#held !== undefined;
  }

  get status(): number {
    return this.#held?.status ?? this.response.statusCode;
  }

  /** Does what `writeHead` does, errors included, but in a way that can be undone. */
  hold(args: readonly unknown[]): void {
    const status = Number(args[0]);
    if (this.#held) {
      // Middleware that reads Node's private fields cannot see that the head is final, and asks for it again.
      if (status === this.#held.status && headersIn(args).length === 0) return;
      throwHeadersSent();
    }
    this.#set(args);
    this.#held = { status, uncover: cover(this.response, AS_IF_SENT) };
  }

  /** Gives the head back to Node, unwritten. */
  release(): void {
    if (!this.#held) return;
    this.#held.uncover();
    this.response.statusCode = this.#held.status;
    this.#held = undefined;
  }

  /** Takes back the head of a success, whose work has failed. No later answer on this response can set a cookie. */
  retract(): void {
    const { response } = this;
    this.release();
    // Any other header may describe the work that failed, as a cookie or a location does.
    const dropped = response.getHeaderNames().filter((name) => !outlivesFailure(name));
    for (const name of dropped) response.removeHeader(name);
    response.statusCode = 500;
    if (!('stream' in response)) response.statusMessage = '';
    // Session middleware adds its cookie in a wrapper of `writeHead`, so this skips all wrappers.
    response.writeHead = (...args: unknown[]) => {
      this.#set(args);
      response.removeHeader('set-cookie');
      return unwrapped(response).writeHead.call(response, response.statusCode);
    };
  }

  /** Answers with a plain 500. It skips the wrappers of `end` too, where session middleware would save the session. */
  sendError(): void {
    const text = 'Internal Server Error';
    this.response.writeHead(500, {
      'content-type': 'text/plain; charset=utf-8',
      'content-length': text.length,
    });
    unwrapped(this.response).end.call(this.response, text, 'utf8');
  }

  /** Sets what the arguments of `writeHead` say, and writes nothing. */
  #set(args: readonly unknown[]): void {
    const { response } = this;
    const [status, reason] = args;
    const seen = new Map<string, string[]>();
    for (const [name, value] of headersIn(args)) {
      const earlier = seen.get(name.toLowerCase());
      const values = [...(earlier ?? []), value].flat();
      response.setHeader(name, earlier ? values : value);
      seen.set(name.toLowerCase(), values);
    }
    if (typeof reason === 'string') response.statusMessage = reason;
    response.statusCode = Number(status);
  }
}

/** The methods that a response had before any middleware wrapped them. */
function unwrapped(response: ServerResponse): ServerResponse {
  return Object.getPrototypeOf(response) as ServerResponse;
}

/** The headers that let a browser read an answer, and that keep track of its connection. */
export function outlivesFailure(header: string): boolean {
  return /^(access-control-.*|vary|connection|x-request-id)$/.test(header);
}

/** The headers among the arguments of `writeHead`: an object, a list of pairs, or names and values in turn. */
export function headersIn(args: readonly unknown[]): Header[] {
  const headers = args.find((arg) => typeof arg === 'object' && arg !== null) ?? {};
  if (!Array.isArray(headers)) return Object.entries(headers);
  if (Array.isArray(headers[0])) return headers as Header[];
  return headers.flatMap((name: unknown, at) => (at % 2 === 0 ? [[name, headers[at + 1]] as Header] : []));
}

function throwHeadersSent(): never {
  const error = new Error('Cannot set headers after they are sent to the client');
  throw Object.assign(error, { code: 'ERR_HTTP_HEADERS_SENT' });
}
