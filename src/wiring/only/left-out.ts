import { nearest, quoteList } from '../../errors/suggest.js';
import { nameOf, type Wiring } from '../wiring.js';

/**
 * Whether `id`, which is no service of this graph, is one that `only` has left out. A trimmed plan does not know, so
 * it says yes unless the id looks like a misspelling.
 */
export function isLeftOut({ part, byId }: Wiring, id: string): boolean {
  if (!part || byId.has(id)) return false;
  if (part.leftOut.some((service) => nameOf(service) === id)) return true;
  return part.isTrimmed && nearest(id, byId.keys()) === undefined;
}

/** The message for a service that {@link isLeftOut}. */
export function explainLeftOut({ part }: Wiring, id: string): string {
  const kept = `"only" keeps ${quoteList(part?.ids ?? [])}, with all dependencies, and nothing else`;
  return `"${id}" is not in this container: ${kept}. Add it to "only".`;
}
