import { child } from '../../config/tree.js';
import type { LoadedConfig } from '../../load-config.js';
import { isSelfId, type Lookup, lookupsIn, partsIn, someLeaf } from '../../plan/value.js';
import { type LinkedLeaf, nameOf, type ServiceNode } from '../../wiring/wiring.js';

/**
 * A named scope reads files and resolvers again only for its own services. If one of them gets its password from a
 * singleton `value`, every new set gets the password that the app had at boot.
 */
export function warnOfStaleSecrets({ plan, wiring, config, report }: LoadedConfig): void {
  // A scope that only tells tenants apart may well share a secret that never changes.
  const rotating = plan.scopes?.filter(({ key, maxAge }) => key === undefined || maxAge !== undefined) ?? [];
  const warned = new Set<ServiceNode>();
  for (const { name } of rotating) {
    for (const { definition, injected } of wiring.nodes.filter((node) => node.definition.scope === name)) {
      for (const { to, at } of injected) {
        const settings = config.services.get(to.id)?.settings;
        if (!settings || child(settings, 'scope') || warned.has(to) || !holdsFileOrResolver(to)) continue;
        warned.add(to);
        report.warn(
          'bad-value',
          at,
          `"${nameOf(definition)}" gets "${to.id}", a singleton that reads its file or resolver once, so a new "${name}" set gets the old value`,
          `To read it for each set, give "${to.id}" "scope: ${name}". If it never changes, give it "scope: singleton".`,
        );
      }
    }
  }
}

function holdsFileOrResolver({ definition: { scope, implementation } }: ServiceNode): boolean {
  if (scope !== 'singleton' || implementation.kind !== 'value') return false;
  // `check` reads nothing from outside, so each such value is still the expression that was written.
  return someLeaf<LinkedLeaf>(
    implementation.value,
    (leaf) =>
      leaf.kind === 'unknown' &&
      leaf.of.kind !== 'required' &&
      lookupsIn(leaf.of.kind === 'text' ? partsIn(leaf.of) : [leaf.of]).some(isReadAgain),
  );
}

function isReadAgain(lookup: Lookup): boolean {
  return lookup.kind === 'file' || (lookup.kind === 'resolver' && !isSelfId(lookup));
}
