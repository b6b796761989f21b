// Some rules fill an optional parameter only as a favour: `cache?: Cache | null`, or an optional member of a `Pick`.
// If the service that they chose would stop the boot, the parameter is left empty again, with a warning.
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { scopeOf } from '../../config/merge/merged-service.js';
import { child, textOf, type Tree } from '../../config/tree.js';
import { walkTree } from '../../config/walk-tree.js';
import type { Reason } from './reason.js';
import { findId } from './references.js';

/** Why the choice of `reason` would be an error, worded to follow "but". It needs every service's final `args`. */
export function whyUnusable(config: MergedConfig, value: Tree, { service, ids }: Reason): string | undefined {
  const owner = config.services.get(service);
  const scope = (id: string): string => scopeOf(config.services.get(id)?.settings ?? value);
  const own = scope(service);
  // A service of a named scope may hold that scope's key, whatever the key itself needs.
  const written = child(config.scopes.get(own), 'key');
  const key = written && findId(config, textOf(written) ?? '', written);
  const isLazy = referencesIn(config, value, false).length === 0;
  for (const id of ids) {
    const broken = reachedFrom(config, id, true).find((one) => config.services.get(one)?.unwired);
    if (broken !== undefined) return `"${broken}" cannot be wired`;
    const needed = isLazy ? [] : reachedFrom(config, id, false);
    if (needed.includes(owner?.caseOf?.id ?? service))
      return `"${id}" needs "${service}", which would be a cycle`;
    if (isLazy || own === 'request') continue;
    const held = key === undefined ? needed : reachedFrom(config, id, false, key);
    const captive = held.find((one) => !['singleton', 'transient', own].includes(scope(one)));
    if (captive === undefined) continue;
    const where = scope(captive) === 'request' ? 'a request scope' : `the scope "${scope(captive)}"`;
    return `"${captive}" exists only in ${where}`;
  }
  return undefined;
}

/** Takes a chosen value out of the `args` that it stands in. */
export function withdraw(value: Tree, reason: Reason): void {
  Object.assign(value, { kind: 'scalar', value: undefined });
  Object.assign(reason, { step: 'withdrawn', ids: [] });
}

/** The service `start`, and all that it needs. `skipped` is left out, with the services that only it needs. */
function reachedFrom(config: MergedConfig, start: string, takesLazy: boolean, skipped?: string): string[] {
  const reached = new Set([start]);
  for (const id of reached) {
    if (id === skipped) continue;
    const { settings, cases } = config.services.get(id) ?? {};
    const trees = [settings, ...[...(cases?.values() ?? [])].map((one) => one.settings)];
    for (const tree of trees)
      for (const other of tree ? referencesIn(config, tree, takesLazy) : []) reached.add(other);
  }
  return [...reached].filter((id) => id !== skipped);
}

function referencesIn(config: MergedConfig, settings: Tree, takesLazy: boolean): string[] {
  const ids: string[] = [];
  walkTree(settings, (tree, key) => {
    if (key === '$literal' || (!takesLazy && (child(tree, '$lazy') ?? child(tree, '$lazyAsync'))))
      return 'skip';
    const text = textOf(tree) ?? '';
    const name = key === '$lazy' || key === '$lazyAsync' ? text : /^@\??([^@#]+)/.exec(text)?.[1];
    const id = name === undefined ? undefined : findId(config, name, tree);
    if (id !== undefined) ids.push(id);
    return undefined;
  });
  return ids;
}
