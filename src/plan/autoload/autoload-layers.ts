import { fileURLToPath } from 'node:url';
import { editOf, withoutEdit } from '../../config/edits.js';
import { IMPLEMENTATION_KEYS, mergeTrees } from '../../config/merge/merge-trees.js';
import type { Layer } from '../../config/read-layers.js';
import {
  child,
  entriesOf,
  itemsOf,
  keyPlaceOf,
  mapTree,
  placeOf,
  scalarOf,
  textOf,
} from '../../config/tree.js';
import type { Tree } from '../../config/tree.js';
import { relativeSpecifier } from '../../data/file-paths.js';
import type { Waiting } from '../../data/waiting.js';
import type { DiagnosticCode, Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { isConstructor } from '../../modules/call-target.js';
import type { Locator } from '../../modules/locate/locate.js';
import { isDottedName, isServiceId } from '../../modules/names.js';
import { type Importer, NodeLoader } from '../../modules/load/node-loader.js';
import type { Targets } from '../../modules/registered-targets.js';
import type { BaseClass } from '../../discover/definitions.js';
import { ModuleError } from '../../modules/module-error.js';
import { TargetFinder } from '../../modules/load/target-finder.js';
import { enclosingNamespaces } from '../../errors/namespaces.js';
import { findSource } from '../../discover/find-source.js';
import { listFiles, type ModuleFile } from '../../discover/list-files.js';
import {
  type Find,
  inLoadOrder,
  lowerFirst,
  matchExports,
  type Search,
} from '../../discover/match-exports.js';

export interface AutoloadSettings {
  locator: Locator;
  importer?: Importer;
  targets?: Targets;
  runsNoCode?: boolean;
}

/**
 * Puts a layer of the services that each `autoload` block finds just before the layer that holds it.
 * It imports nothing if a mistake has been reported already.
 */
export function* addAutoloadLayers(
  layers: readonly Layer[],
  settings: AutoloadSettings,
  report: Report,
): Waiting<readonly Layer[]> {
  const expanded: Layer[] = [];
  if (report.errorCount === 0) {
    const reader = new BlockReader(settings, report);
    for (const [index, layer] of layers.entries()) {
      const block = child(layer.tree, 'autoload');
      if (block && !layers.slice(index + 1).some((later) => discards(later, layer))) {
        expanded.push(...withFinds(layer, mapTree(block, yield* reader.read(block))));
      } else {
        expanded.push(layer);
      }
    }
  }
  // Some services are missing now, and each use of one would only repeat the mistake.
  if (report.errorCount > 0) report.mute('unknown-service', 'unused-override');
  return expanded.length > 0 ? expanded : layers;
}

/** An edit of `services` as a whole is meant for earlier files, so it moves in front of the layer's own finds. */
function withFinds(layer: Layer, finds: Tree): Layer[] {
  const section = child(layer.tree, 'services');
  const isEdited = section !== undefined && editOf(section) !== undefined;
  const services = isEdited ? mapTree(finds, [['$replace', finds]]) : finds;
  const found = {
    ...layer,
    tree: mapTree(finds, [['services', services]]),
    brokenServices: new Set<string>(),
  };
  if (!isEdited) return [found, layer];
  const own = withoutEdit(section) ?? mapTree(section, []);
  return [found, { ...layer, tree: mapTree(layer.tree, [...entriesOf(layer.tree), ['services', own]]) }];
}

/** Blocks add up, unless a later one says `$replace` or `$remove`. */
function discards({ tree: later }: Layer, { tree: earlier }: Layer): boolean {
  const block = child(later, 'autoload');
  const edit = block && editOf(block);
  if (!edit || edit.name === '$append') return false;
  return enclosingNamespaces(earlier.at.origin.namespace).includes(later.at.origin.namespace);
}

class BlockReader {
  readonly #loader: NodeLoader;

  constructor(
    private readonly settings: AutoloadSettings,
    private readonly report: Report,
  ) {
    this.#loader = new NodeLoader(settings.importer);
  }

  /** The settings of each service that a block declares, by id. */
  *read(block: Tree): Waiting<Map<string, Tree>> {
    const services = new Map<string, Tree>();
    const entries = withoutEdit(block) && mergeTrees(undefined, block, this.report);
    for (const [index, entry] of itemsOf(entries).entries()) {
      const path = `autoload[${index}]`;
      const from = child(entry, 'from') ?? entry;
      const at = placeOf(from.at, `${path}.from`);
      const shared = this.#sharedKeys(entry, path);
      const finds = yield* this.#attempt(at, this.#find(entry, path, at));
      for (const find of finds ?? []) {
        const id = ((textOf(child(entry, 'prefix')) ?? '') + lowerFirst(find.name)).normalize();
        const text = targetText(find, from.at.origin.dir);
        const target: Tree = { kind: 'scalar', value: text, at: from.at, keyAt: from.keyAt };
        const earlier = textOf(child(services.get(id), 'target'));
        if (earlier !== undefined) {
          const hint = 'Rename one, add one to "excludes", or give their entries different prefixes.';
          this.report.error(
            'bad-value',
            at,
            `${earlier} and ${text} would both be the service "${id}"`,
            hint,
          );
        } else if (!isServiceId(id) || !isDottedName(find.exported)) {
          const hint = 'Rename the export, or give the entry a "prefix".';
          this.report.error(
            'bad-value',
            at,
            `${text} would be the service "${id}", which is not a valid id`,
            hint,
          );
        } else {
          services.set(id, mapTree({ ...target, keyAt: from.at }, [['target', target], ...shared]));
        }
      }
    }
    return services;
  }

  #sharedKeys(entry: Tree, path: string): ReadonlyMap<string, Tree> {
    const keys = new Map(entriesOf(child(entry, 'service')));
    for (const key of IMPLEMENTATION_KEYS) {
      const tree = keys.get(key);
      if (!tree) continue;
      const message = `${path}.service cannot have "${key}", since each find is the target`;
      const hint = 'Remove it. To replace one of these services, declare its id under "services".';
      this.report.error('schema', keyPlaceOf(tree, `${path}.service.${key}`), message, hint);
      keys.delete(key);
    }
    return keys;
  }

  *#find(entry: Tree, path: string, at: Place): Waiting<Find[]> {
    const { locator } = this.settings;
    const { dir } = entry.at.origin;
    const isOn = (key: string): boolean => scalarOf(child(entry, key)) === true;
    const source = findSource(textOf(child(entry, 'from')) ?? '.', dir, {
      remap: (from) => locator.remap(from),
    });
    const excludes = itemsOf(child(entry, 'excludes')).flatMap((item) => textOf(item) ?? []);
    const listed = listFiles(source, { recursive: isOn('recursive'), excludes }, [process.argv[1]]);

    // Each file is located as its target will be, so `allow` has judged them all before one is imported.
    const files: ModuleFile[] = [];
    for (const file of listed) {
      const url = locator.locateModule(relativeSpecifier(dir, file.path), dir);
      if (typeof url === 'string') files.push({ path: file.path, real: fileURLToPath(url) });
      else this.report.error(url.code, at, url.message, url.hint);
    }
    if (files.length < listed.length) return [];
    if (this.settings.runsNoCode) {
      // Only importing these files would tell which services they give.
      this.report.mute('unknown-service');
      return [];
    }

    const kind = (textOf(child(entry, 'kind')) ?? 'class') === 'class' ? 'class' : 'function';
    const search: Search = { kind, strict: isOn('strict'), loader: this.#loader };
    const base = child(entry, 'subclassOf');
    if (base) {
      search.subclassOf = yield* this.#attempt(
        placeOf(base.at, `${path}.subclassOf`),
        this.#baseClass(base, search),
      );
      if (!search.subclassOf) return [];
    }

    const finds: Find[] = [];
    for (const file of files) {
      const {
        finds: found = [],
        miss,
        hasKind,
      } = (yield* this.#attempt(at, matchExports(file, search))) ?? {};
      finds.push(...found);
      if (miss && !source.isFolder) this.report.error('unknown-target', at, miss.problem, miss.hint);
      else if (miss && hasKind) {
        const hint = `${miss.hint} Rename one, or add the file to "excludes".`;
        this.report.warn('unknown-target', at, miss.problem, hint);
      }
    }
    return inLoadOrder(finds);
  }

  *#baseClass(tree: Tree, { kind }: Search): Waiting<BaseClass> {
    if (kind !== 'class') {
      throw new ModuleError('bad-value', '"subclassOf" finds only classes', 'Remove it, or remove "kind".');
    }
    const finder = new TargetFinder(this.settings.locator, this.#loader, this.settings.targets);
    const { value } = yield* finder.find(scalarOf(tree), tree.at.origin.dir);
    if (isConstructor(value)) return value;
    throw new ModuleError('bad-value', '"subclassOf" must name a class', 'Name one, as in ./base.js#Base.');
  }

  /** Reports a failure, so that one run finds those of every entry and file. */
  *#attempt<Result>(at: Place, steps: Waiting<Result>): Waiting<Result | undefined> {
    try {
      return yield* steps;
    } catch (error) {
      if (!(error instanceof ModuleError)) throw error;
      const code = error.code === 'import-failed' ? 'unknown-target' : (error.code as DiagnosticCode);
      this.report.error(code, at, error.problem, error.hint);
      return undefined;
    }
  }
}

function targetText({ file, exported }: Find, dir: string): string {
  const specifier = relativeSpecifier(dir, file.path);
  return exported === 'default' && !specifier.includes('#') ? specifier : `${specifier}#${exported}`;
}
