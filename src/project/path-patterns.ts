/** A table such as the `paths` of a tsconfig, or one version's entry in the `typesVersions` of a package. */
export type PathPatterns = Readonly<Record<string, unknown>>;

/** What the `*` of a pattern stands for in `text`, or `undefined` if the pattern does not match. */
export function matchStar(pattern: string, text: string): string | undefined {
  const [prefix = '', suffix, extra] = pattern.split('*');
  if (suffix === undefined || extra !== undefined) return undefined;
  const fits = text.length >= pattern.length - 1 && text.startsWith(prefix) && text.endsWith(suffix);
  return fits ? text.slice(prefix.length, text.length - suffix.length) : undefined;
}

/**
 * The paths that a table offers for a specifier, or `undefined` if no key matches it.
 * As in TypeScript, an exact key wins, and then the pattern with the longest text before its `*`.
 */
export function substitute(patterns: PathPatterns, specifier: string): string[] | undefined {
  if (Object.hasOwn(patterns, specifier)) return textsIn(patterns[specifier]);
  const [best] = Object.keys(patterns)
    .filter((pattern) => matchStar(pattern, specifier) !== undefined)
    .sort((a, b) => b.indexOf('*') - a.indexOf('*'));
  if (best === undefined) return undefined;
  const star = matchStar(best, specifier) ?? '';
  return textsIn(patterns[best]).map((path) => path.replace('*', () => star || '*'));
}

/** The strings in a field that should hold one string or a list of them. */
export function textsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
