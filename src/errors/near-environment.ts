import { nearest } from './suggest.js';

/** Names that mean the same. The first of each is the usual one. */
const SYNONYMS = [
  ['production', 'prod', 'prd'],
  ['development', 'dev', 'develop', 'devel'],
  ['staging', 'stage', 'stg'],
  ['test', 'tests', 'testing'],
];

/**
 * The environment that `NODE_ENV` was most likely meant to name. It may rightly name one that has no file, so
 * `test` beside `jest`, or `qa1` beside `qa2`, is no near miss.
 */
export function nearEnvironment(written: string, known: readonly string[]): string | undefined {
  const name = written.toLowerCase();
  const synonyms = SYNONYMS.find((names) => names.includes(name)) ?? [];
  const isNear = (other: string): boolean => {
    if (synonyms.includes(other)) return true;
    if (name === 'test' || Math.min(name.length, other.length) < 3) return false;
    if (name.replace(/\d/g, '') === other.replace(/\d/g, '')) return false;
    const isShortened = synonyms.length === 0 && other.startsWith(name) && /^[a-z]+$/.test(other);
    // In `prod-eu` and `prod-us`, the short end is a name of its own.
    const isSibling = /[-_.]/.test(name) && name.split(/[-_.]/)[0] === other.split(/[-_.]/)[0];
    const isMisspelt = Math.abs(name.length - other.length) <= 2 && nearest(name, [other]) !== undefined;
    return isShortened || (isMisspelt && !isSibling);
  };
  return (
    known.find((other) => other.toLowerCase() === name) ?? known.find((other) => isNear(other.toLowerCase()))
  );
}
