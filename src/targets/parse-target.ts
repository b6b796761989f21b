import { isDottedName } from './names.js';

export interface ParsedTarget {
  /** What stands before the export part: a path, package, name, `global` or `@service`. */
  specifier: string;
  /** The export, then its members. Empty for the default export. */
  member: string[];
}

/** The export part is what follows the last `#`, when that is a dotted name and the `#` does not come first. */
export function parseTarget(text: string): ParsedTarget {
  const hash = text.lastIndexOf('#');
  const exported = text.slice(hash + 1);
  return hash > 0 && isDottedName(exported)
    ? { specifier: text.slice(0, hash), member: exported.split('.') }
    : { specifier: text, member: [] };
}
