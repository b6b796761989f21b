import { withoutEdit } from '../../config/edits.js';
import { caseId } from '../../config/merge/merged-service.js';
import { modulesOf } from '../../config/modules/list-modules.js';
import { child, type Span, type Tree } from '../../config/tree.js';
import type { Modules } from '../../data/modules.js';
import { lookUp, qualify } from '../../data/namespaces.js';
import { ConfigError } from '../../errors/wirefile-error.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Parameter } from '../../source/follow/parameters.js';
import { ParamFinder } from '../../wiring/evaluate/find-param.js';
import type { App } from '../workspace/apps.js';
import type { Files } from '../workspace/files.js';
import { type EnvironmentTrees, readEnvironments } from '../workspace/read-trees.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Cursor, Workspace } from '../workspace/workspace.js';
import { ServiceCode } from './code.js';
import { type Mention, mentionsOf } from './mentions.js';
import { closest, type ConfigNode, isDeclaration, isEdit, isExport, nodesOf } from './config-nodes.js';

/** One environment of one app, less any half-typed lines. It lasts for one request. */
export class View {
  readonly entry: string;
  readonly env: string | false;
  readonly trees: readonly Tree[];
  /** Every line of every file could be read. */
  readonly isComplete: boolean;
  readonly modules: Modules;
  readonly #files = new Map<string, TextFile>();
  #code: ServiceCode | undefined;
  #mentions: Mention[] | undefined;
  #loaded: { config?: LoadedConfig; params?: ParamFinder } | undefined;
  readonly #set = new Map<Mention['kind'], Set<string>>();

  constructor(
    private readonly workspace: Workspace,
    environment: EnvironmentTrees,
    readonly files: Files,
  ) {
    ({ entry: this.entry, env: this.env, trees: this.trees, isComplete: this.isComplete } = environment);
    this.modules = modulesOf(environment.layers);
  }

  fileOf({ origin: { file: path = '' } }: Span): TextFile {
    const file = this.#files.get(path) ?? this.files.get(path);
    this.#files.set(path, file);
    return file;
  }

  get mentions(): readonly Mention[] {
    return (this.#mentions ??= this.trees.flatMap((tree) => mentionsOf(tree, this.fileOf(tree.at).text)));
  }

  /** There is none while a file of the app cannot be read. The trees of the others are there all the same. */
  get loaded(): LoadedConfig | undefined {
    try {
      const read = this.files.reader((file) => file.mended);
      this.#loaded ??= { config: this.workspace.load(this.entry, this.env, read) };
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      this.#loaded = {};
    }
    return this.#loaded.config;
  }

  get code(): ServiceCode {
    return (this.#code ??= new ServiceCode(
      this.loaded?.source() ?? this.workspace.sourceFor(this.entry),
      this.loaded?.config,
    ));
  }

  /** The full names of the services, params or tags that any file sets. */
  definedNames(kind: Mention['kind']): ReadonlySet<string> {
    let names = this.#set.get(kind);
    if (!names) {
      const settings = this.mentions.filter((mention) => mention.kind === kind && mention.isDefinition);
      this.#set.set(kind, (names = new Set(settings.map((mention) => this.nameOf(mention)))));
    }
    return names;
  }

  /** The full name of what a mention names. */
  nameOf(mention: Mention): string {
    if (mention.kind === 'service') return this.#idOf(mention);
    const { kind, name, at, isDefinition, wholePath } = mention;
    const { namespace } = at.origin;
    if (kind !== 'param' || namespace === '') return name;
    // The mention may be only the start of a param's path.
    if (isDefinition) return this.modules.fullKey(`${name}.`, namespace).slice(0, -1);
    if (wholePath === undefined) return qualify(namespace, name);
    const found = lookUp(wholePath, namespace, (full) => this.#has(kind, full)) ?? wholePath;
    return found.slice(0, found.length - wholePath.length) + name;
  }

  #idOf({ name: written, at, node, isDefinition }: Mention): string {
    const [name, { namespace }] = [written.normalize(), at.origin];
    if (isDefinition) return this.modules.fullKey(name, namespace);
    if (isExport(node)) return qualify(namespace, name);
    if (namespace === '' && !this.modules.around('')) return name;
    // A service may extend the one of its own name further out. Only `extends` can name an abstract entry.
    const asker = node.key === 'extends' ? this.ownerOf(node) : undefined;
    const exists = (id: string): boolean => id !== asker && this.#has('service', id);
    const isUsable = (id: string): boolean =>
      exists(id) && (asker !== undefined || !this.loaded?.config.templates.has(id));
    const { modules } = this;
    return (
      modules.find(name, namespace, isUsable)[0] ??
      lookUp(name, namespace, exists) ??
      modules.privateImport(name, namespace, exists)?.id ??
      name
    );
  }

  /** Every mention of the service, param or tag that `mention` names. */
  sameAs(mention: Mention): Mention[] {
    const name = this.nameOf(mention);
    return this.mentions.filter((other) => other.kind === mention.kind && this.nameOf(other) === name);
  }

