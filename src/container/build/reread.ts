// A set of a named scope reads files and resolvers again. That is how a secret changes with no restart.
import { mapDefinition } from '../../plan/plan.js';
import { type Literal, someLeaf } from '../../plan/value.js';
import type { Reread } from '../../wiring/evaluate/rereader.js';
import type { LinkedLeaf, ServiceNode } from '../../wiring/wiring.js';
import { within } from '../hooks/deadline.js';
import type { Build, Steps } from '../state/build.js';
import type { ScopeSet } from '../state/scope-set.js';

/** The values of a service that came from a file or a resolver, or `undefined` if there are none. */
export function findLiteralsToReread({ definition }: ServiceNode): Literal[] | undefined {
  const literals: Literal[] = [];
  mapDefinition(definition, (value) =>
    someLeaf<LinkedLeaf>(value, (leaf) => {
      if (leaf.kind === 'literal' && leaf.source) literals.push(leaf);
      return false;
    }),
  );
  return literals.length > 0 ? literals : undefined;
}

/** The `timeout` of the service's policy limits each wait, so that a resolver that hangs cannot block the set for good. */
export function* reread(literals: readonly Literal[], set: ScopeSet, build: Build): Steps<Reread> {
  const rereader = (set.rereader ??= set.openRereader(set));
  const timeout = build.node.definition.policy?.timeout;
  let values = rereader.read(literals);
  while (values instanceof Promise) {
    yield* build.wait(timeout === undefined ? values : within(timeout, values));
    values = rereader.read(literals);
  }
  return values;
}
