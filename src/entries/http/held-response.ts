import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { types } from 'node:util';
import type { Method } from '../../data/method.js';
import { warnOfError } from '../../errors/warn.js';
import { cover } from './cover.js';
import { holdStream, type StreamHolder } from './held-stream.js';
import { failedAfterHeaders } from './request-scope.js';
import { headersIn, ResponseHead } from './response-head.js';
import { watchWrappedEnd } from './watch-end.js';

/** Says whether a response may go out, and is told how it is getting on. */
export interface Gate {
  /** Whether a response with this status must not be complete before `commit`. */
  mustHold(status: number): boolean;
  /** Runs the hooks for a response that is held at its end. Gives `false` if the client has left, and rejects if they fail. */
  commit(): Promise<boolean>;
  /** The response has ended without being held. */
  pass(status: number): void;
  /** The handler will write no more. */
  noteHandled(): void;
  /** The writer must wait until the client has read more. */
  noteBlocked(): void;
}

const METHODS = ['writeHead', 'flushHeaders', 'write', 'end', 'destroy'] as const;
type HeldMethod = (typeof METHODS)[number];
type Methods = Record<HeldMethod, Method>;

/** What Node shows between `end()` and the last byte. Fastify, for one, answers again unless it sees this. */
const AS_IF_ENDED = { finished: true, writableEnded: true, writableFinished: false };

/**
 * Holds back whatever would show a client that its response is complete, until the gate lets it go. That is the end,
 * the last bytes of a body of known length, and the head of a redirect or of a response with no body. Any head waits
 * for the first bytes, so that a 500 can take its place. To the app, the response looks as if all had been sent.
 */
export class HeldResponse implements StreamHolder {
  /** Set while an original method runs, since those call each other, and for good once the end is decided. */
  isPassing = false;
  /** Answers a request whose commit has failed, in place of the plain 500. */
  answerFailure: ((error: unknown) => void) | undefined;

