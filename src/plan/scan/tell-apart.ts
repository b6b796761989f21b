import { portablePath } from '../../data/file-paths.js';
import type { Modules } from '../../data/modules.js';
import { qualify } from '../../data/namespaces.js';
import { addToGroup } from '../../data/plain-data.js';
import { stemOf } from '../../discover/list-files.js';
import { isServiceId } from '../../targets/names.js';
import type { AutoloadedExport } from '../autoload/find.js';

const RESERVED_IDS = new Set(['container', 'inner']);

export function fullId({ entry, id }: Pick<AutoloadedExport, 'entry' | 'id'>): string {
  return qualify(entry.from.at.origin.namespace, id);
}

/**
 * A new id for each scanned class that would share one, or is among `clashes`: as many parent folders as tell them
 * apart. Where folders cannot, the file's name does, and then a number.
 */
export function tellApart(
  finds: readonly AutoloadedExport[],
  identityOf: (find: AutoloadedExport) => string | undefined,
  clashes: ReadonlySet<AutoloadedExport>,
  modules: Modules,
): Map<AutoloadedExport, string> {
  const ids = new Map<AutoloadedExport, string>();
  const waiting = new Map<AutoloadedExport, string[]>();
  const lengthen = (find: AutoloadedExport, fallback: string): void => {
    const { namespace } = find.entry.from.at.origin;
    // A folder that is named like a module must not make its class one of that module's services.
    const isOwn = (id: string): boolean =>
      modules.ownerOf(modules.fullKey(id, namespace)) === modules.around(namespace);
    const longer = waiting.get(find) ?? longerIds(find).filter(isOwn);
    waiting.set(find, longer);
    ids.set(find, longer.shift() ?? fallback);
  };
  const scanned = finds.filter(({ identity }) => identity !== undefined);
  for (const find of scanned) {
    if (clashes.has(find) || RESERVED_IDS.has(find.id)) lengthen(find, `${find.id}-2`);
    else if (!isServiceId(find.id)) ids.set(find, toId(find.id));
  }

  for (let isSettled = false; !isSettled;) {
    isSettled = true;
    const groups = new Map<string, AutoloadedExport[]>();
    for (const find of finds)
      addToGroup(groups, fullId({ entry: find.entry, id: ids.get(find) ?? find.id }), find);
    for (const group of groups.values()) {
      const identities = group.length > 1 ? [...new Set(group.map(identityOf))] : [];
      for (const find of identities.length > 1
        ? group.filter(({ identity }) => identity !== undefined)
        : []) {
        lengthen(find, `${ids.get(find) ?? find.id}-${identities.indexOf(find.identity) + 1}`);
        isSettled = false;
      }
    }
  }
  return ids;
}

function longerIds({ entry, file, id }: AutoloadedExport): string[] {
  const folders = portablePath(entry.from.at.origin.dir, file.path)
    .split('/')
    .slice(0, -1)
    .filter((name) => name !== '..');
  const qualifiers = [...folders.map((_, index) => folders.slice(-index - 1)), [stemOf(file.path)]];
  return qualifiers.map((names) => toId(entry.prefix + [...names, id.slice(entry.prefix.length)].join('.')));
}

/** Folders such as `[id]` and `2024`, and a class such as `$Pool`, spell what an id cannot. */
function toId(text: string): string {
  return text
    .normalize()
    .replace(/[^\p{L}\p{M}\p{N}_.-]/gu, '_')
    .replace(/^(?![\p{L}_])/u, '_');
}
