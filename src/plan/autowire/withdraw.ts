// Some rules fill an optional parameter only if that causes no trouble: `cache?: Cache | null`, or an optional member
// of a `Pick`. If the service that they chose would stop the boot, the parameter is left empty again, with a warning.
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { scopeOf } from '../../config/merge/merged-service.js';
import { child, textOf, type Tree } from '../../config/tree.js';
import { walkTree } from '../../config/walk-tree.js';
import type { Reason } from './reason.js';
import { findId, isLazyKey, referredBy } from './references.js';

/** One reference in a service's settings. */
interface WrittenDependency {
  id: string;
  isLazy: boolean;
  /** The tentative value that it stands in, if it is in one. */
  tentative?: Tree;
}

/** Judges the tentative values of a config, once every service has its `args`. */
export class TentativeValues {
  readonly #dependencies = new Map<string, WrittenDependency[]>();
  readonly #withdrawn = new Set<Tree | undefined>();

  constructor(
    private readonly config: MergedConfig,
    private readonly values: ReadonlySet<Tree>,
  ) {}

  /** Why the choice would be an error, worded to follow "but". */
  whyUnusable(value: Tree, { service, ids }: Reason): string | undefined {
    const { services } = this.config;
    const isLazy = this.#dependenciesIn(value).every((dependency) => dependency.isLazy);
    for (const id of ids) {
      // Each other tentative value is judged for itself, and is withdrawn if it leads to trouble.
      const broken = this.#reach(id, ({ tentative }) => !tentative).find((one) => services.get(one)?.unwired);
      if (broken !== undefined) return `"${broken}" cannot be wired`;
      if (isLazy) continue;
      const needed = this.#reach(id, (one) => !one.isLazy && !this.#withdrawn.has(one.tentative));
      if (needed.includes(services.get(service)?.caseOf?.id ?? service))
        return `"${id}" needs "${service}", which would be a cycle`;
      const captive = this.#whyCaptive(service, id);
      if (captive !== undefined) return captive;
    }
    return undefined;
  }

  /** Takes a chosen value out of the `args` that it stands in. */
  withdraw(value: Tree, reason: Reason): void {
    this.#withdrawn.add(value);
    Object.assign(value, { kind: 'scalar', value: undefined });
    Object.assign(reason, { step: 'withdrawn', ids: [] });
  }

  #whyCaptive(holder: string, id: string): string | undefined {
    const own = this.#scopeOf(holder);
    if (own === 'request') return undefined;
    // A service of a named scope may hold that scope's key, whatever the key itself needs.
    const written = child(this.config.scopes.get(own), 'key');
    const key = written && findId(this.config, textOf(written) ?? '', written);
    const held = id === key ? [] : this.#reach(id, (one) => !one.isLazy && !one.tentative && one.id !== key);
    const captive = held.find((one) => !['singleton', 'transient', own].includes(this.#scopeOf(one)));
    if (captive === undefined) return undefined;
    const scope = this.#scopeOf(captive);
    return `"${captive}" exists only in ${scope === 'request' ? 'a request scope' : `the scope "${scope}"`}`;
  }

  #scopeOf(id: string): string {
    const settings = this.config.services.get(id)?.settings;
    return settings ? scopeOf(settings) : 'singleton';
  }

  /** The service `start`, and all that it needs through the dependencies that `follows` accepts. */
  #reach(start: string, follows: (dependency: WrittenDependency) => boolean): string[] {
    const reached = new Set([start]);
    for (const id of reached) {
      for (const dependency of this.#dependenciesOf(id)) if (follows(dependency)) reached.add(dependency.id);
    }
    return [...reached];
  }

  #dependenciesOf(id: string): WrittenDependency[] {
    let dependencies = this.#dependencies.get(id);
    if (dependencies) return dependencies;
    const service = this.config.services.get(id);
    const withCases = service ? [service, ...(service.cases?.values() ?? [])] : [];
    dependencies = withCases.flatMap(({ settings }) => this.#dependenciesIn(settings));
    this.#dependencies.set(id, dependencies);
    return dependencies;
  }

  #dependenciesIn(root: Tree, tentative?: Tree): WrittenDependency[] {
    const found: WrittenDependency[] = [];
    walkTree(root, (tree, key) => {
      if (key === '$literal') return 'skip';
      if (tree !== root && this.values.has(tree)) {
        found.push(...this.#dependenciesIn(tree, tree));
        return 'skip';
      }
      const id = referredBy(this.config, tree, key);
      if (id !== undefined) found.push({ id, isLazy: isLazyKey(key), tentative });
      return undefined;
    });
    return found;
  }
}
