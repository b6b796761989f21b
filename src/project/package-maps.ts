import { isPlainObject } from '../data/plain-data.js';
import { matchStar } from './path-patterns.js';

/** Whether a condition in "exports" or "imports", such as `import` or `types`, holds. */
export type ConditionTest = (condition: string) => boolean;

/** The "exports" of a package in its long form, where each key is a subpath. */
export function subpathsOf(exports: unknown): Readonly<Record<string, unknown>> {
  const isLong = isPlainObject(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
  return isLong ? exports : { '.': exports };
}

/**
 * The targets that "imports", or the long form of "exports", offers for a specifier, best first.
 * Node takes the first one. TypeScript takes the first at which it finds a file.
 */
export function targetsOf(map: unknown, specifier: string, holds: ConditionTest): string[] {
  if (!isPlainObject(map)) return [];
  if (Object.hasOwn(map, specifier)) return chosenTargets(map[specifier], holds);
  const [pattern] = Object.keys(map)
    .filter((key) => matchStar(asPattern(key), specifier) !== undefined)
    .sort((a, b) => asPattern(b).indexOf('*') - asPattern(a).indexOf('*') || b.length - a.length);
  if (pattern === undefined) return [];
  const star = matchStar(asPattern(pattern), specifier) ?? '';
  return chosenTargets(map[pattern], holds).map((target) =>
    pattern.includes('*') ? target.split('*').join(star) : target + star,
  );
}

/** A key that ends in "/" is the older way to write a pattern, which TypeScript still reads. */
function asPattern(key: string): string {
  return key.endsWith('/') && !key.includes('*') ? `${key}*` : key;
}

function chosenTargets(value: unknown, holds: ConditionTest): string[] {
  const targets = leavesOf(value, holds);
  // A `null` hides the path from the conditions after it.
  const end = targets.indexOf(null);
  return (end === -1 ? targets : targets.slice(0, end)) as string[];
}

function leavesOf(value: unknown, holds: ConditionTest): (string | null)[] {
  if (typeof value === 'string' || value === null) return [value];
  if (Array.isArray(value)) return value.flatMap((item) => leavesOf(item, holds));
  if (!isPlainObject(value)) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    key === 'default' || holds(key) ? leavesOf(item, holds) : [],
  );
}

/** Every path in a field such as "exports" or "bin", under any subpath or condition. */
export function allTargetsOf(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(allTargetsOf) : [];
}

/** The keys of "exports" that might lead to `path`, which starts with "./", with each `*` filled in. */
export function subpathsToward(exports: unknown, path: string): string[] {
  return Object.entries(subpathsOf(exports)).flatMap(([key, value]) => {
    if (!key.includes('*')) return [key];
    return allTargetsOf(value).flatMap((pattern) => {
      const [before = '', ...others] = pattern.split('*');
      const length = (path.length - before.length - others.join('').length) / others.length;
      return path.startsWith(before) && length > 0
        ? [key.split('*').join(path.slice(before.length, before.length + length))]
        : [];
    });
  });
}
