import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPathLike, relativeSpecifier } from '../../data/file-paths.js';
import { toPath } from '../../data/to-path.js';
import type { LoadedConfig } from '../../load-config.js';
import { findPackage, packageNameOf } from '../../project/find-package.js';
import { asOutputName } from '../../project/module-files.js';
import type { Meaning } from '../../source/follow/names.js';
import type { SourceReader } from '../../source/source-reader.js';
import { OtherPackages } from '../other-packages.js';
import { Packages } from '../../project/packages.js';
import { findModuleFile, type LocatorOptions } from '../../targets/locate/locate.js';
import { parseTarget } from '../../targets/parse-target.js';
import { findRegistered, LazyTarget } from '../../targets/registered-targets.js';
import { type ResolveAs, resolvePackage } from '../../targets/locate/resolve-package.js';
import type { Target } from '../../targets/target.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** A module as generated code imports it. */
export interface TypeModule {
  specifier: string;
  file?: string;
  /** `jsdoc` is JavaScript whose types count only if the project sets `allowJs`. */
  typing: 'declared' | 'jsdoc' | 'none';
}

export interface ExportedValue {
  module: TypeModule;
  member: readonly string[];
}

/** The modules that hold each service's target and `type`. */
export interface ServiceModules {
  targets: Map<ServiceNode, ExportedValue>;
  /** In the order of the plan's `envSchemas`. */
  envSchemas: (ExportedValue | undefined)[];
  types: Map<ServiceNode, TypeModule>;
  /** For a generic `type`, how many type arguments it cannot do without. */
  typeArguments: Map<ServiceNode, number>;
  /** It reads the sources wherever there are any, since types are about those. */
  reader: SourceReader;
}

export interface ModuleSettings extends Pick<LocatorOptions, 'targets' | 'resolveAs'> {
  /** The module whose default export holds `targets`. */
  optionsFile: string | undefined;
  /** The imports are for one run of the type checker, and need not survive a build. */
  isForCheck?: boolean;
}

/** A `type` may also be one of these. */
export const PRIMITIVE_TYPES = new Set(['string', 'number', 'boolean', 'bigint', 'object', 'unknown']);

export const TYPE_HINT = 'Write it like a target, as in ./mailer.js#Mailer, pg#Pool or global#Date.';

