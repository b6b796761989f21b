import { dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPathLike, portablePath, realPath } from '../../data/file-paths.js';
import { toPath } from '../../data/to-path.js';
import { displayPath } from '../../errors/diagnostic.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { checkOptions } from '../../errors/check-options.js';
import { subpathsToward } from '../../project/package-maps.js';
import { type Package, Packages } from '../../project/packages.js';
import { findModuleFile } from '../../targets/locate/locate.js';
import { resolvePackage } from '../../targets/locate/resolve-package.js';
import { existingFile, folderOf } from '../../targets/paths.js';
import { FROM_RULES, type FromOptions } from './import-path.js';
import { ModuleError } from '../../targets/module-error.js';
import { checkArgument, NAME } from '../../targets/option-rules.js';

/** The real file that `name` would import, or `undefined` if there is none, as for a built-in. It imports nothing. */
export function resolveModule(name: string, options: FromOptions = {}): string | undefined {
  checkArgument('name', name, NAME);
  checkOptions(options, FROM_RULES);
  const dir = folderOf(options.from);
  if (isPathLike(name)) return findModuleFile(toPath(name, dir));
  const url = resolvePackage(name, dir, options.resolveAs);
  return typeof url === 'string' && url.startsWith('file:') ? findModuleFile(fileURLToPath(url)) : undefined;
}

/** The root of the package that holds a file, and the path from there. With no package, its folder and name. */
export function splitModulePath(path: string | URL): [root: string, rest: string] {
  const file = existingFile(path);
  const root = packageOf(file)?.root ?? dirname(file);
  return [root, portablePath(root, file)];
}

/** The shortest specifier by which its package lets others import a file, or `undefined` if it does not. */
export function moduleName(path: string | URL): string | undefined {
  const file = existingFile(path);
  const { root = '', manifest: { name, exports, main } = {} } = packageOf(file) ?? {};
  if (typeof name !== 'string') return undefined;
  const rest = portablePath(root, file);
  // An alias installs a package under another name than its own.
  const installed = /\/node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(root.split(sep).join('/'))?.[1] ?? name;
  if (exports === undefined || exports === null) {
    const entry = findModuleFile(resolve(root, typeof main === 'string' ? main : 'index'));
    return entry === file ? installed : `${installed}/${rest}`;
  }
  // A package can import itself by name, so the resolver has the last word on conditions and precedence.
  const [subpath] = subpathsToward(exports, `./${rest}`)
    .filter((candidate) => resolveModule(name + candidate.slice(1), { from: root }) === file)
    .sort((a, b) => a.length - b.length);
  return subpath === undefined ? undefined : installed + subpath.slice(1);
}

function packageOf(file: string): Package | undefined {
  const found = new Packages().ownerOf(dirname(realPath(file)));
  if (found?.failure === undefined) return found;
  const manifest = join(found.root, 'package.json');
  const problem = `${displayPath(manifest)} cannot be read: ${describeThrown(found.failure)}`;
  throw new ModuleError('syntax', problem, 'Correct it.', { file: manifest, cause: found.failure });
}
