/// <reference lib="esnext.disposable" preserve="true" />
import type { InversifyContainer } from '../inversify/bridge.js';
import type { HealthCheck } from './lifecycle/health.js';
import type { ContainerState } from './lifecycle/lifecycle.js';

/** The services of a container that has no generated types. */
export type UntypedServices = Record<string, unknown>;

type IsUntyped<Services> = string extends keyof Services ? true : false;

/** What `get` gives without generated types: `any` in a `Container<any>`, and otherwise `unknown`. */
type Untyped<Services> = 0 extends 1 & Services ? Services : unknown;

/** The public side of a type. A double cannot have the private members of the class that it stands for. */
type Double<T> = T extends (...args: never) => unknown
  ? T
  : T extends object
    ? { [Key in keyof T]: T[Key] }
    : T;

/** Ready-made services, by id. */
export type Values<Services> =
  KnownValues<Services> | (KnownValues<Services> & PrivateValues<keyof Services>);

type KnownValues<Services> = { [Id in keyof Services]?: Services[Id] | Double<Services[Id]> };

/**
 * `Services` leaves out the private services of modules, and a test may still replace one. If no id has a module's
 * name in front, this is `never`, so that the compiler goes on refusing every id that it does not know.
 */
type PrivateValues<Id> = Id extends `${string}.${string}`
  ? Readonly<Record<`${string}.${string}`, unknown>>
  : never;

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- get<Pool>('db') is the caller's own cast */
type Get<Services> =
  IsUntyped<Services> extends true
    ? <T = Untyped<Services>>(id: string) => T
    : <Id extends keyof Services & string>(id: Id) => Services[Id];

type GetAsync<Services> =
  IsUntyped<Services> extends true
    ? <T = Untyped<Services>>(id: string) => Promise<T>
    : <Id extends keyof Services & string>(id: Id) => Promise<Awaited<Services[Id]>>;

interface ServiceSource<Services> extends AsyncDisposable {
  /**
   * The service, imported and built now if need be. It also gives an async service that has been built.
   * For one that has not, it throws `async-service`, and keeps the build for the next `getAsync`.
   */
  readonly get: Get<Services>;
  /**
   * The service, once everything async in it has finished. Overlapping calls share one build, and a failure
   * is not kept. A promise adopts any object with `then`, so use `get` for such a service.
   */
  readonly getAsync: GetAsync<Services>;
}

/** One request's services. */
export interface Scope<Services = UntypedServices> extends ServiceSource<Services> {
  /** Makes this scope current for `fn` and all that it awaits. It does not dispose the scope. */
  run<T>(fn: (scope: Scope<Services>) => T): T;
  /** Says that its work is done, so that `onSuccess` hooks run when it is disposed. Without this, it has failed. */
  succeed(): void;
  /** Says that its work has failed, so that `onFailure` hooks run. It wins over `succeed`. */
  fail(error?: unknown): void;
  /** Why the scope has failed, if that is known. An `onFailure` hook reads it from `container.currentScope`. */
  readonly error: unknown;
  /**
   * Runs the outcome hooks, then disposes its request services and the transients built for it, dependents first.
   * It rejects if a hook fails. A second call is harmless.
   */
  dispose(): Promise<void>;
}

export interface RunInScopeOptions {
  /** Starts the new scope with the values that the current scope was given. `values` wins over them. */
  inherit?: boolean;
}

/** What `container.health()` found. */
export interface Health {
  /** The state is `ready`, and every check has passed. */
  ok: boolean;
  state: ContainerState;
  openScopes: number;
  /** The result of each `health` hook, by the id of its service. */
  checks: Record<string, HealthCheck>;
}

export interface Container<Services = UntypedServices> extends ServiceSource<Services> {
  /** The services with this tag: by ascending `order`, then the rest in file order. */
  tagged<T = unknown>(name: string): T[];
  taggedAsync<T = unknown>(name: string): Promise<T[]>;
  /** Whether `get` knows this id. */
  has(id: string): boolean;
  /** The declared services, in file order. */
  readonly ids: readonly string[];
  /** A copy of the param at a dotted path, evaluated now if no service has used it. */
  param<T = unknown>(path: string): T;
  /** Opens a scope, which the caller must dispose. `values` supplies request services. */
  createScope(values?: Values<Services>): Scope<Services>;
  /** Opens a scope, makes it current for `fn` and all that it awaits, and ends it: as failed if `fn` throws. */
  runInScope<T>(
    values: Values<Services> | undefined,
    fn: (scope: Scope<Services>) => T,
    options?: RunInScopeOptions,
  ): Promise<Awaited<T>>;
  /** The open scope that the running code is in, if there is one. */
  readonly currentScope: Scope<Services> | undefined;
  /**
   * Retires one set of a named scope, or all of its sets if there is no `key`. The next request gets a new set.
   * It never waits: the old set is disposed when the last request that uses it has ended.
   */
  evict(name: string, key?: string | number): void;
  /** Where the container is in its life. It only moves forward. */
  readonly state: ContainerState;
  /** Runs the `health` hooks of the services that have been built, all at the same time. It never rejects. */
  health(): Promise<Health>;
  /**
   * Builds the eager services and those with a `start` or `health` hook, then runs the `start` hooks, dependencies first.
   * On a failure or time-out it disposes the container. Until then, later calls share the first one's outcome.
   */
  start(): Promise<void>;
  /**
   * Runs `stop` hooks while services still work, waits for open scopes and builds, then disposes instances,
   * dependents first. Carries on past failures, then throws them together. A second call is harmless.
   */
  dispose(): Promise<void>;
  /** An Inversify container that gives every service. Inversify is loaded when this is first read. */
  readonly inversify: InversifyContainer;
}
/* eslint-enable @typescript-eslint/no-unnecessary-type-parameters */
