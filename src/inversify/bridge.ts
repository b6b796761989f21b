import type { Container, ContainerModule, ServiceIdentifier } from 'inversify';
import { forwardTo } from '../data/forward-to.js';
import { ignore } from '../data/promises.js';
import type { Waiting } from '../data/waiting.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import type { ServiceNode, Wiring } from '../wiring/wiring.js';
import type { Soonest } from './crossing.js';
import { type ContainerClass, IMPORT_INVERSIFY, needsImport, requireInversify } from './load-inversify.js';
import { loadModules, type OnActivated } from './load-modules.js';
import { type Handlers, PublishedServices } from './published-services.js';
import { type ExternalRequest, UserBindings } from './user-bindings.js';

export type { Container as InversifyContainer };

export interface BridgeOptions {
  /** Inversify modules whose bindings `'@id'` can name. */
  modules?: readonly ContainerModule[];
  /** An Inversify container whose bindings `'@id'` can name. It is never disposed. */
  parent?: Container;
}

/** The config's side of the bridge. */
export interface ConfigServices {
  wiring: Wiring;
  get: (id: string) => Soonest;
  onActivated: OnActivated;
}

/** Joins a container to the application's own Inversify code. Until there is some, it loads nothing of Inversify. */
export class Bridge {
  #bindings: UserBindings | undefined;
  #config: ConfigServices | undefined;
  #published: PublishedServices | undefined;

  /** Loads `modules` and adopts `parent`. It comes before the checks, because `'@id'` may name their bindings. */
  *open({ modules, parent }: BridgeOptions): Waiting<void> {
    if (!modules && !parent) return;
    const old = modules?.findIndex((module) => !('load' in (module as object))) ?? -1;
    if (old !== -1)
      throw otherVersion(
        `modules[${old}] is a module of Inversify 6`,
        'Load it into a container of its own, and',
      );
    if (needsImport() || !canRequire()) yield IMPORT_INVERSIFY;
    this.#bindings = new UserBindings(newContainer(requireInversify(), parent));
    try {
      yield* loadModules(this.#bindings.inversify, modules ?? [], (name, deactivate) =>
        this.#config?.onActivated(name, deactivate),
      );
    } catch (cause) {
      const message = `An Inversify module failed to load: ${describeThrown(cause)}`;
      throw new WirefileError('build-failed', message, { cause });
    }
  }

  /** Lets Inversify code ask for the config's services. */
  *connect(config: ConfigServices): Waiting<void> {
    this.#config = config;
    if (this.#bindings) this.#publish(this.#bindings);
    // The getter cannot wait. If this fails, as it does in Jest's default mode, only the getter is the worse for it.
    else if (needsImport())
      yield { ...IMPORT_INVERSIFY, isOptional: true, until: () => IMPORT_INVERSIFY.until().catch(ignore) };
  }

  /** What to ask Inversify for, if it binds this id. */
  find(id: ServiceIdentifier, request?: Partial<ExternalRequest>): ExternalRequest | undefined {
    return this.#bindings?.find(id, request);
  }

  /** `request` must have come from {@link find}. */
  fetch(request: ExternalRequest): Soonest {
    return this.#ensureBindings().fetch(request);
  }

  /** Runs a `get` that may fetch, so that a binding with `inRequestScope()` has one instance in it. */
  inOneRequest<T>(run: () => T): T {
    return this.#ensureBindings().requests.run(run);
  }

  /** What Inversify code wants done with a service, whose builder must then do it. `target` is what builds it. */
  takeHandlers(node: ServiceNode, target: unknown): Handlers | undefined {
    return this.#published?.takeHandlers(node, target);
  }

  get inversify(): Container {
    if (this.#bindings ?? canRequire()) return this.#ensureBindings().inversify;
    // Node cannot `require` a module that the application is importing at this moment. Each use tries again.
    return forwardTo(() => this.#ensureBindings().inversify) as Container;
  }

  #ensureBindings(): UserBindings {
    if (this.#bindings) return this.#bindings;
    try {
      this.#bindings = new UserBindings(newContainer(requireInversify(), undefined));
    } catch (cause) {
      const message = `Inversify cannot be loaded now: ${describeThrown(cause)}\n  Pass "modules: []", which loads it with the container.`;
      throw new WirefileError('import-failed', message, { cause });
    }
    this.#publish(this.#bindings);
    return this.#bindings;
  }

  #publish(bindings: UserBindings): void {
    if (this.#config)
      this.#published = new PublishedServices(bindings, this.#config.wiring, this.#config.get);
  }
}

export function* openBridge(options: BridgeOptions): Waiting<Bridge> {
  const bridge = new Bridge();
  yield* bridge.open(options);
  return bridge;
}

/** For a caller that makes no container: what to ask Inversify for, if `modules` or `parent` binds an id. */
export function* externalFinder(options: BridgeOptions): Waiting<Bridge['find'] | undefined> {
  if (!options.modules && !options.parent) return undefined;
  const bridge = yield* openBridge(options);
  return (id, request) => bridge.find(id, request);
}

function canRequire(): boolean {
  try {
    requireInversify();
    return true;
  } catch {
    return false;
  }
}

function newContainer(Inversify: ContainerClass, parent: Container | undefined): Container {
  try {
    return new Inversify({ parent, defaultScope: 'Transient' });
  } catch (cause) {
    // It reads the private fields of its parent.
    if (!parent || !(cause instanceof TypeError)) throw cause;
    throw otherVersion(
      '"parent" is a container of Inversify 6 or 7, or of a second copy of 8',
      'Keep it apart, and',
    );
  }
}

function otherVersion(problem: string, firstStep: string): WirefileError {
  const forward = "bind('db').toDynamicValue(() => old.get('db'))";
  const hint = `${firstStep} pass its services in "values", or through a module of Inversify 8: ${forward}`;
  return new WirefileError('bad-value', `${problem}, which wirefile's Inversify 8 cannot use.\n  ${hint}`);
}
