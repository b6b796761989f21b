import type { Shared } from '../build/shared.js';
import type { Build } from '../state/build.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Owner } from '../state/owner.js';
import type { Resolution } from '../state/resolution.js';
import type { Service } from '../state/service.js';

interface UncollectedBuild {
  build: Build;
  resolution: Resolution;
  /** The scope whose data it may hold, so no other scope may collect it. */
  scope: Lifetime;
}

/** The async transients that a `get` began and could not wait for, each kept for the next `getAsync`. */
export class Uncollected {
  /** It stays unset in most containers, which spares each `get` a lookup. */
  #entries: WeakMap<Lifetime, Map<Service, UncollectedBuild>> | undefined;

  constructor(private readonly shared: Shared) {}

  keep(service: Service, build: Build): void {
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- a build knows only a part of it
    const resolution = build.resolution as Resolution;
    const { lifetime } = resolution;
    const entries = this.#entriesOf(lifetime);
    const displaced = entries.get(service);
    displaced?.build.onSettled(
      () => displaced.build.failure ?? this.shared.disposer.discard(displaced.resolution),
    );
    entries.set(service, { build, resolution, scope: this.#scopeSeenBy(service, lifetime) });
    build.onFailed(() => entries.get(service)?.build === build && entries.delete(service));
  }

  /** The kept build, if there is one. What it opens then goes to `owner`. */
  collect(service: Service, lifetime: Lifetime, owner: Owner | undefined): Build | undefined {
    const entries = this.#entries?.get(lifetime);
    const entry = entries?.get(service);
    if (!entry || entry.scope !== this.#scopeSeenBy(service, lifetime)) return undefined;
    entries?.delete(service);
    entry.build.onSettled(
      () => entry.build.failure ?? this.shared.disposer.complete(entry.resolution, owner),
    );
    return entry.build;
  }

  #entriesOf(lifetime: Lifetime): Map<Service, UncollectedBuild> {
    const known = this.#entries?.get(lifetime);
    if (known) return known;
    const entries = new Map<Service, UncollectedBuild>();
    (this.#entries ??= new WeakMap()).set(lifetime, entries);
    // Nobody will collect these now, so they are disposed with the rest.
    lifetime.onClose(() => {
      for (const { build, resolution } of entries.values())
        build.onSettled(() => build.failure ?? this.shared.disposer.complete(resolution, lifetime));
    });
    return entries;
  }

  /** A transient of the container can take in the current scope's services, through `$lazy` or the container. */
  #scopeSeenBy({ hasLazyDependencies }: Service, lifetime: Lifetime): Lifetime {
    const { context } = this.shared;
    return hasLazyDependencies && lifetime === context.root ? context.lifetime() : lifetime;
  }
}
