import type { Handlers } from '../../inversify/published-services.js';
import type { OwnedValue } from '../../targets/names.js';
import type { Kind } from '../../targets/target.js';
import type { Hook, ScopeName } from '../../plan/plan.js';
import type { Literal } from '../../plan/value.js';
import { fallbackOf, type Linked, outsideScopeOf, type ServiceNode } from '../../wiring/wiring.js';
import { box, type Result, unbox } from './box.js';
import { isUnfinished } from './build.js';
import type { Lifetime } from './lifetime.js';

export type ImportedTarget = OwnedValue & { kind: Kind };

/** Gives a service's instance to the resolution that is running. */
export type Resolve = () => Result;

/** One node of the wiring in one container, with what importing, linking and building it have added. */
export class Service {
  /** A singleton's finished instance. `container.get` reads this and nothing else. */
  instance: unknown;
  /** The same singleton as its dependents take it, which is a `Build` while it is unfinished. */
  result: Result;

  readonly scope: ScopeName;
  target: ImportedTarget | undefined;
  disposeHooks: readonly Hook<Linked>[];
  /** The application's `onActivation` and `onDeactivation` handlers for it. */
  handlers: Handlers | undefined;

  /** The id of its binding in the kernel, once it has one. */
  key: symbol | undefined;
  /** Gives the instance that its scope holds, or a new one. It is set when the kernel links the service. */
  resolve: Resolve | undefined;
  /** For a request service that code does not provide: builds a new instance. */
  build: Resolve | undefined;
  /** For a request service: its index in a scope's slots. */
  slot = -1;
  /** For a request service: the service that its `outsideScope` names. */
  outsideScope: Service | undefined;
  /** For a service of a named scope: gives the instance in the set that a request uses. */
  resolveIn: ((lifetime: Lifetime) => Result) | undefined;
  /** For a service of a named scope: the request service that is the scope's key. */
  scopeKey: Service | undefined;
  /** Its values that came from files or resolvers, if a set of a named scope may build it and there are any. */
  literalsToReread: readonly Literal[] | undefined;

  /** Building it may need the current scope. */
  usesScope = false;
  /** It uses the scope only through request services that have an `outsideScope`, so it can do without one. */
  worksOutsideScope = false;
  /** It, or something that it needs, can ask for services later, through `$lazy`, a fallback or the container. */
  hasLazyDependencies = false;
  /** It, or something that it needs, is a binding of the application's Inversify. */
  usesBridge = false;
  /** Every `get` gives the same instance: it is a singleton, or an alias of one. */
  isShared = false;

  constructor(readonly node: ServiceNode) {
    const { scope, dispose } = node.definition;
    this.scope = scope;
    this.disposeHooks = dispose ? [dispose] : NO_HOOKS;
  }

  /** Caches a singleton. If its build fails later, the cache is emptied, so that the next `get` tries again. */
  keep(result: Result, root: Lifetime): Result {
    this.result = result;
    if (isUnfinished(result)) {
      result.onSettled(() => this.keep(result.failure ? undefined : box(result.value), root));
    } else if (!root.isClosed) {
      this.instance = unbox(result);
    }
    return result;
  }

  /** Records what the service needs through its dependencies, such as an open scope. */
  inheritFrom(dependencies: readonly Service[]): void {
    const { node, scope } = this;
    const { origin, deferred, definition } = node;
    const { implementation } = definition;
    const scoped = dependencies.filter(({ usesScope }) => usesScope);
    // A fallback or an Inversify binding may need anything.
    const mayNeedScope = scoped.length > 0 || origin === 'external' || fallbackOf(node) !== undefined;
    this.usesScope = scope === 'transient' ? mayNeedScope : scope !== 'singleton';
    this.worksOutsideScope =
      scope === 'request'
        ? outsideScopeOf(node) !== undefined
        : scope === 'transient' &&
          scoped.length > 0 &&
          scoped.every(({ worksOutsideScope }) => worksOutsideScope);
    this.hasLazyDependencies =
      origin === 'container' ||
      deferred.some(({ kind }) => kind === 'lazy' || kind === 'fallback') ||
      dependencies.some(({ hasLazyDependencies }) => hasLazyDependencies);
    this.usesBridge = origin === 'external' || dependencies.some(({ usesBridge }) => usesBridge);
    const isWholeAlias =
      implementation.kind === 'alias' && !(implementation.value as { member?: unknown } | undefined)?.member;
    this.isShared = scope === 'singleton' || (isWholeAlias && dependencies.every(({ isShared }) => isShared));
  }
}

const NO_HOOKS: readonly Hook<Linked>[] = [];
