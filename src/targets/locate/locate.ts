import { builtinModules, isBuiltin } from 'node:module';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { COMPILE_HINT, IS_BUNDLED } from '../../data/bundled.js';
import { isPathLike, pathWithin, realPath } from '../../data/file-paths.js';
import type { Advice } from '../../errors/advice.js';
import { displayPath } from '../../errors/diagnostic.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { Project } from '../../project/project.js';
import { findRefusedName, memberNames, readMember } from '../names.js';
import { parseTarget } from '../parse-target.js';
import { findRegistered, type Targets } from '../registered-targets.js';
import type { Target } from '../target.js';
import { type AllowList, allowsFile, allowsName, NOT_ALLOWED_HINT } from './allow.js';
import { findModuleFile } from './module-file.js';
import { type ResolveAs, resolvePackage } from './resolve-package.js';
import { explainMissing, explainPackage, problem, type TargetProblem } from './target-problems.js';

export { findModuleFile, type TargetProblem };

export interface LocatorOptions {
  /** The folder that `remap` is relative to. */
  dir: string;
  targets?: Targets;
  remap?: Readonly<Record<string, string>>;
  allow?: AllowList;
  resolveAs?: ResolveAs;
  /** With one, the application imports targets by itself, even from a bundle. */
  importer?: unknown;
}

const NO_SUCH_PACKAGE = new Set<unknown>([
  'ERR_MODULE_NOT_FOUND',
  'ERR_INVALID_MODULE_SPECIFIER',
  'ERR_PACKAGE_IMPORT_NOT_DEFINED',
]);

export function refusedNameProblem(names: readonly string[]): TargetProblem | undefined {
  const name = findRefusedName(names);
  if (name === undefined) return undefined;
  const hint = "It leads to the language's own objects. Export what you need, or use another name.";
  return problem(`The name "${name}" is refused`, hint, 'not-allowed');
}

/** Finds where targets are, without importing them. */
export class Locator {
  readonly project = new Project();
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
    if (IS_BUNDLED && !this.options.importer && !isBuiltin(specifier)) {
      return problem(`"${specifier}" cannot be imported from inside a bundle`, COMPILE_HINT);
    }
    const key = `${dir}\0${specifier}`;
    const url = this.#urls.get(key) ?? this.locateModule(specifier, dir);
    this.#urls.set(key, url);
    return typeof url === 'string' ? { kind: 'module', text, url, member } : url;
  }

  /** The URL of a module: a real `file:` URL, or a `node:` name. A package wins over the tsconfig's `paths`. */
  locateModule(specifier: string, dir: string): string | TargetProblem {
    if (isPathLike(specifier) && !specifier.startsWith('file:')) {
      return this.#locateFile(resolve(dir, specifier), specifier, dir);
    }
    const url = resolvePackage(specifier, dir, this.options.resolveAs);
    if (typeof url !== 'string') {
      const path = NO_SUCH_PACKAGE.has(url.code) ? this.#followAlias(specifier, dir) : undefined;
      if (path !== undefined) return this.#locateFile(path, specifier, dir);
      return explainPackage(specifier, dir, url, { ...this.options, tsconfigs: this.project.tsconfigs });
    }
    if (isBuiltin(url)) return allowsName(this.options.allow, url) ? url : outsideAllow(specifier);
    if (url.startsWith('file:')) return this.#locateFile(fileURLToPath(url), specifier, dir);
    const builtIns = builtinModules.map((name) => name.replace(/^(node:)?/, 'node:'));
    const hint = suggestSpelling(specifier, builtIns, 'Check its spelling.');
    return problem(`"${specifier}" is not a file, package or built-in module`, hint);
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

  #locateFile(path: string, specifier: string, dir: string): string | TargetProblem {
    const remapped = this.remap(path);
    const file = findModuleFile(remapped);
    if (!allowsFile(this.options.allow, file ?? remapped, { specifier, dir })) return outsideAllow(specifier);
    if (file !== undefined) return pathToFileURL(file).href;
    const search = { specifier, dir, path: remapped, isRemapped: remapped !== path };
    return problem(`There is no module at ${displayPath(remapped)}`, () =>
      explainMissing(search, this.options.dir, this.project.tsconfigs),
    );
  }

  /** Where the tsconfig sends a specifier. If no file is there, only a pattern that singles it out counts. */
  #followAlias(specifier: string, dir: string): string | undefined {
    const tsconfig = this.project.tsconfigs.of(dir);
    const paths = (tsconfig?.pathsOf(specifier) ?? []).map((path) => resolve(path));
    const found = paths.find((path) => findModuleFile(this.remap(path)) !== undefined);
    const isAlias = Object.keys(tsconfig?.options.paths ?? {}).some((pattern) => {
      const [prefix = '', suffix] = pattern.split('*');
      return suffix === undefined ? pattern === specifier : prefix !== '' && specifier.startsWith(prefix);
    });
    return found ?? (isAlias ? paths[0] : undefined);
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
    const hint = (): Advice =>
      suggestSpelling(member.at(-1) ?? '', memberNames(owner), 'Name one, as in global#Map.');
    return problem(`There is no global "${member.join('.')}"`, hint);
  }
}

function outsideAllow(specifier: string): TargetProblem {
  return problem(`"${specifier}" is outside "allow"`, NOT_ALLOWED_HINT, 'not-allowed');
}
