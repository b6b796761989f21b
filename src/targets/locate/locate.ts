import { builtinModules, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { COMPILE_HINT, IS_BUNDLED } from '../../data/bundled.js';
import { isFile, isPathLike, portablePath, realPath, relativeSpecifier } from '../../data/file-paths.js';
import type { Advice } from '../../errors/advice.js';
import { displayPath } from '../../errors/diagnostic.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { asOutputName, MODULE_SUFFIX } from '../../project/module-files.js';
import { Project } from '../../project/project.js';
import { findRefusedName, memberNames, readMember } from '../names.js';
import { parseTarget } from '../parse-target.js';
import { findRegistered, type Targets } from '../registered-targets.js';
import type { ModuleTarget, Target } from '../target.js';
import { type AllowList, allowsFile, allowsName, NOT_ALLOWED_HINT } from './allow.js';
import { findModuleFile } from './module-file.js';
import { resolvePackage } from './resolve-package.js';
import { type SideOptions, Sides } from './sides.js';
import { explainMissing, explainPackage, problem, type TargetProblem } from './target-problems.js';

export { findModuleFile, type TargetProblem };

export interface LocatorOptions extends SideOptions {
  targets?: Targets;
  allow?: AllowList;
  /** Read no types from a source that `remap` leads away from, since what is shipped may not have it. */
  ignoresRemappedSource?: boolean;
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
  readonly sides: Sides;
  /** The URLs of other packages' sources that are loaded only because they have no output, each with its output folder. */
  readonly unbuilt = new Map<string, string>();
  readonly #urls = new Map<string, string | TargetProblem>();

  constructor(
    readonly options: LocatorOptions,
    readonly project = new Project(),
  ) {
    this.sides = new Sides(this.project, options);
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
    const url = this.locateModule(specifier, dir);
    return typeof url === 'string' ? { kind: 'module', text, url, member } : url;
  }

  /** The URL of a module: a real `file:` URL, or a `node:` name. A package wins over the tsconfig's `paths`. */
  locateModule(specifier: string, dir: string): string | TargetProblem {
    const key = `${dir}\0${specifier}`;
    const url = this.#urls.get(key) ?? this.#locateModule(specifier, dir);
    this.#urls.set(key, url);
    return url;
  }

  #locateModule(specifier: string, dir: string): string | TargetProblem {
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
    if (url.startsWith('file:')) return this.#locateImported(fileURLToPath(url), specifier, dir);
    const builtIns = builtinModules.map((name) => name.replace(/^(node:)?/, 'node:'));
    const hint = suggestSpelling(specifier, builtIns, 'Check its spelling.');
    return problem(`"${specifier}" is not a file, package or built-in module`, hint);
  }

  /** A name for a target's source that is the same on every machine, whichever side it is loaded from. */
  sourceNameOf({ text, url, member }: ModuleTarget): string {
    if (!isPathLike(parseTarget(text).specifier)) return text;
    const { packages } = this.project;
    const dir = realPath(this.options.dir);
    const source = this.sides.sourceOf(fileURLToPath(url)).replace(MODULE_SUFFIX, '');
    const owner = packages.ownerOf(dirname(source));
    const path =
      owner?.name === undefined || owner === packages.ownerOf(dir)
        ? relativeSpecifier(dir, source)
        : `${owner.name}/${portablePath(owner.root, source)}`;
    return member.length === 0 ? path : `${path}#${member.join('.')}`;
  }

  /** What a package's name leads to is what the app's own import gets, so only `remap` or its absence moves it. */
  #locateImported(path: string, specifier: string, dir: string): string | TargetProblem {
    const staysPut = !specifier.startsWith('#') && !isPathLike(specifier) && isFile(path);
    return this.#locateFile(
      path,
      specifier,
      dir,
      staysPut ? (this.sides.remap.apply(path) ?? path) : undefined,
    );
  }

  /** `allow` names the source, and so covers what its package compiles it into. A config's `output` cannot widen it. */
  #allows(file: string, path: string, via: { specifier: string; dir: string }): boolean {
    const { allow } = this.options;
    if (allowsFile(allow, file, via)) return true;
    const paired = this.sides.remap.apply(path) === undefined ? this.project.outputs.find(file) : undefined;
    const isCompiled = paired?.side === 'output' && !this.project.outputs.declared.includes(paired.pair);
    return isCompiled && this.project.outputs.find(path)?.side === 'source' && allowsFile(allow, path, via);
  }

  #noteIfUnbuilt(file: string, url: string): void {
    const isUnbuilt = asOutputName(file) !== file && this.sides.wanted(file) !== file;
    const paired = isUnbuilt ? this.project.outputs.find(file) : undefined;
    if (paired?.side !== 'source' || paired.pair.tsconfig?.includes(file) === false) return;
    const build = this.sides.importedBuild(paired);
    if (build) this.unbuilt.set(url, build.output);
  }

  #locateFile(
    path: string,
    specifier: string,
    dir: string,
    remapped = this.sides.loaded(path),
  ): string | TargetProblem {
    const file = findModuleFile(remapped);
    if (!this.#allows(file ?? remapped, path, { specifier, dir })) return outsideAllow(specifier);
    if (file !== undefined) {
      const url = pathToFileURL(file).href;
      if (remapped === path && isPathLike(specifier)) this.#noteIfUnbuilt(file, url);
      return url;
    }
    const search = { specifier, dir, path: remapped, isRemapped: remapped !== path };
    return problem(`There is no module at ${displayPath(remapped)}`, () =>
      explainMissing(search, this.options.dir, this.project.tsconfigs),
    );
  }

  /** Where the tsconfig sends a specifier. If no file is there, only a pattern that singles it out counts. */
  #followAlias(specifier: string, dir: string): string | undefined {
    const tsconfig = this.project.tsconfigs.of(dir);
    const paths = (tsconfig?.pathsOf(specifier) ?? []).map((path) => resolve(path));
    const found = paths.find((path) => findModuleFile(this.sides.loaded(path)) !== undefined);
    const isAlias = Object.keys(tsconfig?.paths ?? {}).some((pattern) => {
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
