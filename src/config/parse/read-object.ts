import { LIMITS } from '../../data/limits.js';
import { isPlainArray, isPlainObject } from '../../data/plain-data.js';
import { keysWhere } from '../../data/service-keys.js';
import type { Report } from '../../errors/report.js';
import type { Origin, Tree } from '../tree.js';
import { TreeBuilder } from './tree-builder.js';

type Keys = readonly (string | number)[];

const EDITS_OF_ITEMS = new Set<unknown>(['$append', '$remove']);

/**
 * The tree of a config object. Functions and class instances become scalars, and `undefined` keys are left out.
 * An instance of a subclass of `Array` is such an instance where `isValueAt`, and a list where the format asks for one.
 */
export function readObjectTree(
  object: unknown,
  origin: Origin,
  report: Report,
  isValueAt: (keys: Keys) => boolean = holdsValue,
): Tree | undefined {
  const builder = new TreeBuilder(origin, report);
  const at = builder.span();
  const converted = new Map<unknown, Tree>();
  const open = new Set<unknown>();

  const convert = (value: unknown, depth: number): Tree => {
    const isData = isPlainObject(value) || isPlainArray(value);
    const isList =
      !isData &&
      Array.isArray(value) &&
      (EDITS_OF_ITEMS.has(builder.path.at(-1)) || !isValueAt(builder.path));
    if (!isData && !isList) return { kind: 'scalar', value, at };
    if (depth > LIMITS.nesting) builder.tooDeep(at);
    let tree = converted.get(value);
    if (tree) return tree;
    if (open.has(value)) {
      const hint = 'Break the loop, or pass the object in the "values" option.';
      builder.giveUp('limit', at, 'The config holds an object that contains itself', hint);
    }
    open.add(value);
    if (Array.isArray(value)) {
      builder.checkSize({ values: value.length, text: 0, depth: 0 }, at);
      const items = Array.from(value, (item, index) => builder.under(index, () => convert(item, depth + 1)));
      tree = builder.list(items, at);
    } else {
      const entries = new Map<string, Tree>();
      for (const [key, item] of Object.entries(value as object)) {
        if (item === undefined && (key !== 'value' || origin.isData)) continue;
        entries.set(
          key,
          builder.under(key, () => convert(item, depth + 1)),
        );
      }
      tree = builder.map(entries, at);
    }
    open.delete(value);
    converted.set(value, tree);
    return tree;
  };
  return builder.build(() => convert(object, 0));
}

/** The keys whose whole value goes to the app. `when` and `select` hold values too, but those are for wirefile. */
const VALUE_KEYS = new Set<string | number>(
  keysWhere(
    ({ form, besideSelect }) => (form === 'value' || form === 'bind') && besideSelect !== 'select',
  ).filter((key) => key !== 'args'),
);

/** True where a container's config holds what is passed on to the app. `args` itself is a list of such values. */
function holdsValue(path: Keys): boolean {
  const keys = path.filter((key) => key !== '$replace');
  const inline = keys.lastIndexOf('$inline');
  if (inline === -1 && keys[0] === 'params') return true;
  // Past the directive or the id, and past the name of a case: those may be any word.
  let settings = keys.slice(inline === -1 && keys[0] === 'services' ? 2 : inline + 1);
  if (settings[0] === 'cases') settings = settings.slice(2);
  const isValue = (key: string | number): boolean => VALUE_KEYS.has(key);
  return settings.some(isValue) || settings.slice(0, -1).includes('args');
}
