import { childIn, followPath, type PathProgress } from '../../data/key-path.js';
import type { Value } from '../../plan/plan.js';
import { isScalar, type Literal } from '../../plan/value.js';

export function isLiteral(value: Value): value is Literal {
  return !isScalar(value) && !Array.isArray(value) && value.kind === 'literal';
}

/** The entries of a mapping, or `undefined` for any other value. */
export function entriesOf(value: Value): Readonly<Record<string, Value>> | undefined {
  return !isScalar(value) && !Array.isArray(value) && value.kind === 'map' ? value.entries : undefined;
}

/** How a path reads a plan's values: through lists, mappings and literals. */
export function childOfValue(value: Value, key: string): { child: Value } | undefined {
  if (!isLiteral(value)) return childIn(Array.isArray(value) ? value : entriesOf(value), key);
  const found = childIn(value.value, key);
  return found && { child: { ...value, value: found.child } };
}

/**
 * What `parts` name in `start`, or `undefined` if that is nothing. If the route has a `rest`, it ends at a value
 * that must be evaluated before the rest can be followed.
 */
export function followValue(start: Value, parts: readonly string[]): PathProgress<Value> | undefined {
  const route = followPath(start, parts, childOfValue);
  const { node, rest } = route;
  const isData = isScalar(node) || Array.isArray(node) || node.kind === 'map' || node.kind === 'literal';
  return rest.length > 0 && isData ? undefined : route;
}
