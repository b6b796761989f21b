import { pathToFileURL } from 'node:url';
import { waitFor, type Waiting } from '../../data/waiting.js';
import { displayPath } from '../../errors/diagnostic.js';
import { requireFrom } from '../host.js';
import type { NodeLoader } from './node-loader.js';
import { listExports, type Namespace } from './pick-export.js';
import { importFailed } from '../module-error.js';

/** Imports the file at a real path, as the container would. */
export function* loadModule(file: string, loader: NodeLoader): Waiting<Namespace> {
  const url = pathToFileURL(file).href;
  try {
    return (
      loader.loadSync(url) ??
      (yield* waitFor(`The import of ${displayPath(file)}`, () => loader.load(url), loader.whyAsync(url)))
    );
  } catch (error) {
    throw importFailed(file, loader.explain(url, error), error);
  }
}

/** Whether `namespace` wraps a `module.exports`. Node caches those by file, whichever way they were loaded. */
export function isCommonJs(file: string, namespace: Namespace): boolean {
  const module = requireFrom().cache[file];
  return module !== undefined && !file.endsWith('.json') && module.exports === namespace.default;
}

/** Every export of a loaded file, by name. */
export function exportsOf(file: string, namespace: Namespace): Map<string, unknown> {
  return listExports(namespace, isCommonJs(file, namespace));
}
