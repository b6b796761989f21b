import { readdirSync, statSync } from 'node:fs';
import { builtinModules, isBuiltin } from 'node:module';
import { basename, dirname, extname, join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isPathLike, pathWithin, realPath, stemOf } from '../../data/file-paths.js';
import { displayPath } from '../../errors/diagnostic.js';
import type { Hint } from '../../errors/report.js';
import { didYouMean, nearest } from '../../errors/suggest.js';
import { type AllowList, allowsFile, allowsName, NOT_ALLOWED_HINT } from './allow.js';
import { packageNameOf } from './find-package.js';
import { findRefusedName, memberNames, readMember } from '../names.js';
import { parseTarget } from '../parse-target.js';
import { findRegistered, type Targets } from '../registered-targets.js';
import { resolvePackage } from './resolve-package.js';
import type { Target } from '../target.js';

/** Why a target cannot be used. */
export interface TargetProblem {
  kind: 'problem';
  code: 'unknown-target' | 'not-allowed';
  message: string;
  hint: Hint;
}

export interface LocatorOptions {
  /** The folder that `remap` is relative to. */
  dir: string;
  targets?: Targets;
  remap?: Readonly<Record<string, string>>;
  allow?: AllowList;
}

const TWINS: Record<string, readonly string[]> = {
  '.js': ['.ts', '.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
  '.jsx': ['.tsx'],
  '.ts': ['.js'],
  '.mts': ['.mjs'],
  '.cts': ['.cjs'],
  '.tsx': ['.js', '.jsx'],
};
const EXTENSIONS = Object.keys(TWINS);

/** The real file that `path` stands for: itself, its TypeScript or JavaScript twin, or it with an extension. */
export function findModuleFile(path: string): string | undefined {
  if (isFile(path)) return realPath(path);
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  const file = [
    ...(TWINS[extension] ?? []).map((twin) => stem + twin),
    ...EXTENSIONS.map((added) => path + added),
    ...EXTENSIONS.map((added) => join(path, `index${added}`)),
  ].find(isFile);
  return file === undefined ? undefined : realPath(file);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    return false;
  }
}

function problem(message: string, hint: Hint, code: TargetProblem['code'] = 'unknown-target'): TargetProblem {
  return { kind: 'problem', code, message, hint };
}

export function refusedNameProblem(names: readonly string[]): TargetProblem | undefined {
  const name = findRefusedName(names);
  if (name === undefined) return undefined;
  const hint = "It leads to the language's own objects. Export what you need, or use another name.";
  return problem(`The name "${name}" is refused`, hint, 'not-allowed');
}

/** Finds where targets are, without importing them. */
export class Locator {
  readonly #urls = new Map<string, string | TargetProblem>();
  readonly #remap: (readonly [from: string, to: string])[];

  constructor(private readonly options: LocatorOptions) {
    this.#remap = Object.entries(options.remap ?? {})
      .map(([from, to]) => [realPath(resolve(options.dir, from)), resolve(options.dir, to)] as const)
      .sort(([a], [b]) => b.length - a.length);
  }

  /** Locates a target that was written in the folder `dir`. */
  locate(text: string, dir: string): Target | TargetProblem {
    const { specifier, member } = parseTarget(text);
    const refused = refusedNameProblem(member);
    if (refused) return refused;
    if (findRegistered(this.options.targets, text)) return { kind: 'named', text };
    if (specifier === 'global') return this.#locateGlobal(text, member);
    const key = `${dir}\0${specifier}`;
    const url = this.#urls.get(key) ?? this.locateModule(specifier, dir);
    this.#urls.set(key, url);
    return typeof url === 'string' ? { kind: 'module', text, url, member } : url;
  }

