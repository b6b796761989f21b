import type { ModuleOutline } from '../../data/modules.js';
import { enclosingNamespaces } from '../../data/namespaces.js';
import { displayPath, formatPlace, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { LayerRole } from '../imported-environments.js';
import { mergeTrees } from '../merge/merge-trees.js';
import { child, itemsOf, keyPlaceOf, placeOf, textOf, type Tree } from '../tree.js';

/** A module whose files are being read, or have been. */
export interface ConfigModule extends ModuleOutline {
  /** The real path of the file with the `module` key. A config object has none. */
  file: string | undefined;
  imports: string[];
  /** Its `exports`, with what its environment file changes. */
  exportsTree?: Tree;
}

/** The name that a config gives itself with `module`. The schema reports one that is malformed. */
export function moduleNameOf(tree: Tree): string | undefined {
  const name = textOf(child(tree, 'module'))?.normalize();
  return name === '' ? undefined : name;
}

/** Keeps the modules of a config as its files are read, and reports those whose names clash. */
export class ModuleRegistry {
  readonly #byNamespace = new Map<string, ConfigModule>();
  /** Without the copies that `as` makes. */
  readonly #byName = new Map<string, ConfigModule>();
  readonly #byFile = new Map<string | undefined, ConfigModule>();
  /** The namespaces that `as` gives to plain files, each with the first import that does. */
  readonly #plainNamespaces = new Map<string, Place | undefined>();

  constructor(private readonly report: Report) {}

  /** The module that `file` has been loaded as: its copy under `copyNamespace`, if that is given. */
  loadedFrom(file: string, copyNamespace?: string): ConfigModule | undefined {
    const module =
      copyNamespace === undefined ? this.#byFile.get(file) : this.#byNamespace.get(copyNamespace);
    return module?.file === file ? module : undefined;
  }

  /** Adds the module that `tree` declares. If its name is taken, that is reported and the result is `undefined`. */
  open(tree: Tree, name: string, isCopy: boolean, importedAt: Place | undefined): ConfigModule | undefined {
    const { file, namespace } = tree.at.origin;
    const at = keyPlaceOf(child(tree, 'module') ?? tree, 'module');
    const other = (isCopy ? undefined : this.#byName.get(name)) ?? this.#byNamespace.get(namespace);
    if (other) {
      const message = `Two modules are named "${isCopy ? namespace : name}": ${sourceOf(other)} and ${sourceOf({ file })}`;
      const hint =
        'Rename one, or import one with "as". If they are two installs of one package, keep one install.';
      this.report.error('bad-value', importedAt ?? at, message, hint);
      return undefined;
    }
    const module: ConfigModule = { name, namespace, file, imports: [], exports: [], at };
    this.#byNamespace.set(namespace, module);
    if (!isCopy) {
      this.#byName.set(name, module);
      this.#byFile.set(file, module);
    }
    if (this.#plainNamespaces.has(namespace))
      this.#reportShared(module, this.#plainNamespaces.get(namespace));
    return module;
  }

  /** Notes that an import with `as` puts a plain file in `namespace`. */
  addPlainNamespace(namespace: string, importedAt: Place | undefined): void {
    if (!this.#plainNamespaces.has(namespace)) this.#plainNamespaces.set(namespace, importedAt);
    const module = this.#byNamespace.get(namespace);
    if (module) this.#reportShared(module, importedAt);
  }

  /** Notes that a file with this namespace imports `imported`. */
  addImport(namespace: string, imported: ConfigModule, { importedAt, hasEnvironments }: LayerRole): void {
    if (hasEnvironments === false) {
      const message = `The module "${imported.name}" always loads its environment file, so "environments: false" does nothing`;
      this.report.warn('bad-value', importedAt, message, 'Remove "environments" from this import.');
    }
    const importer = enclosingNamespaces(namespace).flatMap((one) => this.#byNamespace.get(one) ?? [])[0];
    if (importer && !importer.imports.includes(imported.namespace)) importer.imports.push(imported.namespace);
  }

  /** Reads the `exports` of a file. `module` is the one that the file declares, or is the environment file of. */
  readExports(tree: Tree, module: ConfigModule | undefined): void {
    const written = child(tree, 'exports');
    if (!written) return;
    if (module) {
      module.exportsTree = mergeTrees(module.exportsTree, written, this.report, 'exports');
      module.exports = itemsOf(module.exportsTree).flatMap((item) => textOf(item)?.normalize() ?? []);
      module.at = keyPlaceOf(written, 'exports');
    } else if (!child(tree, 'module')) {
      const hint = 'Add "module" with a name for this file, or move "exports" to the file that has "module".';
      this.report.error(
        'schema',
        keyPlaceOf(written, 'exports'),
        '"exports" is in a file that is not a module',
        hint,
      );
    }
  }

  /** An environment file may repeat the `module` of its base file, and cannot have another. */
  checkEnvironmentFile(tree: Tree, base: ConfigModule | undefined): void {
    const written = child(tree, 'module');
    if (!written || moduleNameOf(tree) === base?.name) return;
    const message = 'An environment file cannot be a module of its own';
    this.report.error(
      'schema',
      placeOf(written.at, 'module'),
      message,
      'Write "module" only in the base file.',
    );
  }

  #reportShared({ namespace, at = {} }: ConfigModule, importedAt: Place | undefined): void {
    const message = `This import puts a plain file under "${namespace}", which is the name of a module (${formatPlace(at)})`;
    this.report.error('bad-value', importedAt, message, 'Give its "as" another name.');
  }
}

function sourceOf({ file }: Pick<ConfigModule, 'file'>): string {
  return file === undefined ? 'a config object' : displayPath(file);
}
