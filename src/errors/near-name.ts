import { enclosingNamespaces, qualify } from '../data/namespaces.js';
import { nearest } from './suggest.js';

/** The near spelling of a name that was written in `namespace`, as it would be written there. */
export function nearestIn(
  namespace: string | undefined,
  name: string,
  known: readonly string[],
): string | undefined {
  for (const enclosing of enclosingNamespaces(namespace)) {
    const prefix = qualify(enclosing, '');
    const near = nearest(
      name,
      prefix === ''
        ? known
        : known.flatMap((full) => (full.startsWith(prefix) ? full.slice(prefix.length) : [])),
    );
    if (near !== undefined) return near;
  }
  return undefined;
}
