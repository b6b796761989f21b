import { dirname, sep } from 'node:path';
import { addToGroup } from '../../data/plain-data.js';
import { displayPath } from '../../errors/diagnostic.js';
import type { Declaration, Path, TypeName } from '../summary/summary.js';
import { ModuleBlocks } from './module-blocks.js';
import { isTypeScript, type SourceScope } from './scope.js';
import type { Module, SourceFiles } from './source-files.js';

/**
 * TypeScript keeps types and values apart, so one name can be one of each.
 * `typeof` looks for a value, which may also be a whole module or a namespace.
 */
export type Meaning = 'type' | 'value' | 'typeof';

export interface Declared {
  kind: 'declared';
  scope: SourceScope;
  name: string;
  /** Several, where they merge or overload. */
  declarations: readonly Declaration[];
  /** The rest of a dotted name: `['open']` for `Db.open`. */
  rest: Path;
}

/** What a name comes down to. */
export type ResolvedName =
  | Declared
  /** A global, or an export of a built-in or of a package whose types do not show it. */
  | { kind: 'outside'; from: string; path: Path; isMissing?: true }
  /** It cannot be found. `why` is worded to follow a colon. */
  | { kind: 'lost'; why: string };

const KINDS: Record<Meaning, readonly Declaration['kind'][]> = {
  type: ['class', 'interface', 'alias', 'enum'],
  value: ['class', 'value', 'enum'],
  typeof: ['class', 'value', 'enum', 'namespace'],
};
/** The built-ins that are themselves a class, which they also export by name. */
const DEFAULT_EXPORTS = new Map([
  ['node:events', 'EventEmitter'],
  ['node:stream', 'Stream'],
]);
const MOST_STEPS = 500;

interface Query {
  meaning: Meaning;
  /** Stops at the first package, and does not read it. */
  staysInside?: boolean;
  steps: number;
}

/** What a module's `export *` bring, as far as they have been read. */
export interface Stars {
  byName: Map<string, SourceScope[]>;
  /** The ones whose exports cannot be listed. */
  unread: (Module & { specifier: string; importer: SourceScope })[];
}

/** Follows names through imports, renames, namespaces and barrels to their declarations. */
export class NameResolver {
  readonly #stars = new Map<SourceScope, Stars & { walk: Iterator<void> }>();

  readonly #blocks: ModuleBlocks;

  constructor(private readonly files: SourceFiles) {
    this.#blocks = new ModuleBlocks(files);
  }

  /** What a name means where it is written. */
  find(
    scope: SourceScope,
    { from, path }: Omit<TypeName, 'kind'>,
    meaning: Meaning,
    staysInside = false,
  ): ResolvedName {
    const query = { meaning, staysInside, steps: 0 };
    return from === undefined ? this.#inScopes(scope, path, query) : this.#imported(scope, from, path, query);
  }

