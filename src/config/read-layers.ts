import { resolve } from 'node:path';
import { realPath } from '../data/file-paths.js';
import { addChildSize, emptySize, exceededLimit, LIMITS } from '../data/limits.js';
import { qualify } from '../data/namespaces.js';
import { displayPath, formatChain } from '../errors/diagnostic.js';
import { nearFileHint } from '../errors/near-file.js';
import type { Report } from '../errors/report.js';
import { type AllowList, allowsFile, NOT_ALLOWED_HINT } from '../targets/locate/allow.js';
import { type ConfigModule, moduleNameOf, ModuleRegistry } from './modules/module-registry.js';
import { checkSchema } from './schema/check-schema.js';
import { withoutEdit } from './edits.js';
import { environmentFileOf, type LayerRole } from './imported-environments.js';
import { readObjectTree } from './parse/read-object.js';
import { type FileReader, readFileTree } from './parse/read-tree.js';
import { adviceForMissingImport, resolveImport } from './resolve-import.js';
import { child, itemsOf, placeOf, scalarOf, textOf, type Tree } from './tree.js';
import { walkTree } from './walk-tree.js';

export interface Layer extends LayerRole {
  tree: Tree;
  /** It came from the `overrides` option, or was imported by something that did. */
  isOverride: boolean;
  /** The services in it that failed the schema. */
  brokenServices: ReadonlySet<string>;
  hasBrokenParams?: boolean;
  /** The module that it declares. */
  module?: ConfigModule;
  /** For a plain file that is imported without `as`: the file that opened its namespace, or `''` for the top. */
  sharesNamespaceWith?: string;
  /** It holds the services that an `autoload` block found. */
  isAutoloaded?: true;
}

/** A file by its absolute path, or a config object. */
export interface LayerSource {
  config: string | object;
  isOverride: boolean;
  /** It is the entry file or its environment file. A module there gets no prefix. */
  isEntry?: boolean;
  /** The environment in use. */
  environment?: string;
  /** For an environment file, the real path of the file that it belongs to. */
  baseFile?: string;
}

interface ReadContext {
  namespace: string;
  isOverride: boolean;
  /** The files whose imports led here. */
  importers: readonly string[];
  environment: string | undefined;
  role: LayerRole;
  isEntry?: boolean;
  /** The import has an `as`, so a module becomes a copy under `namespace`. */
  hasAs?: boolean;
  /** The module or the file imported with `as` that opened `namespace`. */
  namespaceFile?: string;
  /** For an environment file, the module of its base file. */
  baseModule?: ConfigModule;
}

/** Reads and schema-checks configs and what they import, earliest layer first. */
export class LayerReader {
  readonly layers: Layer[] = [];
  /** False once a config could not be read. Checking references would then report what it declares as missing. */
  isComplete = true;
  readonly #loaded = new Set<string>();
  readonly #size = emptySize();
  readonly #modules: ModuleRegistry;

  constructor(
    private readonly objectDir: string,
    private readonly allow: AllowList | undefined,
    private readonly report: Report,
    private readonly readFile: FileReader = readFileTree,
  ) {
    this.#modules = new ModuleRegistry(report);
  }

  read({ config, isOverride, isEntry, environment, baseFile }: LayerSource): void {
    const baseModule = baseFile === undefined ? undefined : this.#modules.loadedFrom(baseFile);
    const namespace = baseModule?.namespace ?? '';
    const context = {
      namespace,
      isOverride,
      isEntry,
      importers: [],
      environment,
      baseModule,
      role: { baseFile },
    };
    if (typeof config === 'string') {
      this.#readFile(config, context);
    } else {
      const tree = readObjectTree(config, { dir: this.objectDir, namespace }, this.report);
      if (tree) tree.at.origin.namespace = namespaceOf(tree, context);
      this.#add(tree, context);
    }
  }

  /** Adds the `params` option, whose text is data. */
  addParams(params: object): void {
    const tree = readObjectTree(
      { params },
      { dir: this.objectDir, namespace: '', isData: true },
      this.report,
    );
    if (tree) this.layers.push({ tree, isOverride: false, brokenServices: new Set() });
  }

  /** Gives the module that the file is, if it is one. */
  #readFile(path: string, context: ReadContext): ConfigModule | undefined {
    const { importedAt } = context.role;
    const file = realPath(path);
    const importers = [...context.importers, file];
    if (context.importers.includes(file)) {
      const loop = formatChain(importers.slice(importers.indexOf(file)).map(displayPath));
      this.report.error(
        'cycle',
        importedAt,
        `The imports form a loop: ${loop}`,
        this.#modules.loadedFrom(file)
          ? 'Remove one of these imports. Move what both modules need into a third module, and import that from each.'
          : 'Remove one of these imports.',
      );
      return undefined;
    }
    const module = this.#modules.loadedFrom(file, context.hasAs ? context.namespace : undefined);
    if (module) return module;
    const key = `${context.namespace}\0${file}`;
    if ((importedAt ?? context.baseModule?.namespace) && this.#loaded.has(key)) return undefined;
    this.#loaded.add(key);
    if (context.importers.length > LIMITS.importDepth || this.#loaded.size > LIMITS.importedFiles) {
      const excess =
        this.#loaded.size > LIMITS.importedFiles ? 'load more than 5,000 files' : 'go more than 50 deep';
      this.report.error(
        'limit',
        importedAt,
        `The imports ${excess}`,
        'Import fewer files, from nearer the top.',
      );
      this.report.throwIfErrors();
    }
    const tree = this.readFile(file, (parsed) => namespaceOf(parsed, context), this.report, importedAt);
    return this.#add(tree, { ...context, importers });
  }

