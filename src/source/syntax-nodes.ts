import type { Node } from '@babel/types';
import { parseText } from './parse-source.js';

/** Every node of a source text, or `undefined` if it cannot be parsed. Comments and strings hold no nodes. */
export function nodesOfText(text: string, file: string): Node[] | undefined {
  try {
    return nodesIn(parseText(text, file));
  } catch {
    return undefined;
  }
}

/** `root` and all the nodes inside it. */
export function nodesIn(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) {
    for (const value of Object.values(node).flat()) if (isNode(value)) nodes.push(value);
  }
  return nodes;
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'type' in value && 'start' in value;
}

/** The exported name of what each call or `new` uses: `Container` for `new di.Container()`, or for an import of it as `Box`. */
export function calleeNamer(nodes: readonly Node[]): (callee: Node) => string | undefined {
  const imported = new Map<string, string>();
  for (const node of nodes) {
    if (node.type === 'ImportSpecifier' && node.imported.type === 'Identifier')
      imported.set(node.local.name, node.imported.name);
  }
  return (callee) => {
    if (callee.type === 'Identifier') return imported.get(callee.name) ?? callee.name;
    return callee.type === 'MemberExpression' && callee.property.type === 'Identifier'
      ? callee.property.name
      : undefined;
  };
}

/** The names of the classes that the code calls `new` on. */
export function constructedIn(nodes: readonly Node[]): Set<string | undefined> {
  const nameOf = calleeNamer(nodes);
  return new Set(nodes.flatMap((node) => (node.type === 'NewExpression' ? nameOf(node.callee) : [])));
}
