import { child, type Tree } from '../../config/tree.js';
import { isScalar } from '../../plan/value.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';

/** The services that a decorator puts into one parameter or property. */
export interface Injected {
  into: string;
  ids: string[];
}

/** For a service that its decorators wire. `settings` tell which properties the config sets instead. */
export function injectionsOf(node: ServiceNode, settings: Tree): Injected[] {
  const { args, properties = {} } = node.definition;
  const idsIn = (value: Linked): string[] => {
    if (Array.isArray(value)) return value.flatMap(idsIn);
    const to = isScalar(value) || value.kind !== 'dependency' ? undefined : node.injected[value.index]?.to;
    // One list may join what a module binds to the members of a tag.
    return to?.origin === 'inline' ? to.injected.map((edge) => edge.to.id) : to ? [to.id] : [];
  };
  const names = Reflect.ownKeys(properties).filter(
    (name) => !child(child(settings, 'properties'), String(name)),
  );
  return [
    ...(Array.isArray(args) ? args : []).map((value, index) => ({
      into: `parameter ${index + 1}`,
      ids: idsIn(value),
    })),
    ...names.map((name) => ({ into: `property ${String(name)}`, ids: idsIn(properties[name as string]) })),
  ];
}
