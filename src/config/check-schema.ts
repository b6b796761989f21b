import { setOwn } from '../data/plain-data.js';
import { childPath } from '../errors/diagnostic.js';
import type { Report } from '../errors/report.js';
import { withoutEdit } from './edits.js';
import { explainSchemaError } from './schema-messages.js';
import { validate } from './schema-validator.js';
import { child, itemsOf, keyPlaceOf, placeOf, scalarOf, type Tree } from './tree.js';

/**
 * Checks one layer against the schema, and returns the ids of the services that have mistakes.
 * Later stages read the layer all the same, so that one run finds everything.
 */
export function checkSchema(tree: Tree, report: Report): Set<string> {
  const broken = new Set<string>();
  if (validate(checkedData(tree))) return broken;
  for (const error of validate.errors ?? []) {
    const explained = explainSchemaError(error);
    if (!explained) continue;
    const keys = error.instancePath.split('/').slice(1).map(unescapePointer);
    if (explained.key !== undefined) keys.push(explained.key);
    const { node, path } = descend(tree, keys);
    const isEmpty = node.at.start === node.at.end || scalarOf(node) === null;
    const at = explained.key !== undefined || isEmpty ? keyPlaceOf(node, path) : placeOf(node.at, path);
    report.error('schema', at, explained.message(path), explained.hint);
    if (keys[0] === 'services' && keys[1] !== undefined) broken.add(keys[1]);
  }
  validate.errors = null;
  return broken;
}

/** The layer as the schema sees it: an edit is judged by its content, and a class passes for a target. */
function checkedData(edited: Tree, key?: string): unknown {
  const tree = withoutEdit(edited);
  if (!tree || key === '$literal') return null;
  if (tree.kind === 'list') return tree.items.map((item) => checkedData(item));
  if (tree.kind === 'scalar') {
    const { value } = tree;
    if (typeof value === 'function' && (key === 'target' || key === 'subclassOf')) return 'function';
    return typeof value === 'object' && value !== null ? Symbol('instance') : value;
  }
  const data = {};
  for (const [name, value] of tree.entries) {
    if (withoutEdit(value)) setOwn(data, name, checkedData(value, name));
  }
  return data;
}

function unescapePointer(segment: string): string {
  return segment.replaceAll('~1', '/').replaceAll('~0', '~');
}

function descend(root: Tree, keys: readonly string[]): { node: Tree; path: string } {
  let node = withoutEdit(root) ?? root;
  let path = '';
  for (const key of keys) {
    const inList = node.kind === 'list';
    const next = (inList ? itemsOf(node)[Number(key)] : child(node, key)) ?? node;
    path = childPath(path, inList ? Number(key) : key);
    node = withoutEdit(next) ?? next;
  }
  return { node, path };
}
