import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isPromise } from '../../data/promises.js';
import type { Scope } from '../../container/api.js';
import { outcomeOf } from '../../container/scope.js';
import { type Gate, HeldResponse } from './held-response.js';
import { PipedSource } from './piped-source.js';
import {
  closeScope,
  commit,
  failRequest,
  isSuccess,
  PATIENCE,
  releaseEarly,
  reportLostHandler,
  stalledClient,
} from './request-scope.js';
import { emitIn, onceClosed } from './response-events.js';
import { Timer } from './timer.js';
import { type ClosingMethod, isConnection, watchSocket } from './watch-socket.js';

/** How long a response may stay open after its outcome is known, before its transaction is given back. */
const LINGER = 1000;

/** Ties a scope to one of Node's requests and its response: decides its outcome, and when it closes. */
export class NodeExchange implements Gate {
  /** The response is followed only if the config has outcome hooks or named scopes, or under `waitForHandler`. */
  readonly held: HeldResponse | undefined;
  readonly #source: PipedSource | undefined;
  readonly #unwatchSocket: (() => void) | undefined;
  /** How many things keep the scope open. The first is the response. */
  #users = 1;
  /** Whether the handler has ended or destroyed the response, or has thrown. */
  #isHandled = false;
  /** Whether the app knew of a failure while the status was open. It may then answer as it likes, with nothing committed. */
  #isErrorResponse = false;
  /** Whether the scope was failed here, without the app's knowledge. */
  #isGivenUp = false;
  /** Whether the commit has begun, or the response has gone out with no need of one. */
  #isDecided = false;
  #isClosed = false;
  /** Set while the client is gone and the scope waits for the handler. */
  #stopWaiting: (() => void) | undefined;
  /** Limits the wait for the client to read, or, once it has left, for the handler. */
  readonly #patience = new Timer();
  readonly #linger = new Timer();

