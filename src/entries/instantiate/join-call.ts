import { childIn } from '../../data/key-path.js';
import { isPlainObject, mergeData } from '../../data/plain-data.js';
import { requiredAt } from './instantiation-error.js';
import type { TargetNode } from './read-nodes.js';

/**
 * The arguments of a node's target. `given` are those of a partial's call: they fill each `???` in `stored`, and then
 * follow it. The options stay last, so a plain object at the end of the call merges over them.
 */
export function joinCall(
  { blanks }: TargetNode,
  stored: readonly unknown[],
  options: unknown,
  given: readonly unknown[],
): unknown[] {
  const rest = [...given];
  const args = stored.map((item, index) => {
    const blank = blanks.args.get(index);
    if (blank && rest.length === 0) throw requiredAt(blank.fullKey, 'Pass it as an argument of the call.');
    return blank ? rest.shift() : item;
  });
  if (options === undefined) return [...args, ...rest];

  const merged = isPlainObject(rest.at(-1)) ? mergeData(options, rest.pop()) : options;
  for (const [keys, { fullKey }] of blanks.options) {
    const holder = keys.slice(0, -1).reduce((data, key) => childIn(data, key)?.child, merged);
    // If the call replaced the mapping that held it, nothing is blank.
    if (isPlainObject(holder) && !Object.hasOwn(holder, keys.at(-1) ?? '')) {
      throw requiredAt(fullKey, 'Pass it in an object at the end of the call.');
    }
  }
  return [...args, ...rest, merged];
}
