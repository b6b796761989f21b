import type { Container } from 'inversify';
import type { ResolutionParams } from './plugin-access.js';

/** The instances that the bindings with `inRequestScope()` have in one request. */
export type Request = NonNullable<ResolutionParams['requestScopeCache']>;

/**
 * Makes one `get` one request of Inversify's, however often it crosses between the config and the bindings, so that
 * a binding with `inRequestScope()` has one instance in it.
 */
export class Requests {
  /** Injecting this gives the request itself. Under a container that the application made, it gives `undefined`. */
  readonly token = Symbol('request');
  readonly #tokenBinding: number;
  /** That of the config's innermost `get`, which asks for all that it needs before it waits. */
  #current: Request | undefined;
  /** For the `get` that a binding is about to make of the config. */
  #handedOver: Request | undefined;

  constructor(inversify: Container) {
    const binding = inversify.bind(this.token).toDynamicValue(() => undefined);
    this.#tokenBinding = binding.inRequestScope().getIdentifier().id;
  }

  /** Runs a `get` of the config's. */
  run<T>(get: () => T): T {
    const outer = this.#current;
    this.#current = this.#handedOver ?? this.#begin();
    this.#handedOver = undefined;
    try {
      return get();
    } finally {
      this.#current = outer;
    }
  }

  /** Gives a request to a `get` of Inversify's that has none: a new one, unless the config made that `get`. */
  join(params: ResolutionParams, isFromConfig: boolean): void {
    params.requestScopeCache ??= (isFromConfig ? this.#current : undefined) ?? this.#begin();
  }

  /** Makes a `get` of the config's a part of `request`. */
  handOver<T>(request: Request | undefined, get: () => T): T {
    this.#handedOver = request;
    try {
      return get();
    } finally {
      this.#handedOver = undefined;
    }
  }

  #begin(): Request {
    const request: Request = new Map();
    return request.set(this.#tokenBinding, request);
  }
}