  readonly #original = {} as Methods;
  readonly #head: ResponseHead;
  /** The calls that wait, in order, each with the callbacks that it was given. */
  readonly #held: { send: () => unknown; args: unknown[] }[] = [];
  #bytes = 0;
  /** A length that was given to `writeHead`, which `getHeader` may not know. */
  #length: unknown;
  /** The app has called `writeHead`, and Node has yet to see that call. */
  #owesWriteHead = false;
  /** The app has made its whole body, though middleware or the framework may pass that on in parts. */
  #hasWholeBody = false;
  #hasEnded = false;

  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly gate: Gate,
  ) {
    this.#head = new ResponseHead(response);
    const methods = response as unknown as Methods;
    for (const method of METHODS) {
      this.#original[method] = methods[method];
      methods[method] = (...args) => (this.isPassing ? this.#pass(method, args) : this[method](args));
    }
    watchWrappedEnd(response, () => this.expectEnd());
    if ('stream' in response) holdStream(response as unknown as Http2ServerResponse, this);
  }

  /** Whether the app has given its whole answer, sent or not. */
  get isAnswered(): boolean {
    return this.#hasWholeBody || this.response.writableEnded;
  }

  /** Says that the whole body is made, so that all of it can wait for the commit. */
  expectEnd(): void {
    this.#hasWholeBody = true;
    this.gate.noteHandled();
  }

  mustHold(status: number): boolean {
    return this.gate.mustHold(status);
  }

  /** If the end is waiting for the commit, queues `action` behind it and gives `true`. */
  postpone(action: () => unknown): boolean {
    const isWaiting = this.#hasEnded && !this.isPassing;
    if (isWaiting) this.#held.push({ send: action, args: [] });
    return isWaiting;
  }

  endWith(send: () => unknown, args: unknown[] = []): void {
    const { status } = this.#head;
    if (this.#hasEnded || this.gate.mustHold(status)) {
      this.#hold(send, args);
      if (!this.#hasEnded) void this.#endAfterCommit();
      return;
    }
    this.#release();
    send();
    this.gate.pass(status);
  }

  passing(send: () => unknown): unknown {
    const wasPassing = this.isPassing;
    this.isPassing = true;
    try {
      return send();
    } finally {
      this.isPassing = wasPassing;
    }
  }

  /** Cuts the response off, so that the client can see that it failed. An HTTP/2 stream needs an error for that. */
  breakOff(): unknown {
    return this.#pass('destroy', 'stream' in this.response ? [failedAfterHeaders()] : []);
  }

  private writeHead(args: unknown[]): unknown {
    if (this.#head.isHeld || (!this.response.headersSent && this.gate.mustHold(Number(args[0])))) {
      this.#head.hold(args);
      this.#owesWriteHead = true;
      return this.response;
    }
    this.#length = headersIn(args).find(([name]) => /^content-length$/i.test(name))?.[1];
    return this.#pass('writeHead', args);
  }

  private flushHeaders(args: unknown[]): unknown {
    if (!this.#wouldComplete()) return this.#send('flushHeaders', args);
    return this.#hold(() => this.#pass('flushHeaders', args));
  }

  private write(args: unknown[]): unknown {
    const [chunk, encoding] = args;
    if (!isChunk(chunk)) return this.#pass('write', args);
    if (this.#hasEnded) return this.#hold(() => this.#pass('write', args), args);
    const charset = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
    this.#bytes += Buffer.byteLength(chunk, charset);
    if (!this.#wouldComplete()) {
      const hasRoom = this.#send('write', args);
      if (hasRoom === false) this.gate.noteBlocked();
      return hasRoom;
    }
    // The writer may wait for its callback before it ends the response, and may then reuse its buffer.
    for (const callback of args.filter(isCallback)) process.nextTick(callback);
    const copy = typeof chunk === 'string' ? Buffer.from(chunk, charset) : Buffer.from(chunk);
    return this.#hold(() => this.#pass('write', [copy]));
  }

  private end(args: unknown[]): unknown {
    const [chunk] = args;
    // Node throws for such a chunk, and nothing has ended.
    if (chunk && !isChunk(chunk) && !isCallback(chunk)) return this.#pass('end', args);
    this.endWith(() => this.#pass('end', args), args);
    return this.response;
  }

  private destroy([error]: unknown[]): unknown {
    if (this.postpone(() => this.#pass('destroy', [error]))) return this.response;
    const mustShowFailure = !error && this.gate.mustHold(this.#head.status);
    this.gate.noteHandled();
    return mustShowFailure ? this.breakOff() : this.#pass('destroy', [error]);
  }

  #wouldComplete(): boolean {
    if (this.#held.length > 0) return true;
    const { status } = this.#head;
    if (!this.gate.mustHold(status)) return false;
    if (this.#hasWholeBody) return true;
    // A client follows a redirect without waiting for its body.
    if (this.request.method === 'HEAD' || status === 204 || status === 205 || status >= 300) return true;
    return this.#bytes >= Number(this.response.getHeader('content-length') ?? this.#length);
  }

  async #endAfterCommit(): Promise<void> {
    this.#hasEnded = true;
    const uncover = cover(this.response, AS_IF_ENDED);
    const decide = await this.gate.commit().then(
      (isCommitted) => () => (isCommitted ? this.#release() : this.#refuse()),
      (error: unknown) => () => this.#refuse({ error }),
    );
    uncover();
    try {
      decide();
    } catch (error) {
      warnOfError(error);
      this.breakOff();
    }
  }

  #release(): void {
    this.isPassing = true;
    this.#releaseHead();
    for (const { send } of this.#held.splice(0)) send();
  }

  /** Node chooses how to frame a body, and so whether it can have trailers, by whether `writeHead` came first. */
  #releaseHead(): void {
    this.#head.release();
    if (!this.#owesWriteHead) return;
    this.#owesWriteHead = false;
    this.#pass('writeHead', [this.response.statusCode]);
  }

  /** Drops what was held. There is no `failure` if the client has left. */
  #refuse(failure?: { error: unknown }): void {
    this.isPassing = true;
    this.#head.release();
    for (const callback of this.#held.splice(0).flatMap(({ args }) => args.filter(isCallback)))
      process.nextTick(callback);
    const canAnswer = !this.response.headersSent;
    if (canAnswer) this.#head.retract();
    if (canAnswer && failure && this.answerFailure) {
      this.answerFailure(failure.error);
      return;
    }
    if (failure) warnOfError(failure.error);
    if (canAnswer) this.#head.sendError();
    else this.breakOff();
  }

  #hold(send: () => unknown, args: unknown[] = []): true {
    if (!this.response.headersSent) this.#head.hold([this.response.statusCode]);
    this.#held.push({ send, args });
    return true;
  }

  #send(method: HeldMethod, args: unknown[]): unknown {
    this.#releaseHead();
    return this.#pass(method, args);
  }

  #pass(method: HeldMethod, args: unknown[]): unknown {
    return this.passing(() => this.#original[method].apply(this.response, args));
  }
}

function isChunk(value: unknown): value is string | Uint8Array {
  return typeof value === 'string' || types.isUint8Array(value);
}

function isCallback(value: unknown): value is () => void {
  return typeof value === 'function';
}
