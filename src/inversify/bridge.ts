import type { Container, ContainerModule, ServiceIdentifier } from 'inversify';
import { forwardTo } from '../data/forward-to.js';
import { ignore } from '../data/promises.js';
import type { Waiting } from '../data/waiting.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import type { Wiring } from '../wiring/wiring.js';
import { IMPORT_INVERSIFY, needsImport, requireInversify } from './load-inversify.js';
import { type ExternalRequest, type Soonest, UserBindings } from './user-bindings.js';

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
  /** Told when a binding from a module first gives an instance, with the way to deactivate that. */
  onActivated: (name: string, deactivate: () => Promise<void>) => void;
}

/** Joins a container to the application's own Inversify code. Until there is some, it loads nothing of Inversify. */
export class Bridge {
  #bindings: UserBindings | undefined;
  #config: ConfigServices | undefined;

  /** Loads `modules` and adopts `parent`. It comes before the checks, because `'@id'` may name their bindings. */
  *open({ modules, parent }: BridgeOptions): Waiting<void> {
    if (!modules && !parent) return;
    if (needsImport() || !canRequire()) yield IMPORT_INVERSIFY;
    this.#bindings = new UserBindings(requireInversify(), parent);
    try {
      yield* this.#bindings.load(modules ?? [], (name, deactivate) =>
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
    if (this.#bindings) publish(config, this.#bindings);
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

  get inversify(): Container {
    if (this.#bindings ?? canRequire()) return this.#ensureBindings().inversify;
    // Node cannot `require` a module that the application is importing at this moment. Each use tries again.
    return forwardTo(() => this.#ensureBindings().inversify) as Container;
  }

  #ensureBindings(): UserBindings {
    if (this.#bindings) return this.#bindings;
    try {
      this.#bindings = new UserBindings(requireInversify(), undefined);
    } catch (cause) {
      const message = `Inversify cannot be loaded now: ${describeThrown(cause)}\n  Pass "modules: []", which loads it with the container.`;
      throw new WirefileError('import-failed', message, { cause });
    }
    if (this.#config) publish(this.#config, this.#bindings);
    return this.#bindings;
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

/** Binds every service under its id and its tags. */
function publish({ wiring: { byId, tags }, get }: ConfigServices, bindings: UserBindings): void {
  for (const id of byId.keys()) bindings.publish(id, () => get(id));
  for (const [tag, ids] of tags) {
    if (!byId.has(tag)) for (const id of ids) bindings.publishTagged(tag, () => get(id));
  }
}
