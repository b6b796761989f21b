import type { ServerResponse } from 'node:http';

type Header = [name: string, value: string | string[]];

const SETTERS = ['setHeader', 'appendHeader', 'removeHeader'];

/** The status and headers of a response, which can be final for the app before Node has written them. */
export class ResponseHead {
  #heldStatus: number | undefined;
  /** What the response itself had under the names that `hold` covers. */
  readonly #covered: [name: string, was: PropertyDescriptor | undefined][] = [];

  constructor(private readonly response: ServerResponse) {}

  get isHeld(): boolean {
    return this.#heldStatus !== undefined;
  }

  get status(): number {
    return this.#heldStatus ?? this.response.statusCode;
  }

  /** Does what `writeHead` does, errors included, but in a way that can be undone. */
  hold(status: number, reason?: string, headers: readonly Header[] = []): void {
    const { response } = this;
    if (this.isHeld) {
      // Middleware that reads Node's private fields cannot see that the head is final, and asks for it again.
      if (status === this.#heldStatus && headers.length === 0) return;
      throwHeadersSent();
    }
    const seen = new Map<string, string[]>();
    for (const [name, value] of headers) {
      const earlier = seen.get(name.toLowerCase());
      const values = [...(earlier ?? []), value].flat();
      response.setHeader(name, earlier ? values : value);
      seen.set(name.toLowerCase(), values);
    }
    if (reason !== undefined) response.statusMessage = reason;
    this.#heldStatus = response.statusCode = status;
    this.#cover('headersSent', true);
    for (const name of SETTERS) this.#cover(name, throwHeadersSent);
  }

  /** Gives the head back to Node, which writes it with the first bytes. */
  release(): void {
    if (this.#heldStatus === undefined) return;
    for (const [name, was] of this.#covered.splice(0).reverse()) {
      if (was) Object.defineProperty(this.response, name, was);
      else Reflect.deleteProperty(this.response, name);
    }
    this.response.statusCode = this.#heldStatus;
    this.#heldStatus = undefined;
  }

  /** Makes it the head of a 500, and gives the body for that. */
  replaceWithError(): string {
    const { response } = this;
    const text = 'Internal Server Error';
    // Any other header may describe the work that failed, as a cookie or a location does.
    const dropped = response.getHeaderNames().filter((name) => !outlivesFailure(name));
    for (const name of dropped) response.removeHeader(name);
    response.setHeader('content-type', 'text/plain; charset=utf-8');
    response.setHeader('content-length', text.length);
    response.statusCode = 500;
    if (!('stream' in response)) response.statusMessage = text;
    return text;
  }

  #cover(name: string, value: unknown): void {
    this.#covered.push([name, Object.getOwnPropertyDescriptor(this.response, name)]);
    Object.defineProperty(this.response, name, { value, configurable: true, writable: true });
  }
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
