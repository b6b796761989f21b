import { copyData } from '../../data/plain-data.js';
import { readMember } from '../../targets/names.js';
import { MissingExport, pickMember } from '../../targets/load/pick-export.js';
import { shapeToData } from '../../plan/value.js';
import type { Reread } from '../../wiring/evaluate/rereader.js';
import type { Dependency, LazyDependency, Linked, LinkedLeaf, ServiceNode } from '../../wiring/wiring.js';
import { Failure } from './failure.js';

/** What the values of one build are made from. */
export interface Inputs {
  node: ServiceNode;
  /** The instances of `node.injected`. */
  dependencies: readonly unknown[];
  /** What a `$lazy` is: the same each time, so that it does not set equal arguments of a cached partial apart. */
  lazyOf: (leaf: LazyDependency) => unknown;
  /** In a set of a named scope: what the values from files and resolvers are now. */
  reread?: Reread;
  /** For comparing arguments: each `bind` would give a different function. */
  leavesUnbound?: boolean;
}

/** A fresh copy of a value, with instances in place of references. */
export function materialize(value: Linked, inputs: Inputs): unknown {
  return shapeToData<LinkedLeaf>(value, (leaf) => {
    switch (leaf.kind) {
      case 'dependency':
        return leaf.member ? memberOf(leaf, leaf.member, inputs) : inputs.dependencies[leaf.index];
      case 'literal':
        return copyData(inputs.reread?.has(leaf) ? inputs.reread.get(leaf) : leaf.value);
      case 'unknown':
        return undefined;
      default:
        return inputs.lazyOf(leaf);
    }
  });
}

/** A list is positional, and anything else is the one argument. */
export function materializeArguments(args: Linked, inputs: Inputs): unknown[] {
  if (args === undefined) return [];
  const value = materialize(args, inputs);
  const isList = Array.isArray(args) || (typeof args === 'object' && args?.kind === 'literal');
  return isList && Array.isArray(value) ? value : [value];
}

function memberOf({ index, optional }: Dependency, member: readonly string[], inputs: Inputs): unknown {
  const service = inputs.dependencies[index];
  const { value, owner } =
    optional || service === undefined
      ? readMember(service, member)
      : findMember(inputs.node, service, member, inputs.node.injected[index]?.to.id ?? '');
  // A bound class would lose its static members, and has no use for `this`.
  const isMethod =
    typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
  return isMethod && !inputs.leavesUnbound ? value.bind(owner) : value;
}

/** A missing member is a mistake in the config, so it is a failure that no policy hides. */
export function findMember(
  node: ServiceNode,
  root: unknown,
  member: readonly string[],
  label: string,
): ReturnType<typeof pickMember> {
  try {
    return pickMember(root, member, label);
  } catch (error) {
    if (!(error instanceof MissingExport)) throw error;
    throw new Failure('build-failed', node, `is wired wrongly: ${error.message}`);
  }
}