  constructor(
    readonly scope: Scope,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly waitForHandler: number | undefined,
  ) {
    onceClosed(request, response, () => this.#onClosed());
    if (this.isClientGone) setImmediate(() => this.#onClosed());
    const { mayHaveHooks, mayUseSets } = outcomeOf(scope);
    if (!mayHaveHooks && !(waitForHandler ?? mayUseSets)) return;
    this.held = new HeldResponse(request, response, this);
    this.#source = new PipedSource(response, this);
    response.on('drain', () => this.#isClosed || this.#patience.stop());
    const { socket, httpVersionMajor } = request;
    if (isConnection(socket, httpVersionMajor))
      this.#unwatchSocket = watchSocket(socket, (method, close) => this.#onHangUp(socket, method, close));
  }

  get isClientGone(): boolean {
    const { stream, destroyed } = this.response as Partial<Http2ServerResponse & ServerResponse>;
    const { socket } = this.request as Partial<IncomingMessage>;
    if (stream) return stream.closed || stream.destroyed;
    return (
      this.#isClosed || destroyed === true || socket?.destroyed === true || socket?.writableEnded === true
    );
  }

  /** Runs the handler in the scope. If it throws or rejects, so does this, and the scope has failed. */
  run<T>(next: () => T): T {
    const rethrow = (error: unknown): never => {
      this.fail(error);
      throw error;
    };
    return this.scope.run(() => {
      // The socket emits a body's events from outside this context, where listeners would lose the scope.
      const context = new AsyncResource('wirefile.request');
      emitIn(context, this.request);
      emitIn(context, this.response);
      try {
        const result = next();
        return isPromise(result) ? (result.catch(rethrow) as T) : result;
      } catch (error) {
        return rethrow(error);
      }
    });
  }

  /** The handler has thrown. Once the outcome is decided, that changes nothing. */
  fail(error: unknown): void {
    if (this.#isDecided) return;
    this.scope.fail(error);
    this.noteHandled();
    this.#releaseSoon();
  }

  /** Keeps the scope open until the result is called. */
  keepOpen(): () => void {
    this.#users++;
    return () => this.#letGo();
  }

  /** Leaves the scope and the response to the caller, who has yet to send anything. */
  detach(): void {
    this.#isClosed = true;
    if (this.held) this.held.isPassing = true;
    this.#stopFollowing();
  }

  noteHandled(): void {
    this.#isHandled = true;
    if (!this.#source?.isOpen) this.#stopWaiting?.();
  }

  noteBlocked(): void {
    if (this.#isClosed || !outcomeOf(this.scope).hasHooks) return;
    this.#patience.start(PATIENCE, () => {
      this.#giveUp(stalledClient());
      this.held?.breakOff();
    });
  }

  mustHold(status: number): boolean {
    return this.#isSuccess(status) && outcomeOf(this.scope).awaitsSuccess;
  }

  pass(status: number): void {
    this.#isDecided = true;
    if (this.#isSuccess(status)) this.scope.succeed();
    else failRequest(this.scope, status);
    this.#noteEnded();
    this.#releaseSoon();
  }

  async commit(): Promise<boolean> {
    this.#noteEnded();
    const letGo = this.keepOpen();
    try {
      // A handler that throws just after it has ended the response has failed too.
      await nextTurn();
      if (this.isClientGone) return false;
      this.#isDecided = true;
      await commit(this.scope);
      return true;
    } finally {
      this.#releaseSoon();
      letGo();
    }
  }

  onSourcePiped(): void {
    this.#linger.stop();
    if (this.#isClosed) this.#abandonSourceSoon();
  }

  onSourceClosed({ readableEnded, errored }: Readable): void {
    // Nothing ends a response whose source was destroyed, unless the app listens for that.
    if (this.#isHandled || (this.#isClosed && !readableEnded)) this.noteHandled();
    if (errored && !this.#isClosed) this.#linger.start(LINGER, () => this.#giveUp(errored));
  }

  #isSuccess(status: number): boolean {
    const outcome = outcomeOf(this.scope);
    this.#isErrorResponse ||=
      outcome.hasFailed && !outcome.isCutShort && !this.#isGivenUp && !this.response.headersSent;
    return isSuccess(status) && !this.#isErrorResponse && !this.isClientGone;
  }

  #noteEnded(): void {
    if (!this.#isClosed) this.#patience.stop();
    this.#linger.stop();
    this.noteHandled();
  }

  /** The outcome is known. The client may read for a long time yet, and must not keep the transaction meanwhile. */
  #releaseSoon(): void {
    if (this.#isClosed || !outcomeOf(this.scope).hasHooks) return;
    this.#linger.start(LINGER, () => releaseEarly(this.scope));
  }

  #giveUp(error: unknown): void {
    this.#isGivenUp = true;
    this.scope.fail(error);
    releaseEarly(this.scope);
  }

  /** Express closes the connection when a handler throws after it has begun its answer, or after it has ended it. */
  #onHangUp(socket: Socket, method: ClosingMethod, close: () => void): boolean {
    const isByHandler = outcomeOf(this.scope).isCurrent && (socket.destroyed || !socket.readableEnded);
    if (isByHandler) this.noteHandled();
    // Without the commit, the answer would be on its way by now. Node's own `end` means that the client has left.
    const mayWait =
      (isByHandler || method === 'destroy') && this.response.socket === socket && !this.isClientGone;
    return mayWait && this.held?.postpone(close) === true;
  }

  #onClosed(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#patience.stop();
    this.#linger.stop();
    const { hasHooks, usesSets } = outcomeOf(this.scope);
    const patience = this.waitForHandler ?? (hasHooks || usesSets ? PATIENCE : 0);
    const isWorking = !this.response.writableEnded && (this.#source?.isOpen === true || !this.#isHandled);
    if (patience === 0 || !isWorking) {
      this.#letGo();
      return;
    }
    this.#stopWaiting = () => {
      this.#stopWaiting = undefined;
      this.#patience.stop();
      // As with any response, the code that ends it still has the scope.
      setImmediate(() => this.#letGo());
    };
    this.#patience.start(patience, () => {
      // In Koa and Hono the scope stays open for a handler that has not returned.
      if (hasHooks && this.waitForHandler === undefined && this.#users === 1) reportLostHandler(this.request);
      this.#stopWaiting?.();
    });
    this.#abandonSourceSoon();
  }

  /** Whoever destroys the source of a closed response has done so by the next turn. */
  #abandonSourceSoon(): void {
    setImmediate(() => this.#source?.abandon() && this.noteHandled());
  }

  #letGo(): void {
    if (--this.#users > 0) return;
    this.#stopFollowing();
    if (!this.#isDecided) failRequest(this.scope, undefined);
    void closeScope(this.scope);
  }

  #stopFollowing(): void {
    this.#source?.forget();
    this.#unwatchSocket?.();
    this.#patience.stop();
    this.#linger.stop();
  }
}