  /** The nodes of this view that are at the same place as `like`: one for each namespace that its file is in. */
  nodesAt({ tree: { at }, key }: ConfigNode): ConfigNode[] {
    const trees = this.trees.filter((tree) => tree.at.origin.file === at.origin.file);
    return trees.flatMap(
      (tree) => nodesOf(tree).find((node) => node.tree.at.start === at.start && node.key === key) ?? [],
    );
  }

  /** The keys of the service that a node is part of: as all layers leave them, unless it writes its own target. */
  settingsAround(node: ConfigNode): Tree | undefined {
    const service = closest(node, ({ role, key }) => role === 'service' && !isEdit(key));
    const written = service && withoutEdit(service.tree);
    if (!service || !(isDeclaration(service) || service.parent?.role === 'cases')) return written;
    const id = this.idAround(service) ?? '';
    const { services, templates } = this.loaded?.config ?? {};
    const merged = (services?.get(id) ?? templates?.get(id))?.settings;
    const target = child(written, 'target');
    return !merged || (target && child(merged, 'target')?.at !== target.at) ? written : merged;
  }

  /** The parameters that a `bind` can name. Under `defaults` or `autoload`, those of all its file's services. */
  bindableAt(node: ConfigNode): Parameter[] {
    const settings = this.settingsAround(node);
    if (child(settings, 'target')) return this.code.bindableIn(settings);
    const owner = this.ownerOf(node);
    return [...(this.loaded?.config.services ?? [])].flatMap(([id, { settings: other, caseOf }]) => {
      const isInFile = child(other, 'target')?.at.origin.file === node.tree.at.origin.file;
      return (owner === undefined ? isInFile : (caseOf?.id ?? id) === owner)
        ? this.code.bindableIn(other)
        : [];
    });
  }

  isDecorator(node: ConfigNode): boolean {
    return (
      child(this.loaded?.config.services.get(this.ownerOf(node) ?? '')?.settings, 'decorates') !== undefined
    );
  }

  /** The id of the declared service that a node is part of. */
  ownerOf(node: ConfigNode): string | undefined {
    const declaration = closest(node, isDeclaration);
    return (
      declaration &&
      this.modules.fullKey(String(declaration.key), declaration.tree.at.origin.namespace).normalize()
    );
  }

  /** The same, but a case has the id that the config keeps it under. */
  idAround(node: ConfigNode): string | undefined {
    const [owner, chosen] = [
      this.ownerOf(node),
      closest(node, ({ parent, key }) => parent?.role === 'cases' && !isEdit(key)),
    ];
    return owner !== undefined && chosen ? caseId(owner, String(chosen.key)) : owner;
  }

  /** The `from` of the `autoload` entry that finds this service, if one does. */
  foundAt(id: string): Span | undefined {
    const found = this.loaded?.layers.map(({ tree }) => {
      const prefix = qualify(tree.at.origin.namespace, '');
      return id.startsWith(prefix)
        ? child(child(tree, 'services'), id.slice(prefix.length))?.keyAt
        : undefined;
    });
    const isFrom = (at: Span): boolean =>
      this.mentions.some(({ node }) => node.role === 'folder' && node.tree.at === at);
    return found?.find((at) => at && isFrom(at));
  }

  #has(kind: 'service' | 'param', name: string): boolean {
    const { loaded } = this;
    if (!loaded || !this.#loaded) return this.definedNames(kind).has(name);
    if (kind === 'service') return loaded.config.services.has(name) || loaded.config.templates.has(name);
    return (this.#loaded.params ??= new ParamFinder(loaded.plan)).find(name) !== undefined;
  }
}

/** A mention, and one of the views that have it. */
export interface MentionInView {
  view: View;
  mention: Mention;
}

export function viewsOf(workspace: Workspace, apps: readonly App[], files = workspace.files): View[] {
  return apps.flatMap(({ entry }) =>
    readEnvironments(entry, files).map((one) => new View(workspace, one, files)),
  );
}

/** The views of each app that has this file, those that leave it out too. */
export function viewsAround(workspace: Workspace, path: string, files?: Files): View[] {
  return viewsOf(workspace, workspace.apps.holding(path), files);
}

export function covers({ origin, start, end }: Span, { file, offset }: Cursor): boolean {
  return origin.file === file.path && start <= offset && offset <= end;
}

/** The name under the cursor, in each view and namespace. The quote, `@` or `${` before it counts as part of it. */
export function mentionsAt(views: readonly View[], cursor: Cursor): MentionInView[] {
  const { file, offset } = cursor;
  const opening = /^['"]?(@\??|\?|\$?\{)?(?=[\p{L}_.])/u.exec(file.text.slice(offset, offset + 4))?.[0] ?? '';
  const moved = { file, offset: offset + opening.length };
  const all = views.flatMap((view) =>
    view.mentions.flatMap((mention) => (covers(mention.at, moved) ? { view, mention } : [])),
  );
  return all.filter(({ mention }) => mention.at.start === all[0]?.mention.at.start);
}

/** The value whose key is under the cursor. */
export function keyAt({ trees }: View, cursor: Cursor): ConfigNode | undefined {
  const own = trees.filter(({ at }) => at.origin.file === cursor.file.path);
  return own.flatMap(nodesOf).find(({ tree }) => tree.keyAt && covers(tree.keyAt, cursor));
}
