import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import { someInTree } from '../../config/walk-tree.js';

/** Whether a service may be autowired. If none is, nothing that reads source is loaded. */
export function asksForAutowiring({ services, params }: MergedConfig): boolean {
  for (const { settings } of services.values())
    if (asks(settings) || holdsInlineThatAsks(settings)) return true;
  return params !== undefined && holdsInlineThatAsks(params);
}

function asks(settings: Tree): boolean {
  return (child(settings, 'autowire') ?? child(settings, 'bind')) !== undefined;
}

function holdsInlineThatAsks(tree: Tree): boolean {
  return someInTree(tree, (value, key) => key === '$inline' && asks(value));
}
