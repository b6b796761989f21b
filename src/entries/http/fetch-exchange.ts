import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ignore } from '../../data/promises.js';
import { warnOfError } from '../../errors/warn.js';
import type { Scope } from '../../container/api.js';
import { within } from '../../container/hooks/deadline.js';
import { outcomeOf } from '../../container/scope.js';
import { BodyReader } from './body-reader.js';
import { NodeExchange } from './node-exchange.js';
import {
  closeScope,
  commit,
  failedAfterHeaders,
  failRequest,
  isSuccess,
  PATIENCE,
  stalledClient,
} from './request-scope.js';
import { outlivesFailure } from './response-head.js';
import { Timer } from './timer.js';

export interface HonoContext {
  req: { raw: Request };
  get res(): Response;
  /** Hono copies the headers of the response that it has to the next one, unless it is first set to `undefined`. */
  set res(response: Response | undefined);
  /** Whether the app has made a response. Hono fails a request that has none. */
  finalized: boolean;
  error?: unknown;
  /** Under `@hono/node-server`, it has Node's own request and response. */
  env?: { incoming?: IncomingMessage; outgoing?: ServerResponse };
}

/** Ties a scope to a Fetch API request and its response: decides its outcome, and when it closes. */
export class FetchExchange {
  /** Whether the app made its response in the knowledge that the request had failed. */
  #isErrorResponse = false;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly context: HonoContext,
  ) {}

  async run(next: () => Promise<unknown>): Promise<void> {
    try {
      await this.scope.run(async () => {
        if (await this.#handle(next)) await this.#respond();
      });
    } catch (error) {
      await this.#fail(error);
      throw error;
    }
  }

  /** Runs the handler. Gives `false` if it answers on Node's own response, which then decides the outcome. */
  async #handle(next: () => Promise<unknown>): Promise<boolean> {
    const { scope, context } = this;
    const { incoming, outgoing } = context.env ?? {};
    if (!incoming || !(outgoing instanceof EventEmitter) || !outcomeOf(scope).mayHaveHooks) {
      await next();
      return true;
    }
    const exchange = new NodeExchange(scope, incoming, outgoing, undefined);
    const letGo = exchange.keepOpen();
    let isSentByNode = false;
    try {
      await exchange.run(next);
      if (context.error !== undefined) exchange.fail(context.error);
      isSentByNode = context.res.headers.has('x-hono-already-sent');
    } finally {
      isSentByNode ||= outgoing.headersSent;
      if (isSentByNode) letGo();
      else exchange.detach();
    }
    return !isSentByNode;
  }

  async #respond(): Promise<void> {
    const { status, statusText, headers, body } = this.context.res;
    const { hasFailed, isCutShort } = outcomeOf(this.scope);
    this.#isErrorResponse =
      this.context.error !== undefined || !isSuccess(status) || (hasFailed && !isCutShort);
    try {
      const reader = body ? new BodyReader(body) : undefined;
      const whole = await reader?.whole();
      if (reader && !whole && this.context.req.raw.method !== 'HEAD') {
        const stream = this.#stream(reader, Number(headers.get('content-length') ?? Infinity));
        this.#replace(new Response(stream, { status, statusText, headers }));
        return;
      }
      // Hono drops the body of a HEAD unread.
      if (!whole) void reader?.cancel();
      if (!(await this.#end())) {
        this.#replaceWithError(headers);
        return;
      }
      if (!reader) return;
      const unchunked = new Headers(headers);
      unchunked.delete('transfer-encoding');
      this.#replace(new Response(whole, { status, statusText, headers: unchunked }));
    } catch (error) {
      // The app's error handler answers next, and inherits these headers.
      this.#replaceWithError(headers);
      throw error;
    }
  }

  /** The body, read in the scope. It ends, and gives the last of its `length` bytes, only after the commit. */
  #stream(reader: BodyReader, length: number): ReadableStream<Uint8Array> {
    const { scope } = this;
    const { signal } = this.context.req.raw;
    const held: Uint8Array[] = [];
    const unread = new Timer();
    let bytes = 0;

    const cancel = (reason: unknown): Promise<void> => {
      unread.stop();
      const stopped = scope.run(() => reader.cancel(reason));
      return this.#fail(reason, outcomeOf(scope).hasHooks ? within(PATIENCE, stopped) : undefined);
    };
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      unread.stop();
      for (let chunk; (chunk = await reader.next()); held.push(chunk)) {
        bytes += chunk.byteLength;
        if (bytes < length || !outcomeOf(scope).awaitsSuccess) {
          controller.enqueue(chunk);
          if (outcomeOf(scope).hasHooks && !this.#closing)
            unread.start(PATIENCE, () => void cancel(stalledClient()));
          return;
        }
      }
      // A body that was cancelled ends too, but has not succeeded.
      const mayEnd = !this.#closing && (await this.#end().catch(warnOfError));
      if (!mayEnd) throw failedAfterHeaders();
      for (const chunk of held) controller.enqueue(chunk);
      controller.close();
    };

    // Other middleware may drop the response, and tells nobody.
    unread.start(PATIENCE, () => void cancel(new Error('The response was never read.')));
    if (signal.aborted) void cancel(signal.reason);
    else signal.addEventListener('abort', () => void cancel(signal.reason), { once: true });
    return new ReadableStream(
      {
        pull: (controller) =>
          scope
            .run(() => pull(controller))
            .catch(async (error: unknown) => {
              await this.#fail(error);
              throw error;
            }),
        cancel,
      },
      { highWaterMark: 0 },
    );
  }

  /** Commits if the request has succeeded, and closes the scope. Tells whether the app's response may be sent. */
  async #end(): Promise<boolean> {
    const { scope, context } = this;
    const outcome = outcomeOf(scope);
    const isSuccessful =
      context.finalized &&
      !this.#isErrorResponse &&
      context.error === undefined &&
      !context.req.raw.signal.aborted;
    if (context.error !== undefined) scope.fail(context.error);
    else if (!isSuccessful) failRequest(scope, context.finalized ? context.res.status : 500);
    const committed = isSuccessful ? commit(scope) : Promise.resolve();
    // From here on, a client that leaves cannot come between two hooks.
    this.#closing = committed.catch(ignore).then(() => closeScope(scope));
    await this.#closing;
    await committed;
    return isSuccessful || this.#isErrorResponse || !outcome.awaitsSuccess;
  }

  /** Closes the scope as a failure, `after` something, unless its outcome is decided. */
  #fail(error: unknown, after: Promise<void> = Promise.resolve()): Promise<void> {
    const waited = after.catch(ignore);
    if (!this.#closing) this.scope.fail(error);
    return (this.#closing ??= waited.then(() => closeScope(this.scope)));
  }

  #replaceWithError(headers: Headers): void {
    const kept = [...headers].filter(([name]) => outlivesFailure(name));
    this.#replace(new Response(null, { status: 500, headers: kept }));
  }

  #replace(response: Response): void {
    this.context.res = undefined;
    this.context.res = response;
  }
}
