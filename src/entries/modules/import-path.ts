import { randomUUID } from 'node:crypto';
import { register } from 'node:module';
import { fileURLToPath } from 'node:url';
import { runAsync } from '../../data/waiting.js';
import { checkOptions } from '../../errors/check-options.js';
import { requireFrom } from '../../targets/host.js';
import { onlyRequireLoads } from '../../targets/load/require-rule.js';
import { Locator } from '../../targets/locate/locate.js';
import type { ResolveAs } from '../../targets/locate/resolve-package.js';
import { type ImportFunction, NodeLoader, REQUIRE_ONLY } from '../../targets/load/node-loader.js';
import type { Namespace } from '../../targets/load/pick-export.js';
import { existingFile, folderOf, MODULE_EXTENSION } from '../../targets/paths.js';
import { exportsOf, isCommonJs, loadModule } from '../../targets/load/load-module.js';
import { BOOLEAN, checkArgument, IMPORTER, LOCATION, NAME, RESOLVE_AS } from '../../targets/option-rules.js';
import { parseSource } from '../../source/parse-source.js';
import { problemError } from '../../targets/load/target-finder.js';

export interface ImportOptions {
  /** Runs the file again, as it is now. What it imports is not run again. */
  fresh?: boolean;
  /** Routes the import through the caller's module system: `(url) => import(url)`. */
  importer?: ImportFunction;
}

export interface FromOptions {
  /** The folder to resolve from, or a file in it. The default is the working directory. */
  from?: string | URL;
  /** With `'require'`, a package gives its `require` build. */
  resolveAs?: ResolveAs;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as for an `import()` of a computed path
export type AnyModule = Record<string, any>;

export const FROM_RULES = { from: LOCATION, resolveAs: RESOLVE_AS };
const IMPORT_RULES = { fresh: BOOLEAN, importer: IMPORTER };
const AS_MODULE = 'wirefile-format=module';

// Node picks a format by extension, and only a load hook can tell it otherwise.
const FORMAT_HOOK = `export const load = (url, context, next) =>
  next(url, url.endsWith('${AS_MODULE}') ? { ...context, format: 'module' } : context);`;
let hasFormatHook = false;

// These make two imports of one file give one object, as `import` does.
const requiredNamespaces = new WeakMap<object, Namespace>();
const commonJsViews = new WeakMap<object, Namespace>();

/** Imports a file, whatever its name or extension. A relative path starts at the working directory. */
export async function importPath<Module = AnyModule>(
  path: string | URL,
  options: ImportOptions = {},
): Promise<Module> {
  checkOptions(options, IMPORT_RULES);
  const file = existingFile(path);
  const namespace = await importFile(file, options);
  // Node lists only those CommonJS exports that it can see in the source.
  if (!commonJsViews.has(namespace) && isCommonJs(file, namespace)) {
    commonJsViews.set(namespace, Object.fromEntries(exportsOf(file, namespace)));
  }
  return (commonJsViews.get(namespace) ?? namespace) as Module;
}

/** Imports a package, built-in, subpath import or relative path, as a module in `from` would. */
export async function importName<Module = AnyModule>(
  name: string,
  options: ImportOptions & FromOptions = {},
): Promise<Module> {
  checkArgument('name', name, NAME);
  checkOptions(options, { ...FROM_RULES, ...IMPORT_RULES });
  const { from, resolveAs, ...rest } = options;
  const dir = folderOf(from);
  // A path means the file that it names, as it would in an import.
  const url = new Locator({ dir, resolveAs, prefersSource: true }).locateModule(name, dir);
  if (typeof url !== 'string') throw problemError(url);
  return url.startsWith('file:') ? importPath(url, rest) : (import(url) as Promise<Module>);
}

/** Imports the file at a real path. Unless its extension tells, its syntax says whether it is an ES module. */
export function importFile(file: string, { fresh = false, importer }: ImportOptions): Promise<Namespace> {
  const require = requireFrom();
  if (fresh) Reflect.deleteProperty(require.cache, file);
  const query = fresh ? [`fresh=${randomUUID()}`] : [];
  const withQuery = (url: string): string => (query.length > 0 ? `${url}?${query.join('&')}` : url);
  const load = async (url: string): Promise<unknown> => {
    const isRequired = REQUIRE_ONLY.test(file) || (!importer && onlyRequireLoads(file));
    if (!isRequired && MODULE_EXTENSION.test(file))
      return importer ? importer(withQuery(url)) : import(withQuery(url));
    if (isRequired || parseSource(file).program.sourceType === 'script') {
      const exports: unknown = require(fileURLToPath(url));
      const module = require.cache[file] ?? {};
      if (!requiredNamespaces.has(module)) requiredNamespaces.set(module, { default: exports });
      return requiredNamespaces.get(module);
    }
    if (!hasFormatHook) register(`data:text/javascript,${encodeURIComponent(FORMAT_HOOK)}`);
    hasFormatHook = true;
    query.push(AS_MODULE);
    return import(withQuery(url));
  };
  return runAsync(loadModule(file, new NodeLoader(load)));
}