/** Works out how a file in `dir` imports what the config names, and reports each `type` that leads nowhere. */
export function findModules(
  loaded: LoadedConfig,
  dir: string,
  { targets, resolveAs, optionsFile, isForCheck }: ModuleSettings,
): ServiceModules {
  const { plan, wiring, report } = loaded;
  const others = new OtherPackages(loaded, dir, resolveAs);
  const { locator, reader } = others;
  const modules: ServiceModules = {
    targets: new Map(),
    types: new Map(),
    typeArguments: new Map(),
    envSchemas: [],
    reader,
  };
  // Types are in the sources, and the targets may have been located in compiled output.
  const sourceOf = (file: string): string => findModuleFile(loaded.locator.sides.sourceOf(file)) ?? file;
  const known = new Map<string, TypeModule>();
  const describe = (specifier: string, url: string): TypeModule => {
    if (isBuiltin(url)) return { specifier: url, typing: 'declared' };
    const key = `${specifier}\0${url}`;
    const module = known.get(key) ?? describeFile(specifier, fileURLToPath(url));
    known.set(key, module);
    return module;
  };
  const describeFile = (written: string, file: string): TypeModule => {
    const source = sourceOf(file);
    const isNamed =
      !isPathLike(written) && [source, file].some((one) => leadsTo(written, dir, one, resolveAs));
    if (isNamed && others.isInOtherPackage(file)) return describeModule(written, source, true, dir);
    // The compiler must see the copy of a class that the app's own imports see, and `tsc` refuses another package's source.
    const seen = isForCheck && others.hasTypesInSource(source) ? source : others.builtFileOf(source);
    const isOwnName = !isPathLike(written) && leadsTo(written, dir, source, resolveAs);
    return describeModule(isOwnName ? written : compiledSpecifier(dir, seen), source, isOwnName, dir);
  };
  const describeExport = (text: string, url: string, meaning: Meaning): ExportedValue => {
    const { specifier, member } = parseTarget(text);
    const module = describe(specifier, url);
    const named =
      module.file !== undefined && isPathLike(module.specifier)
        ? others.byName(module.file, member, meaning)
        : undefined;
    if (!named) return { module, member };
    return {
      module: { ...module, specifier: named.specifier, file: sourceOf(named.file) },
      member: named.member,
    };
  };
  const options = optionsFile && findModuleFile(resolve(optionsFile));
  const optionsModule = options && describeModule(compiledSpecifier(dir, options), options, false, dir);
  const exportOf = (target: Target): ExportedValue | undefined => {
    if (target.kind === 'module') return describeExport(target.text, target.url, 'value');
    const registered = findRegistered(targets, target.text);
    if (!registered || !optionsModule || registered.entry instanceof LazyTarget) return undefined;
    const name = registered.member.length === 0 ? target.text : parseTarget(target.text).specifier;
    return { module: optionsModule, member: ['default', 'targets', name, ...registered.member] };
  };

  modules.envSchemas = plan.envSchemas?.map(({ target }) => target && exportOf(target)) ?? [];
  for (const node of wiring.nodes) {
    const { implementation, type, unwired } = node.definition;
    if (unwired) continue;
    const exported = implementation.kind === 'target' ? exportOf(implementation.target) : undefined;
    if (exported) modules.targets.set(node, exported);
    if (!type || PRIMITIVE_TYPES.has(type.text)) continue;
    const { specifier, member } = parseTarget(type.text);
    if (specifier === 'global' && member.length > 0) continue;
    const from = resolve(plan.base, type.dir);
    modules.typeArguments.set(node, reader.requiredTypeArguments(type.text, from));
    const url = locator.locateModule(specifier, from);
    const declarations = isPathLike(specifier) ? declarationsOf(toPath(specifier, from)) : undefined;
    if (typeof url === 'string') {
      // A `type` is imported under the name that the config gives it.
      const found = describeExport(type.text, url, 'type');
      modules.types.set(node, found.member[0] === member[0] ? found.module : describe(specifier, url));
    } else if (declarations !== undefined) {
      modules.types.set(node, { specifier: compiledSpecifier(dir, declarations), typing: 'declared' });
    } else if (isPathLike(specifier)) {
      report.error(url.code, type.at, url.message, url.hint);
    } else if (member.length > 0) {
      // Node cannot find a package that holds only types, or one of the tsconfig's `paths`.
      modules.types.set(node, { specifier, typing: 'declared' });
    } else {
      report.error('unknown-target', type.at, `"${type.text}" does not name a type`, TYPE_HINT);
    }
  }
  return modules;
}

/** `isPackage` says that the specifier is a name, behind which the package may ship types of its own. */
function describeModule(specifier: string, file: string, isPackage: boolean, dir: string): TypeModule {
  const isDeclared =
    !/\.[cm]?jsx?$/.test(file) || hasTypesBeside(file) || (isPackage && shipsTypes(specifier, dir));
  return { specifier, file, typing: isDeclared ? 'declared' : typingOf(file) };
}

/** A package that a config in another folder names may be out of reach from `dir`, or be another copy there. */
export function leadsTo(specifier: string, dir: string, file: string, resolveAs?: ResolveAs): boolean {
  const url = resolvePackage(specifier, dir, resolveAs);
  return typeof url === 'string' && url.startsWith('file:') && findModuleFile(fileURLToPath(url)) === file;
}

function hasTypesBeside(file: string): boolean {
  return declarationsOf(file) !== undefined || existsSync(file.replace(/js(x?)$/, 'ts$1'));
}

function declarationsOf(path: string): string | undefined {
  const file = path.replace(/(?:(?:\.d)?\.([cm]?)[jt]sx?)?$/, '.d.$1ts');
  return existsSync(file) ? file : undefined;
}

function shipsTypes(specifier: string, dir: string): boolean {
  const name = packageNameOf(specifier);
  if (findPackage(`@types/${name.replace(/^@(.*)\//, '$1__')}`, dir) !== undefined) return true;
  return mentionsTypes(new Packages().installed(name, dir)?.manifest);
}

/** Whether a part of a package.json has a "types" field or condition, at any depth. */
function mentionsTypes(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return 'types' in value || 'typings' in value || Object.values(value).some(mentionsTypes);
}

// TypeScript guesses types for plain JavaScript from default values and the like. Those are no contract.
function typingOf(file: string): TypeModule['typing'] {
  return /@(param|type|returns?)\s*\{|@ts-check/.test(readFileSync(file, 'utf8')) ? 'jsdoc' : 'none';
}

/** With the extension of the compiled file, which every `moduleResolution` accepts. */
function compiledSpecifier(dir: string, file: string): string {
  return asOutputName(relativeSpecifier(dir, file));
}
