import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { checkEdit, editOf, withoutEdit } from '../edits.js';
import type { SchemaError } from './find-schema-errors.js';
import { child, entriesOf, itemsOf, keyPlaceOf, mapTree, placeOf, scalarOf, type Tree } from '../tree.js';

export interface SchemaResult {
  /** The layer. A section under a mistaken name, such as `parameters`, has been given the name that was meant. */
  tree: Tree;
  /** The ids of the services that have mistakes. */
  brokenServices: Set<string>;
  hasBrokenParams?: boolean;
  /** False if a whole section cannot be used. Loading then stops, or all that it declares would be reported missing. */
  isComplete: boolean;
}

const SECTIONS = new Set(['module', 'exports', 'imports', 'params', 'services', 'autoload']);

/** The trees that are known to meet the schema. A boot that finds all its files in the cache loads no validator. */
export const VALID_TREES = new WeakSet<Tree>();

export function schemaErrorsOf(tree: Tree): SchemaError[] {
  if (VALID_TREES.has(tree)) return [];
  const { findSchemaErrors } = require('./find-schema-errors.js') as typeof import('./find-schema-errors.js');
  const errors = findSchemaErrors(tree);
  if (errors.length === 0) VALID_TREES.add(tree);
  return errors;
}

/** Checks one layer against the schema. Later stages read it all the same, so that one run finds everything. */
export function checkSchema(tree: Tree, report: Report): SchemaResult {
  const result: SchemaResult = { tree, brokenServices: new Set<string>(), isComplete: true };
  const edit = editOf(tree);
  if (edit) {
    const hint = 'Put it under "services" or "params", or under one of their keys.';
    report.error(
      'schema',
      keyPlaceOf(edit.operand, edit.name),
      `"${edit.name}" cannot stand at the top of a config`,
      hint,
    );
    return { ...result, isComplete: false };
  }
  // Merging checks all other edits. These two sections are never merged.
  for (const name of ['imports', 'autoload']) {
    const section = child(tree, name);
    if (section && !checkEdit(section, name, report)) result.isComplete = false;
  }
  const renamed = new Map<string, Tree>();
  for (const { pointer, explained } of schemaErrorsOf(tree)) {
    const keys = pointer.split('/').slice(1).map(unescapePointer);
    if (explained.key !== undefined) keys.push(explained.key);
    const { node, path } = descend(tree, keys);
    const isEmpty = node.at.start === node.at.end || scalarOf(node) === null;
    const at = explained.key !== undefined || isEmpty ? keyPlaceOf(node, path) : placeOf(node.at, path);
    report.error('schema', at, explained.message(path), explained.hint);

    const [written, id] = keys;
    const section = id === undefined ? (explained.meant ?? written) : written;
    if (section === 'services' && id !== undefined) {
      result.brokenServices.add(id);
    } else if (section === 'params' && id !== undefined) {
      result.hasBrokenParams = true;
    } else if (
      section === undefined ||
      (SECTIONS.has(section) && (id === undefined || section === 'imports'))
    ) {
      const fits =
        (section === 'params' || section === 'services') && node.kind === 'map' && !child(tree, section);
      if (fits) renamed.set(section, node);
      else result.isComplete = false;
    }
  }
  if (renamed.size === 0) return result;
  const mended = checkSchema(mapTree(tree, renamed), report);
  return {
    ...result,
    tree: mapTree(tree, [...entriesOf(tree), ...renamed]),
    brokenServices: new Set([...result.brokenServices, ...mended.brokenServices]),
  };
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
