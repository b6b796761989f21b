import { printable } from './terminal.js';

const MOST_IDS_SHOWN = 5;

export function shortList(ids: readonly string[]): string {
  const hidden = ids.length - MOST_IDS_SHOWN;
  return ids.slice(0, MOST_IDS_SHOWN).join(', ') + (hidden > 0 ? `, +${hidden}` : '');
}

/** These are no mistake, as most are entities or errors. But code may `get` one, so they are not passed over. */
export function unwiredNote(ids: readonly string[]): string[] {
  const [first, second] = ids;
  if (first === undefined) return [];
  const [classes, them] = second === undefined ? ['class', 'it'] : ['classes', 'them'];
  const note = `${ids.length} scanned ${classes} cannot be wired, and no service needs ${them}: ${shortList(ids)}.`;
  return [printable(`${note} "wirefile explain ${first}" says why.`)];
}
