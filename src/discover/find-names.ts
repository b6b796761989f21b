export function lowerFirst(name: string): string {
  return name.replace(/^./u, (letter) => letter.toLowerCase());
}

/** `HTTPClient` gives `httpClient`, and `Users` gives `users`. */
export function camelCase(name: string): string {
  return name.replace(/^\p{Lu}(?:\p{Lu}(?!\p{Ll}))*/u, (capitals) => capitals.toLowerCase());
}

/** `validator_a` gives `ValidatorA`. */
export function pascalCase(stem: string): string {
  const words = stem.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return words.map((word) => word.replace(/^./u, (letter) => letter.toUpperCase())).join('');
}

// What engines and compilers call a default export that has no name.
const MADE_UP_NAME = /^(|(export |_)?default(_?\d+)?|.*_default\d*|__vite_\w+)$/;

export function isMadeUp(name: unknown): boolean {
  return typeof name !== 'string' || MADE_UP_NAME.test(name);
}

/** Compares by code unit, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