  #add(parsed: Tree | undefined, context: ReadContext): ConfigModule | undefined {
    if (!parsed) this.isComplete = false;
    if (!parsed || scalarOf(parsed) === null) return undefined;
    this.#count(parsed);
    const { isComplete, ...checked } = checkSchema(parsed, this.report);
    if (!isComplete) this.isComplete = false;
    const module = this.#openModule(checked.tree, context);
    if (module === null) {
      this.isComplete = false;
      return undefined;
    }
    // An override may import a module, but the module's own files override nothing.
    const isOverride = context.isOverride && !module;
    const { importers, environment, role } = context;
    const opensNamespace = module !== undefined || context.hasAs === true;
    const namespaceFile = opensNamespace ? parsed.at.origin.file : context.namespaceFile;
    const imports = child(checked.tree, 'imports');
    for (const [index, entry] of itemsOf(imports && withoutEdit(imports)).entries()) {
      this.#import(entry, `imports[${index}]`, { isOverride, importers, environment, namespaceFile });
    }
    const layer: Layer = { ...checked, ...role, isOverride };
    if (role.importedAt && !opensNamespace) layer.sharesNamespaceWith = namespaceFile ?? '';
    this.layers.push(module ? { ...layer, module, hasEnvironments: true } : layer);
    return module;
  }

  /** Gives the module that `tree` declares, if it declares one, or `null` if that module cannot be loaded. */
  #openModule(tree: Tree, { role, hasAs = false, baseModule }: ReadContext): ConfigModule | undefined | null {
    const modules = this.#modules;
    const name = role.baseFile === undefined ? moduleNameOf(tree) : undefined;
    const module =
      name === undefined ? undefined : (modules.open(tree, name, hasAs, role.importedAt) ?? null);
    if (role.baseFile !== undefined) modules.checkEnvironmentFile(tree, baseModule);
    else if (hasAs && name === undefined)
      modules.addPlainNamespace(tree.at.origin.namespace, role.importedAt);
    modules.readExports(tree, module ?? baseModule);
    return module;
  }

  // Each layer is within the limits by itself. This holds them for all layers together, before any is expanded.
  #count(layer: Tree): void {
    walkTree(layer, (tree) => {
      addChildSize(this.#size, { values: 1, text: textOf(tree)?.length ?? 0, depth: 0 });
    });
    const exceeded = exceededLimit(this.#size);
    if (exceeded === undefined) return;
    const hint = 'Repeat less through aliases and imports.';
    this.report.error('limit', placeOf(layer.at), `With all its layers, the config ${exceeded}`, hint);
    this.report.throwIfErrors();
  }

  #import(entry: Tree, path: string, context: Omit<ReadContext, 'namespace' | 'role'>): void {
    const pathTree = child(entry, 'path') ?? entry;
    const written = textOf(pathTree);
    if (written === undefined || written.trim() === '') {
      this.isComplete = false;
      return;
    }
    const { dir, file: importer, namespace: outer } = entry.at.origin;
    const at = placeOf(pathTree.at, path);
    const files = resolveImport(written, dir, importer);
    if (files.length === 0 && scalarOf(child(entry, 'optional')) !== true) {
      const hint = nearFileHint(resolve(dir, written), adviceForMissingImport(written, dir));
      this.report.error('file-not-found', at, `The import "${written}" matches no file`, hint);
      this.isComplete = false;
    }
    const as = textOf(child(entry, 'as'));
    const namespace = as === undefined ? outer : qualify(outer, as);
    const asked = scalarOf(child(entry, 'environments'));
    const role = { importedAt: at, hasEnvironments: typeof asked === 'boolean' ? asked : undefined };
    const read = (file: string, how: ReadContext): ConfigModule | undefined => {
      if (allowsFile(this.allow, file, { specifier: written, dir })) return this.#readFile(file, how);
      this.report.error('not-allowed', at, `The import "${written}" is outside "allow"`, NOT_ALLOWED_HINT);
      this.isComplete = false;
      return undefined;
    };
    const { environment } = context;
    for (const file of files) {
      const module = read(file, { ...context, namespace, role, hasAs: as !== undefined });
      if (module) this.#modules.addImport(outer, module, role);
      // The entry file's environment file is among the sources.
      const wantsOverlay = module ? module.namespace !== '' : asked === true;
      const overlay =
        wantsOverlay && environment ? environmentFileOf(file, environment, this.report) : undefined;
      if (overlay === undefined) continue;
      read(overlay, {
        ...context,
        namespace: module?.namespace ?? namespace,
        isOverride: context.isOverride && !module,
        role: { importedAt: at, baseFile: realPath(file) },
        baseModule: module,
        namespaceFile: (module ?? as) === undefined ? context.namespaceFile : realPath(file),
      });
    }
  }
}

/** A module's ids start with its own name, whichever file imports it. The entry file and copies are the exceptions. */
function namespaceOf(tree: Tree, { namespace, isEntry, hasAs, role }: ReadContext): string {
  const keepsNamespace = isEntry === true || hasAs === true || role.baseFile !== undefined;
  return keepsNamespace ? namespace : (moduleNameOf(tree) ?? namespace);
}
