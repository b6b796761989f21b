import { setOwn } from '../../data/plain-data.js';
import { withoutEdit } from '../edits.js';
import type { Tree } from '../tree.js';
import { explainSchemaError, type SchemaMessage } from './schema-messages.js';
import { validate } from './schema-validator.js';

export interface SchemaError {
  /** The JSON Pointer to the value at fault. */
  pointer: string;
  explained: SchemaMessage;
}

export function findSchemaErrors(tree: Tree): SchemaError[] {
  const errors = validate(checkedData(tree)) ? [] : (validate.errors ?? []);
  validate.errors = null;
  return errors.flatMap((error) => {
    const explained = explainSchemaError(error);
    return explained ? { pointer: error.instancePath, explained } : [];
  });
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
