import type { IncomingMessage, ServerResponse } from 'node:http';
import { types } from 'node:util';
import { failedAfterHeaders, report } from './request-scope.js';
import { headersIn, ResponseHead } from './response-head.js';

/** Says whether a response may go out. */
export interface Gate {
  /** Whether a response with this status must not be complete before `commit`. */
  mustHold(status: number): boolean;
  /** Runs the hooks for a response that is held at its end, and tells whether it may be sent. It never rejects. */
  commit(): Promise<boolean>;
  /** The response has ended without being held. */
  pass(status: number): void;
  /** The handler has given the response up. */
  noteHandled(): void;
}

const METHODS = ['writeHead', 'flushHeaders', 'write', 'end', 'destroy'] as const;
type HeldMethod = (typeof METHODS)[number];
type Methods = Record<HeldMethod, (...args: unknown[]) => unknown>;

/**
 * Holds back whatever would show a client that its response is complete, until the gate lets it go. That is the end,
 * the last bytes of a body of known length, and the head of a redirect or of a response with no body. Any head waits
 * for the first bytes, so that a 500 can take its place. To the app, the response looks as if all had been sent.
 */
export class HeldResponse {
  readonly #original = {} as Methods;
  readonly #head: ResponseHead;
  readonly #held: [HeldMethod, unknown[]][] = [];
  #bytes = 0;
  /** A length that was given to `writeHead`, which `getHeader` may not know. */
  #length: unknown;
  #hasEnded = false;
  /** Set while an original method runs, since those call each other, and for good once the end is decided. */
  #isPassing = false;

  static install(request: IncomingMessage, response: ServerResponse, gate: Gate): void {
    const held = new HeldResponse(request, response, gate);
    const methods = response as unknown as Methods;
    for (const method of METHODS) {
      held.#original[method] = methods[method];
      methods[method] = (...args) => (held.#isPassing ? held.#pass(method, args) : held[method](args));
    }
  }

  private constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly gate: Gate,
  ) {
    this.#head = new ResponseHead(response);
  }

  private writeHead(args: unknown[]): unknown {
    const [status, reason] = args;
    const headers = headersIn(args);
    if (this.#head.isHeld || (!this.response.headersSent && this.gate.mustHold(Number(status)))) {
      this.#head.hold(Number(status), typeof reason === 'string' ? reason : undefined, headers);
      return this.response;
    }
    this.#length = headers.find(([name]) => /^content-length$/i.test(name))?.[1];
    return this.#pass('writeHead', args);
  }

  private flushHeaders(args: unknown[]): unknown {
    return this.#wouldComplete() ? this.#hold('flushHeaders', args) : this.#send('flushHeaders', args);
  }

  private write(args: unknown[]): unknown {
    const [chunk, encoding] = args;
    if (!isChunk(chunk)) return this.#pass('write', args);
    if (this.#hasEnded) return this.#hold('write', args);
    const charset = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
    this.#bytes += Buffer.byteLength(chunk, charset);
    if (!this.#wouldComplete()) return this.#send('write', args);
    // The writer may wait for its callback before it ends the response, and may then reuse its buffer.
    for (const callback of args.filter(isCallback)) process.nextTick(callback);
    return this.#hold('write', [
      typeof chunk === 'string' ? Buffer.from(chunk, charset) : Buffer.from(chunk),
    ]);
  }

  private end(args: unknown[]): unknown {
    const [chunk] = args;
    // Node throws for such a chunk, and nothing has ended.
    if (chunk && !isChunk(chunk) && !isCallback(chunk)) return this.#pass('end', args);
    const status = this.#head.status;
    if (!this.#hasEnded && !this.gate.mustHold(status)) {
      this.#release();
      const result = this.#pass('end', args);
      this.gate.pass(status);
      return result;
    }
    this.#hold('end', args);
    if (!this.#hasEnded) void this.#endAfterCommit();
    return this.response;
  }

  private destroy([error]: unknown[]): unknown {
    const mustShowFailure = !error && this.gate.mustHold(this.#head.status);
    this.gate.noteHandled();
    return mustShowFailure ? this.#breakOff() : this.#pass('destroy', [error]);
  }

  #wouldComplete(): boolean {
    if (this.#held.length > 0) return true;
    const { status } = this.#head;
    if (!this.gate.mustHold(status)) return false;
    // A client follows a redirect without waiting for its body.
    if (this.request.method === 'HEAD' || status === 204 || status === 205 || status >= 300) return true;
    return this.#bytes >= Number(this.response.getHeader('content-length') ?? this.#length);
  }

  async #endAfterCommit(): Promise<void> {
    this.#hasEnded = true;
    // Fastify answers again unless it sees this.
    Object.defineProperty(this.response, 'writableEnded', { value: true, configurable: true });
    const isCommitted = await this.gate.commit();
    Reflect.deleteProperty(this.response, 'writableEnded');
    try {
      if (isCommitted) this.#release();
      else this.#refuse();
    } catch (error) {
      report(error);
      this.#breakOff();
    }
  }

  #release(): void {
    this.#isPassing = true;
    this.#head.release();
    for (const [method, args] of this.#held.splice(0)) this.#pass(method, args);
  }

  #refuse(): void {
    this.#isPassing = true;
    this.#head.release();
    for (const callback of this.#held.flatMap(([, args]) => args.filter(isCallback)))
      process.nextTick(callback);
    if (this.response.headersSent) this.#breakOff();
    else this.#pass('end', [this.#head.replaceWithError()]);
  }

  /** Destroyed without an error, an HTTP/2 stream would look complete to its client. */
  #breakOff(): unknown {
    return this.#pass('destroy', 'stream' in this.response ? [failedAfterHeaders()] : []);
  }

  #hold(method: HeldMethod, args: unknown[]): true {
    if (!this.response.headersSent) this.#head.hold(this.response.statusCode);
    this.#held.push([method, args]);
    return true;
  }

  #send(method: HeldMethod, args: unknown[]): unknown {
    this.#head.release();
    return this.#pass(method, args);
  }

  #pass(method: HeldMethod, args: unknown[]): unknown {
    const wasPassing = this.#isPassing;
    this.#isPassing = true;
    try {
      return this.#original[method].apply(this.response, args);
    } finally {
      this.#isPassing = wasPassing;
    }
  }
}

function isChunk(value: unknown): value is string | Uint8Array {
  return typeof value === 'string' || types.isUint8Array(value);
}

function isCallback(value: unknown): value is () => void {
  return typeof value === 'function';
}
