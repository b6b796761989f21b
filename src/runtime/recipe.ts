import type { Found } from '../modules/names.js';
import type { Kind } from '../modules/target.js';
import type { Hook, ScopeName } from '../plan/plan.js';
import type { Linked, ServiceNode } from '../wiring/wiring.js';

/** One service in one container: what has been learnt by importing it, and its keys in the kernel. */
export class Recipe {
  /** The binding that gives the service, in its scope. */
  readonly key: symbol;
  /** The binding that builds it from its dependencies. For a transient, that is the same one. */
  readonly buildKey: symbol;
  readonly scope: ScopeName;
  /** Builds it through the kernel, whatever its scope holds. Set when it is bound. */
  build: () => unknown = () => undefined;
  /** It and all that it needs are imported and bound. */
  isPrepared = false;
  target: (Found & { kind: Kind }) | undefined;
  disposeHooks: readonly Hook<Linked>[];
  /** Building it may need the current scope. */
  usesScope = false;
  /** It, or something that it needs, can call back into the container. */
  reachesBack = false;
  /** Every `get` gives the same instance: it is a singleton, or an alias of one. */
  isShared = false;
  /** False for a transient that has only ever given plain instances, which saves its dependents a check. */
  mayBox = true;
  /** A request service's index in a scope's slots. */
  slot = -1;

  constructor(readonly node: ServiceNode) {
    const { scope, dispose } = node.definition;
    this.scope = scope;
    this.key = Symbol(node.id);
    this.buildKey = scope === 'transient' ? this.key : Symbol(`${node.id} (build)`);
    this.disposeHooks = dispose ? [dispose] : [];
  }
}
