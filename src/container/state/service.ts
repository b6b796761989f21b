import type { Handlers } from '../../inversify/published-services.js';
import type { OwnedValue } from '../../targets/names.js';
import type { Kind } from '../../targets/target.js';
import type { Hook, ScopeName } from '../../plan/plan.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';
import type { Result } from './box.js';

export type ImportedTarget = OwnedValue & { kind: Kind };

/** One node of the wiring in one container, with what importing it and binding it have added. */
export class Service {
  readonly scope: ScopeName;
  /** Its binding in the kernel. */
  readonly key: symbol;

  target: ImportedTarget | undefined;
  disposeHooks: readonly Hook<Linked>[];
  /** The application's `onActivation` and `onDeactivation` handlers for it. */
  handlers: Handlers | undefined;

  /** Gives it in its scope, for the current resolution. It has this once it and all that it needs are bound. */
  resolve: (() => Result) | undefined;
  /** For a request service: builds it, whatever the scope holds. */
  build: (() => Result) | undefined;
  /** For a request service: its index in a scope's slots. */
  slot = -1;
  /** For a request service: the service that its `outsideScope` names. */
  outsideScope: Service | undefined;
  /** It uses the scope only through request services that have an `outsideScope`, so it can do without one. */
  worksOutsideScope = false;
  /** Building it may need the current scope. */
  usesScope = false;
  /** It, or something that it needs, can ask for services later, through `$lazy`, a fallback or the container. */
  asksLater = false;
  /** It, or something that it needs, is a binding of the application's Inversify. */
  usesBridge = false;
  /** Every `get` gives the same instance: it is a singleton, or an alias of one. */
  isShared = false;

  constructor(readonly node: ServiceNode) {
    const { scope, dispose } = node.definition;
    this.scope = scope;
    this.key = Symbol(node.id);
    this.disposeHooks = dispose ? [dispose] : NO_HOOKS;
  }
}

const NO_HOOKS: readonly Hook<Linked>[] = [];
