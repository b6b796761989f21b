import type { MergedConfig } from '../../config/merge/merge-layers.js';
import type { Tree } from '../../config/tree.js';

/** Whether a service may be autowired. If none is, nothing that reads source is loaded. */
export function asksForAutowiring({ services, params }: MergedConfig): boolean {
  for (const { settings } of services.values()) if (asks(settings)) return true;
  return params !== undefined && asks(params, false);
}

function asks(tree: Tree, isService = true): boolean {
  if (tree.kind === 'scalar') return false;
  if (tree.kind === 'list') return tree.items.some((item) => asks(item, false));
  if (isService && (tree.entries.has('autowire') || tree.entries.has('bind'))) return true;
  for (const [key, value] of tree.entries) if (asks(value, key === '$inline')) return true;
  return false;
}