  /** The URL of a module: a real `file:` URL, or a `node:` name. */
  locateModule(specifier: string, dir: string): string | TargetProblem {
    const { allow } = this.options;
    const outside = (): TargetProblem =>
      problem(`"${specifier}" is outside "allow"`, NOT_ALLOWED_HINT, 'not-allowed');
    let path: string;
    if (isPathLike(specifier) && !specifier.startsWith('file:')) {
      path = resolve(dir, specifier);
    } else {
      const url = resolvePackage(specifier, dir);
      if (typeof url !== 'string') return this.#explainPackage(specifier, dir, url);
      if (isBuiltin(url)) return allowsName(allow, url) ? url : outside();
      if (!url.startsWith('file:')) {
        const builtIns = builtinModules.map((name) => name.replace(/^(node:)?/, 'node:'));
        const hint = didYouMean(specifier, builtIns, 'Check its spelling.');
        return problem(`"${specifier}" is not a file, package or built-in module`, hint);
      }
      path = fileURLToPath(url);
    }
    const remapped = this.remap(path);
    const file = findModuleFile(remapped);
    if (!allowsFile(allow, file ?? remapped, { specifier, dir })) return outside();
    if (file !== undefined) return pathToFileURL(file).href;
    let fix = 'Paths start at the file that declares the target.';
    if (remapped !== path) fix = 'Build the project first.';
    else if (specifier.startsWith('#')) fix = 'Check "imports" in package.json.';
    else if (!isPathLike(specifier)) fix = 'Check the path, or build or install the package again.';
    return problem(`There is no module at ${displayPath(remapped)}`, () =>
      explainMissing(specifier, remapped, fix),
    );
  }

  /** Where `remap` sends an absolute path. With `{ '.': './dist' }`, packages and `dist` itself stay put. */
  remap(path: string): string {
    for (const [from, to] of this.#remap) {
      const rest = pathWithin(from, path) ?? pathWithin(from, realPath(path));
      if (rest === undefined || rest.split(sep).includes('node_modules')) continue;
      const isOutput =
        pathWithin(from, realPath(to)) && pathWithin(realPath(to), join(from, rest)) !== undefined;
      return isOutput ? path : join(to, rest);
    }
    return path;
  }

  #locateGlobal(text: string, member: readonly string[]): Target | TargetProblem {
    if (!allowsName(this.options.allow, 'global')) {
      return problem(
        'Globals are outside "allow"',
        'If they are safe to use, add "global" to it.',
        'not-allowed',
      );
    }
    const { value, owner } = readMember(globalThis, member);
    if (member.length > 0 && value !== undefined) return { kind: 'global', text, member };
    const hint = (): string =>
      didYouMean(member.at(-1) ?? '', memberNames(owner), 'Name one, as in global#Map.');
    return problem(`There is no global "${member.join('.')}"`, hint);
  }

  #explainPackage(specifier: string, dir: string, error: NodeJS.ErrnoException): TargetProblem {
    if (specifier.startsWith('file:')) {
      return problem(`"${specifier}" is not a usable file URL`, 'Write it as file:///path/to/module.js.');
    }
    if (error.code === 'ERR_INVALID_PACKAGE_CONFIG' || error.code === 'ERR_INVALID_PACKAGE_TARGET') {
      const hint = 'Mend that package.json, or install the package again.';
      return problem(`"${specifier}" cannot be resolved: ${error.message}`, hint);
    }
    if (specifier.startsWith('#')) {
      return problem(`"${specifier}" is not a subpath import here`, 'Add it to "imports" in package.json.');
    }
    const name = packageNameOf(specifier);
    if (error.code === 'ERR_PACKAGE_PATH_NOT_EXPORTED') {
      return problem(
        `The package "${name}" does not export "${specifier}"`,
        'Use a path that its "exports" lists.',
      );
    }
    const hint = (): string => {
      if (specifier !== specifier.trim()) return 'Remove the spaces around it.';
      if (findModuleFile(resolve(dir, specifier)))
        return `Did you mean "./${specifier}"? A path starts with "./".`;
      const install = `Install "${name}", pass it in the "targets" option, or start a path with "./".`;
      return didYouMean(specifier, Object.keys(this.options.targets ?? {}), install);
    };
    return problem(`"${specifier}" is neither an installed package nor a name in "targets"`, hint);
  }
}

function explainMissing(specifier: string, path: string, otherwise: string): string {
  const name = basename(path);
  if (/\.[cm]?[jt]sx?(\s*#|:|\.)/.test(name))
    return 'Write the export after "#", with no spaces: ./file.js#Name.';
  let siblings: string[];
  try {
    siblings = readdirSync(dirname(path)).sort();
  } catch {
    return `The folder ${displayPath(dirname(path))} does not exist. ${otherwise}`;
  }
  const extension = extname(name);
  const stems = siblings.filter((file) => extname(file) in TWINS).map(stemOf);
  const near = nearest(basename(name, extension), stems);
  return near === undefined
    ? otherwise
    : `Did you mean "${specifier.slice(0, -name.length)}${near}${extension}"?`;
}
