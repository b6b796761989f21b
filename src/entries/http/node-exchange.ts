import { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isPromise } from '../../data/promises.js';
import type { Scope } from '../../container/api.js';
import { outcomeOf } from '../../container/scope.js';
import { type Gate, HeldResponse } from './held-response.js';
import { closeScope, commit, isSuccess, PATIENCE, report } from './request-scope.js';

/** Ties a scope to one of Node's requests and its response: decides its outcome, and when it closes. */
export class NodeExchange implements Gate {
  /** How many things keep the scope open. The first is the response. */
  #users = 1;
  /** Whether the handler has ended or destroyed the response, or has thrown. */
  #isHandled = false;
  /** Whether the handler threw while the status was open. The app may then answer as it likes, with nothing committed. */
  #isErrorResponse = false;
  #isClosed = false;
  /** The stream that is being piped to the response. Its code may use the scope until it closes. */
  #source: { stream: Readable; onClose: () => void } | undefined;
  /** Set while the client is gone and the scope waits for the handler. */
  #stopWaiting: (() => void) | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly waitForHandler: number | undefined,
  ) {
    onceClosed(request, response, () => this.#onClosed());
    if (this.isClientGone) setImmediate(() => this.#onClosed());
    if (!outcomeOf(scope).mayHaveHooks && !waitForHandler) return;
    HeldResponse.install(request, response, this);
    response.on('pipe', (source) => this.#onPipe(source));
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
    return this.scope.run(() => {
      // The socket emits a body's events from outside this context, where listeners would lose the scope.
      const context = new AsyncResource('wirefile.request');
      emitIn(context, this.request);
      emitIn(context, this.response);
      try {
        const result = next();
        return isPromise(result) ? (result.catch((error: unknown) => this.#rethrow(error)) as T) : result;
      } catch (error) {
        return this.#rethrow(error);
      }
    });
  }

  /** Keeps the scope open until the result is called. */
  keepOpen(): () => void {
    this.#users++;
    return () => this.#letGo();
  }

  noteHandled(): void {
    this.#isHandled = true;
    if (!this.#source) this.#stopWaiting?.();
  }

  mustHold(status: number): boolean {
    return outcomeOf(this.scope).awaitsSuccess && this.#isSuccess(status);
  }

  pass(status: number): void {
    if (this.#isSuccess(status)) this.scope.succeed();
    this.noteHandled();
  }

  async commit(): Promise<boolean> {
    this.noteHandled();
    const letGo = this.keepOpen();
    try {
      // A handler that throws just after it has ended the response has failed too.
      await nextTurn();
      if (this.isClientGone) return false;
      await commit(this.scope);
      return true;
    } catch (error) {
      report(error);
      return false;
    } finally {
      letGo();
    }
  }

  #isSuccess(status: number): boolean {
    return isSuccess(status) && !this.#isErrorResponse && !this.isClientGone;
  }

  #rethrow(error: unknown): never {
    this.scope.fail(error);
    this.#isErrorResponse = !this.response.headersSent;
    this.noteHandled();
    throw error;
  }

  #onPipe(source: Readable): void {
    this.#forgetSource();
    const onClose = (): void => {
      this.#forgetSource();
      // Nothing ends a response whose source was destroyed.
      if (this.#isHandled || (this.#isClosed && !source.readableEnded)) this.noteHandled();
    };
    this.#source = { stream: source.on('close', onClose), onClose };
  }

  /** A source may feed many responses, and outlive them all. */
  #forgetSource(): void {
    this.#source?.stream.off('close', this.#source.onClose);
    this.#source = undefined;
  }

  #onClosed(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const patience = this.waitForHandler ?? (outcomeOf(this.scope).hasHooks ? PATIENCE : 0);
    const isWorking = this.#source ? !this.response.writableEnded : !this.#isHandled;
    if (patience === 0 || !isWorking) {
      this.#letGo();
      return;
    }
    const stopWaiting = (): void => {
      this.#stopWaiting = undefined;
      clearTimeout(timer);
      // As with any response, the code that ends it still has the scope.
      setImmediate(() => this.#letGo());
    };
    // A shutdown has a time limit of its own, and must not wait for this one.
    const timer = setTimeout(stopWaiting, patience).unref();
    this.#stopWaiting = stopWaiting;
  }

  #letGo(): void {
    if (--this.#users > 0) return;
    this.#forgetSource();
    void closeScope(this.scope);
  }
}

function emitIn(context: AsyncResource, emitter: EventEmitter): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args: Parameters<typeof emit>) => context.runInAsyncScope(emit, undefined, ...args);
}

/** Calls `listener`, perhaps twice, when the response has been sent or can no longer be. */
function onceClosed(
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
