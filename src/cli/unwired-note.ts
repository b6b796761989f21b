import { printable } from './terminal.js';

const MOST_IDS_SHOWN = 5;

export function shortList(ids: readonly string[]): string {
  const hidden = ids.length - MOST_IDS_SHOWN;
  return ids.slice(0, MOST_IDS_SHOWN).join(', ') + (hidden > 0 ? `, +${hidden}` : '');
}

/** These are no mistake, as most are entities or errors. But code may `get` one, so they are not passed over. */
export function unwiredNote(ids: readonly string[], file: string | undefined): string[] {
  const [first, second] = ids;
  if (first === undefined) return [];
  const [classes, them] = second === undefined ? ['class', 'it'] : ['classes', 'them'];
  const note = `${ids.length} scanned ${classes} cannot be wired, and no service needs ${them}: ${shortList(ids)}.`;
  const command = ['wirefile explain', file ?? [], first].flat().join(' ');
  return [printable(`${note} "${command}" says why.`)];
}