  /** What a module exports under `path`. */
  findExport(module: Module, path: Path, meaning: Meaning, staysInside = false): ResolvedName {
    return (
      this.#ofModule(module, path, { meaning, staysInside, steps: 0 }) ?? {
        kind: 'lost',
        why: 'its file does not exist',
      }
    );
  }

  /** With `wanted`, it may stop once that name is found: a package's barrel can reach thousands of files. */
  starsOf(scope: SourceScope, wanted?: string): Stars {
    let stars = this.#stars.get(scope);
    if (!stars) {
      const empty: Stars = { byName: new Map(), unread: [] };
      this.#stars.set(scope, (stars = { ...empty, walk: this.#walk(scope, [], new Set([scope]), empty) }));
    }
    const mayStop = wanted !== undefined && scope.file.includes(`${sep}node_modules${sep}`);
    while (!(mayStop && stars.byName.has(wanted)) && !stars.walk.next().done);
    return stars;
  }

  *#walk(
    importer: SourceScope,
    above: readonly SourceScope[],
    seen: Set<SourceScope>,
    stars: Stars,
  ): Generator<void> {
    for (const specifier of above.length < MOST_STEPS ? (importer.body.stars ?? []) : []) {
      const module = this.files.resolve(specifier, dirname(importer.file), importer.file);
      const { scope } = module;
      if (!scope || scope.problem) stars.unread.push({ ...module, specifier, importer });
      if (!scope || seen.has(scope)) continue;
      seen.add(scope);
      for (const name of scope.exports.keys()) {
        const isHidden = name === 'default' || above.some(({ exports }) => exports.has(name));
        if (!isHidden) addToGroup(stars.byName, name, scope);
      }
      yield;
      yield* this.#walk(scope, [...above, scope], seen, stars);
    }
  }

  #inScopes(start: SourceScope, path: Path, query: Query): ResolvedName {
    for (let scope: SourceScope | undefined = start; scope; scope = scope.parent) {
      const found =
        this.#inScope(scope, path, query) ?? this.#inBlocks(this.#blocks.beside(scope), path, query);
      if (found) return found;
    }
    return { kind: 'outside', from: 'global', path: path[0] === 'globalThis' ? path.slice(1) : path };
  }

  /** Looks through the `declare module` blocks that make up one module. */
  #inBlocks(blocks: Iterable<SourceScope>, path: Path, query: Query): ResolvedName | undefined {
    for (const block of blocks) {
      const found = this.#exported(block, path, query);
      if (found) return found;
    }
    return undefined;
  }

  #inScope(scope: SourceScope, [name = '', ...rest]: Path, query: Query): ResolvedName | undefined {
    if (++query.steps > MOST_STEPS) {
      return { kind: 'lost', why: `its imports form a loop through ${displayPath(scope.file)}` };
    }
    const namespace = rest.length > 0 ? scope.namespace(name) : undefined;
    const member = namespace && this.#exported(namespace, rest, query);
    if (member) return member;

    const all = scope.declared(name);
    const declarations = all.filter(({ kind }) => KINDS[query.meaning].includes(kind));
    const hasMembers = query.meaning !== 'type' || declarations[0]?.kind === 'enum';
    if (declarations.length > 0 && (rest.length === 0 || hasMembers)) {
      return { kind: 'declared', scope, name, declarations, rest };
    }
    const link = all.find((item) => item.kind === 'link');
    if (!link || (link.isValueOnly && query.meaning === 'type')) return undefined;
    const path = [...link.path, ...rest];
    return link.from === undefined
      ? this.#inScopes(scope, path, query)
      : this.#imported(scope, link.from, path, query);
  }

  #imported({ file }: SourceScope, specifier: string, path: Path, query: Query): ResolvedName {
    const found = this.#ofModule(this.files.resolve(specifier, dirname(file), file), path, query);
    return (
      found ?? { kind: 'lost', why: `${displayPath(file)} imports "${specifier}", which cannot be found` }
    );
  }

  #ofModule({ scope, outside, isMissing }: Module, path: Path, query: Query): ResolvedName | undefined {
    if (scope && path.length === 0 && query.meaning === 'typeof' && !scope.body.isWhole)
      return { kind: 'declared', scope, name: '*', declarations: [], rest: [] };
    const isRead = scope && !(outside !== undefined && query.staysInside);
    const wanted = path.length > 0 ? path : ['default'];
    const blocks = isRead && outside !== undefined ? this.#blocks.of(scope, outside) : [];
    const found = isRead
      ? (this.#exported(scope, wanted, query) ?? this.#inBlocks(blocks, wanted, query))
      : undefined;
    if (outside !== undefined && (!found || found.kind === 'lost')) {
      // `pg.Pool` of a default import is the export `Pool`.
      const own = path[0] === 'default' ? path.slice(1) : path;
      return {
        kind: 'outside',
        from: outside,
        path: own.length > 0 ? own : [DEFAULT_EXPORTS.get(outside) ?? 'default'],
        isMissing,
      };
    }
    if (found || !scope) return found;
    const file = displayPath(scope.file);
    const lacks = query.meaning === 'type' && !isTypeScript(scope.file) ? 'no .d.ts beside it, and so ' : '';
    const what = query.meaning === 'type' ? 'type' : 'export';
    return { kind: 'lost', why: scope.problem ?? `${file} has ${lacks}no ${what} "${path.join('.')}"` };
  }

  #exported(scope: SourceScope, path: Path, query: Query): ResolvedName | undefined {
    const [name = '', ...rest] = path;
    const local = scope.exports.get(name);
    if (local !== undefined) {
      // What a namespace exports may be declared outside it.
      const found = this.#inScope(scope, [local, ...rest], query);
      return found ?? (scope.parent && this.#inScope(scope.parent, [local, ...rest], query));
    }
    if (name === 'default') return rest.length > 0 ? this.#exported(scope, rest, query) : undefined;
    if (scope.body.isWhole && scope.exports.has('default'))
      return this.#exported(scope, ['default', ...path], query);
    return scope.body.stars && this.#throughStars(scope, path, query);
  }

  #throughStars(scope: SourceScope, path: Path, query: Query): ResolvedName | undefined {
    const [name = ''] = path;
    const { byName, unread } = this.starsOf(scope, name);
    const finds = (byName.get(name) ?? []).flatMap((other) => this.#exported(other, path, query) ?? []);
    const [first] = finds;
    if (first) {
      const why = `${displayPath(scope.file)} gets two different "${name}" from its "export *"`;
      return finds.every((other) => identityOf(other) === identityOf(first)) ? first : { kind: 'lost', why };
    }
    // The name can only come from a module whose exports cannot be listed. If there is just one such module, it is that one.
    const suspect = unread.length === 1 ? unread[0] : unread.find(({ outside }) => outside === undefined);
    return suspect && this.#imported(suspect.importer, suspect.specifier, path, query);
  }
}

/** The same text for the same declaration, by whatever name it was reached. */
export function identityOf(found: ResolvedName): string {
  if (found.kind === 'lost') return found.why;
  if (found.kind === 'outside') return `${found.from}#${found.path.join('.')}`;
  return `${found.scope.id}#${[found.name, ...found.rest].join('.')}`;
}

/** What people call a declaration. */
export function labelOf({ name, rest }: Declared): string {
  return [name.replace(/^export /, ''), ...rest].join('.');
}
