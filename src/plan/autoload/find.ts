import { relativeSpecifier } from '../../data/file-paths.js';
import type { ModuleFile } from '../../discover/list-files.js';
import type { Tree } from '../../config/tree.js';
import type { Place } from '../../errors/diagnostic.js';

/** One entry of an `autoload` block. */
export interface AutoloadEntry {
  tree: Tree;
  from: Tree;
  /** The keys that lead to it. */
  path: string;
  /** The place of its `from`. */
  at: Place;
  prefix: string;
  /** What each of its services gets. */
  shared: ReadonlyMap<string, Tree>;
}

/** An export that an entry takes. */
export interface AutoloadedExport {
  entry: AutoloadEntry;
  file: ModuleFile;
  exported: string;
  /** Without the namespace of its file. */
  id: string;
  /** For a name such as `HTTPClient`, how its id ends, and how people would write that. */
  ending?: { made: string; usual: string };
  /** Another id for the same service, also without the namespace. */
  secondId?: string;
  /** For what `scan` found, its declaration. */
  identity?: string;
  /** An earlier `autoload` block has scanned this class, so this entry only patches it with its `service` keys. */
  isPatch?: boolean;
}

export function targetText({ entry, file, exported }: AutoloadedExport): string {
  const specifier = relativeSpecifier(entry.from.at.origin.dir, file.path);
  return exported === 'default' && !specifier.includes('#') ? specifier : `${specifier}#${exported}`;
}
