import { shortestPath } from '../../data/graph.js';
import { isObjectLike } from '../../data/plain-data.js';
import { isNamedScope } from '../../data/scope-names.js';
import { formatChain, formatPlace } from '../../errors/diagnostic.js';
import { maskCause } from '../../errors/mask-cause.js';
import type { Secrets } from '../../errors/secrets.js';
import {
  ConfigError,
  describeThrown,
  type ErrorCode,
  type ErrorDetails,
  type RuntimeCode,
  WirefileError,
} from '../../errors/wirefile-error.js';
import { dependenciesOf, type ServiceNode } from '../../wiring/wiring.js';

/**
 * What went wrong with one service. It travels up through its dependents unchanged, and becomes an error
 * only for the caller, because callers that share a build each have a chain of their own.
 * No policy catches one.
 */
export class Failure extends Error {
  /** For a `get` inside a constructor: the service that made the call, and the ids that it led to. */
  via?: { caller: ServiceNode; ids: readonly string[] };

  /** `problem` finishes a sentence that starts with the service's id. */
  constructor(
    readonly code: ErrorCode,
    readonly node: ServiceNode,
    readonly problem: string,
    readonly origin?: { cause: unknown },
  ) {
    super(problem);
  }
}

/** Thrown into a build or hook that took too long. Policies know it as `TimeoutError` or `timeout`. */
export class TimeoutError extends WirefileError {
  override name = 'TimeoutError';

  constructor(ms: number) {
    super('timeout', `timed out after ${ms} ms`);
  }
}

/** Turns failures into the errors of one container, and knows those errors again when a target rethrows one. */
export class Failures {
  readonly #sources = new WeakMap<object, Failure>();

  constructor(private readonly secrets: Secrets) {}

  /** True for what a target did not cause itself: the failure of a service that it needs or asked for. */
  isPassedOn(thrown: unknown): boolean {
    return thrown instanceof Failure || this.#sources.has(thrown as object);
  }

  /** The failure that `thrown` means for `node`. An error from a nested `get` is not wrapped again. */
  from(thrown: unknown, node: ServiceNode): Failure {
    if (thrown instanceof Failure) return thrown;
    const source = this.#sources.get(thrown as object);
    if (!source) {
      return this.own(
        thrown,
        node,
        'could not be built',
        thrown instanceof TimeoutError ? 'timeout' : 'build-failed',
      );
    }
    const failure = new Failure(source.code, source.node, source.problem, source.origin);
    failure.via = { caller: node, ids: (thrown as WirefileError).chain ?? [] };
    return failure;
  }

  /** The failure of `node` itself, while it was `doing` something. */
  own(thrown: unknown, node: ServiceNode, doing: string, code: RuntimeCode): Failure {
    if (thrown instanceof Failure) return new Failure(code, node, thrown.problem, thrown.origin);
    return new Failure(code, node, `${doing}: ${describeThrown(thrown)}`, { cause: thrown });
  }

  /** The error for whoever asked for `node` as `id`, whatever was thrown on the way. */
  errorFor(thrown: unknown, node: ServiceNode, id = node.id): Error {
    return thrown instanceof ConfigError ? thrown : this.toError(this.from(thrown, node), node, id);
  }

  /** The error for whoever asked for `asked`, under the id `askedId`. */
  toError(
    failure: Failure,
    asked = failure.node,
    askedId = asked.id,
    overrides?: ErrorOverrides,
  ): WirefileError {
    const { node, via, problem, origin } = failure;
    const last = via?.caller ?? node;
    const path = shortestPath(asked, (step) => step === last, dependenciesOf) ?? [asked, last];
    const chain = [
      ...(askedId === asked.id ? [] : [askedId]),
      ...path.map(({ id }) => id),
      ...(via?.ids ?? []),
    ];
    const { at } = node.definition;
    const message = [
      `"${node.id}" ${origin ? this.secrets.redact(problem) : problem}`,
      ...(chain.length > 1 ? [`  Chain: ${formatChain(chain)}`] : []),
      ...(at ? [`  Declared at ${formatPlace(at)}`] : []),
    ].join('\n');
    const details = { ...at, ...origin, serviceId: node.id, chain, errors: overrides?.errors };
    const code = overrides?.code ?? failure.code;
    const error = this.#clientError(failure, code, details) ?? new WirefileError(code, message, details);
    if (origin) maskCause(error, this.secrets);
    this.#sources.set(error, failure);
    return error;
  }

  /**
   * A request service, or a named scope's, that throws an error with a 4xx status is refusing the request. Frameworks
   * send its status and message to the client, so the message must not hold our chain or a file's path.
   */
  #clientError({ node, origin }: Failure, code: ErrorCode, details: ErrorDetails): WirefileError | undefined {
    const cause = origin?.cause;
    const isForRequest = node.definition.scope === 'request' || isNamedScope(node.definition.scope);
    if (code !== 'build-failed' || !isForRequest || !isObjectLike(cause)) return undefined;
    const status = [cause.status, cause.statusCode].find(isClientStatus);
    if (status === undefined) return undefined;
    const written = describeThrown(cause);
    const error = new WirefileError(code, this.secrets.redact(written), details);
    Object.assign(error, { status, statusCode: status });
    // Express, Fastify and Koa read these from an error of `http-errors`.
    for (const key of ['expose', 'headers']) if (key in cause) Object.assign(error, { [key]: cause[key] });
    // Hono asks its `HTTPException` for the whole response, which would hold the message with no mask.
    if (typeof cause.getResponse === 'function' && error.message === written) {
      Object.assign(error, { getResponse: cause.getResponse.bind(cause) as unknown });
    }
    return error;
  }
}

function isClientStatus(status: unknown): boolean {
  return Number.isInteger(status) && (status as number) >= 400 && (status as number) < 500;
}

interface ErrorOverrides {
  code?: ErrorCode;
  errors?: readonly WirefileError[];
}

export function disposalError(errors: readonly WirefileError[], origin?: { cause: unknown }): WirefileError {
  const heading = `${errors.length} ${errors.length === 1 ? 'service' : 'services'} failed to stop or dispose.`;
  const lines = errors.map(({ message }) => `  ${message.split('\n', 1).join()}`);
  const error = new WirefileError('dispose-failed', [heading, ...lines].join('\n'), { ...origin, errors });
  // A cause that is hidden from printing stays hidden.
  const source = origin && errors.find(({ cause }) => cause === origin.cause);
  const property = source && Object.getOwnPropertyDescriptor(source, 'cause');
  return property ? Object.defineProperty(error, 'cause', property) : error;
}
