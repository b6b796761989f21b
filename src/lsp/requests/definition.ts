import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Location } from 'vscode-languageserver';
import { resolveImport } from '../../config/resolve-import.js';
import { findModuleFile, Locator } from '../../targets/locate/locate.js';
import { parseTarget } from '../../targets/parse-target.js';
import { isDirectory } from '../../data/file-paths.js';
import type { SourcePlace } from '../../source/follow/scope.js';
import { calleeAt } from '../names/callee-at.js';
import { keyAt, type MentionInView, mentionsAt, type View, viewsAround } from '../names/view.js';
import type { Cursor, Workspace } from '../workspace/workspace.js';

/** Every layer that sets a service, param or tag, or the source that a name stands for. */
export function findDefinition(workspace: Workspace, cursor: Cursor): Location[] {
  const views = viewsAround(workspace, cursor.file.path);
  const seen = mentionsAt(views, cursor);
  const settings = seen.flatMap(({ view, mention }) =>
    view.sameAs(mention).filter(({ isDefinition }) => isDefinition),
  );
  const places = seen.length > 0 ? seen.flatMap(placesOf) : views.flatMap((view) => boundAt(view, cursor));
  const distinct = new Map(places.map((place) => [JSON.stringify(place), place]));
  return [
    ...[...distinct.values()].map((place) => workspace.locationOf(place)),
    ...workspace.locationsOf(settings.map(({ at }) => at)),
  ];
}

function placesOf(seen: MentionInView): SourcePlace[] {
  const { view, mention } = seen;
  const { kind, name, at } = mention;
  const { dir, file } = at.origin;
  switch (kind) {
    case 'service': {
      // What `scan` finds is declared by its class alone.
      const id = view.nameOf(mention);
      const found = view.foundAt(id) && view.code.calleeOf(view.loaded?.config.services.get(id)?.settings);
      return found ? [found.at] : [];
    }
    case 'module': {
      const place = view.code.source.placeOf(name, dir);
      if (place) return [place];
      const locator = new Locator({ dir, prefersSource: true });
      const url = locator.locateModule(parseTarget(name).specifier, dir);
      if (typeof url !== 'string' || !url.startsWith('file:')) return [];
      const found = fileURLToPath(url);
      return topOf(findModuleFile(locator.sides.sourceOf(found)) ?? found);
    }
    case 'method':
      return [calleeAt(seen)?.at ?? []].flat();
    case 'import':
      return resolveImport(name, dir, file).flatMap(topOf);
    case 'path':
      return topOf(resolve(dir, name));
    default:
      return [];
  }
}

/** The parameter that a key of `bind` names. */
function boundAt(view: View, cursor: Cursor): SourcePlace[] {
  const node = keyAt(view, cursor);
  if (node?.parent?.role !== 'bind') return [];
  return view.bindableAt(node).flatMap(({ name, at }) => (name === node.key ? at : []));
}

function topOf(file: string): SourcePlace[] {
  return existsSync(file) && !isDirectory(file) ? [{ file, line: 1, column: 1 }] : [];
}
