/**
 * The version of TypeScript whose types are chosen, where a package has several sets. It is not the project's own
 * version, because production has no TypeScript and must be wired as development is.
 */
const VERSION = [6, 0, 0];

const COMPARATOR = /^([<>]=?|[=~^])?v?([\dx*]+(?:\.[\dx*]+){0,2})(?:[-+].*)?$/i;

/** Whether a range from `typesVersions`, or from a `types@…` condition, takes that version. */
export function coversTypeScript(range: string): boolean {
  return range.split('||').some((alternative) =>
    alternative
      .replace(/(\S+)\s+-\s+(\S+)/, '>=$1 <=$2')
      .split(/\s+/)
      .filter(Boolean)
      .every(holds),
  );
}

function holds(comparator: string): boolean {
  const [, operator = '=', version] = COMPARATOR.exec(comparator) ?? [];
  if (version === undefined) return false;
  // A part that is left out or written as a wildcard equals anything.
  const parts = version.split('.').map(Number).filter(Number.isInteger);
  const order = compareTo(parts);
  if (operator === '^') return order >= 0 && compareTo(parts.slice(0, 1)) === 0;
  if (operator === '~') return order >= 0 && compareTo(parts.slice(0, 2)) === 0;
  return operator.includes(order === 0 ? '=' : order < 0 ? '<' : '>');
}

function compareTo(parts: readonly number[]): number {
  return parts.map((part, index) => (VERSION[index] ?? 0) - part).find((difference) => difference !== 0) ?? 0;
}
