import { AsyncResource } from 'node:async_hooks';
import { isPromise } from '../../data/promises.js';
import type { Secrets } from '../../errors/secrets.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { isUnfinished } from './build.js';
import { Failure } from './failure.js';

/** The part of an OpenTelemetry `Span` that wirefile uses. */
export interface TracerSpan {
  recordException(exception: { name: string; message: string; stack?: string }): void;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): void;
}

/** The part of an OpenTelemetry `Tracer` that wirefile uses. */
export interface Tracer {
  startActiveSpan<Work extends (span: TracerSpan) => unknown>(
    name: string,
    options: { attributes?: Record<string, string> },
    work: Work,
  ): ReturnType<Work>;
}

/** OpenTelemetry's `SpanStatusCode.ERROR`. */
const ERROR_STATUS = 2;

/** The async context in which the latest container with a tracer was made. None of our spans is active in it. */
let beforeSpans: AsyncResource | undefined;

/** Makes the spans of one container. A container with no `tracer` has none of these. */
export class Tracing {
  constructor(
    private readonly tracer: Tracer,
    private readonly secrets: Secrets,
  ) {
    beforeSpans = new AsyncResource('wirefile.untraced');
  }

  /**
   * Runs `work` in an active span, such as "wirefile build db". If `work` gives a promise or an unfinished build, the
   * span ends when that does.
   */
  span<Outcome>(step: string, id: string | undefined, work: () => Outcome): Outcome {
    const name = id === undefined ? `wirefile ${step}` : `wirefile ${step} ${id}`;
    const options = id === undefined ? {} : { attributes: { 'wirefile.service': id } };
    return this.tracer.startActiveSpan(name, options, (span) => {
      const end = (): void => span.end();
      const fail = (thrown: unknown): void => this.#fail(span, thrown);
      let outcome: Outcome;
      try {
        outcome = work();
      } catch (thrown) {
        fail(thrown);
        throw thrown;
      }
      if (isUnfinished(outcome)) {
        const build = outcome;
        build.onSettled(() => (build.failure ? fail(build.failure) : end()));
      } else if (isPromise(outcome)) outcome.then(end, fail);
      else end();
      return outcome;
    });
  }

  /** Spans leave the process, so they get a masked copy of the error, and never the error itself. */
  #fail(span: TracerSpan, thrown: unknown): void {
    const isFailure = thrown instanceof Failure;
    const message = this.secrets.redact(
      isFailure ? `"${thrown.node.id}" ${thrown.problem}` : describeThrown(thrown),
    );
    const { name, stack } = Object(isFailure ? thrown.origin?.cause : thrown) as {
      name?: unknown;
      stack?: unknown;
    };
    span.recordException({
      name: typeof name === 'string' ? name : 'Error',
      message,
      stack: typeof stack === 'string' ? this.secrets.redact(stack) : undefined,
    });
    span.setStatus({ code: ERROR_STATUS, message });
    span.end();
  }
}

/** Runs `work` with none of our spans active. Without this, every request to a server would join the trace of `start()`. */
export function outsideSpans<Outcome>(work: () => Outcome): Outcome {
  return beforeSpans ? beforeSpans.runInAsyncScope(work) : work();
}
