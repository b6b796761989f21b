import { directiveOf, EDITS, isListEdit, isRemoval } from '../../config/edits.js';
import type { Tree } from '../../config/tree.js';
import { getOwn } from '../../data/plain-data.js';
import { type KeyForm, SERVICE_KEYS } from '../../data/service-keys.js';

/** What a part of a config is to the loader. The items of a list have the list's role. */
export type Role =
  | 'config'
  | 'import'
  | 'autoload'
  | 'folder'
  | 'params'
  | 'paramsSchema'
  | 'scopes'
  | 'namedScope'
  | 'scope'
  | 'services'
  | 'service'
  | 'cases'
  | 'bind'
  | 'policy'
  | 'value'
  | 'id'
  | 'tag'
  | 'target'
  | 'type'
  | 'hook'
  | 'other';

/** A value of a config file, and the way to it. */
export interface ConfigNode {
  tree: Tree;
  role: Role;
  key?: string | number;
  parent?: ConfigNode;
}

const DIRECTIVE_ROLES: Record<string, Role> = {
  $inline: 'service',
  $tagged: 'tag',
  $taggedMap: 'tag',
  $lazy: 'id',
  $lazyAsync: 'id',
};

/** The role of a service's key, by its form. */
const FORM_ROLES: Record<KeyForm, Role> = {
  flag: 'other',
  text: 'other',
  data: 'other',
  value: 'value',
  reference: 'value',
  hook: 'hook',
  hooks: 'hook',
  id: 'id',
  ids: 'id',
  target: 'target',
  type: 'type',
  tags: 'tag',
  policy: 'policy',
  bind: 'bind',
  cases: 'cases',
};

/** The role of what stands under each key. `*` is any key. */
const INNER_ROLES: Partial<Record<Role, Record<string, Role>>> = {
  config: {
    exports: 'id',
    imports: 'import',
    autoload: 'autoload',
    params: 'params',
    paramsSchema: 'paramsSchema',
    envSchema: 'target',
    scopes: 'scopes',
    services: 'services',
    defaults: 'service',
  },
  import: { path: 'import' },
  autoload: { from: 'folder', subclassOf: 'type', service: 'service' },
  params: { '*': 'params' },
  scopes: { '*': 'namedScope' },
  namedScope: { key: 'id' },
  services: { '*': 'service' },
  cases: { '*': 'service' },
  service: {
    ...Object.fromEntries([...SERVICE_KEYS].map(([key, { form }]) => [key, FORM_ROLES[form]])),
    scope: 'scope',
  },
  bind: { '*': 'value' },
  policy: { fallback: 'value' },
  value: { '*': 'value' },
  tag: { name: 'tag' },
  hook: { method: 'hook', args: 'value' },
};

export function isEdit(key: ConfigNode['key']): boolean {
  return EDITS.some((edit) => edit === key);
}

function innerRole({ tree, role }: ConfigNode, key: string): Role {
  if (isEdit(key)) return isRemoval(tree) ? 'other' : role;
  if (isListEdit(tree)) return key === 'at' ? 'other' : role;
  if ((role === 'value' || role === 'params') && directiveOf(tree))
    return getOwn(DIRECTIVE_ROLES, key) ?? 'other';
  const roles = INNER_ROLES[role] ?? {};
  return getOwn(roles, key) ?? roles['*'] ?? 'other';
}

const NODES = new WeakMap<Tree, ConfigNode[]>();

/** Every value of a file's tree, each before those inside it. */
export function nodesOf(root: Tree): readonly ConfigNode[] {
  const known = NODES.get(root);
  if (known) return known;
  const nodes: ConfigNode[] = [];
  const visit = (parent: ConfigNode): void => {
    nodes.push(parent);
    const { tree: outer, role } = parent;
    if (outer.kind === 'list')
      for (const [key, tree] of outer.items.entries()) visit({ tree, role, key, parent });
    if (outer.kind !== 'map') return;
    for (const [key, tree] of outer.entries) visit({ tree, role: innerRole(parent, key), key, parent });
  };
  visit({ tree: root, role: 'config' });
  NODES.set(root, nodes);
  return nodes;
}

/** The keys that lead to a node. An edit such as `$replace` is none. */
export function keysOf({ key, parent }: ConfigNode): (string | number)[] {
  if (!parent || key === undefined) return [];
  return isEdit(key) ? keysOf(parent) : [...keysOf(parent), key];
}

/** Whether this is what stands under a service's id. */
export function isDeclaration({ key, parent }: ConfigNode): boolean {
  return parent?.role === 'services' && typeof key === 'string' && !isEdit(key);
}

/** Whether this is an item of a module's `exports`. */
export function isExport(node: ConfigNode): boolean {
  return node.role === 'id' && keysOf(node)[0] === 'exports';
}

/** The nearest of `node` and those around it that passes `test`. */
export function closest(
  node: ConfigNode | undefined,
  test: (node: ConfigNode) => boolean,
): ConfigNode | undefined {
  return !node || test(node) ? node : closest(node.parent, test);
}
