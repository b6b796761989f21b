import { entriesOf, isDefault, keyPlaceOf, type Span, type Tree } from '../../config/tree.js';
import type { Advice } from '../../errors/advice.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { isDottedName } from '../../targets/names.js';
import { unknownPartOf, type Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { DefaultBind } from './reason.js';

/** One entry as it was written. `defaults`, `extends`, `select` and `autoload` share one among services. */
interface BindEntry {
  key: string;
  tree: Tree;
  /** What its key names, if that is a type. */
  type?: Type;
  isUsed: boolean;
  isReplaced?: true;
  /** The first service that has it, and whose parameters are known. */
  holder?: BindHolder;
}

export interface BindHolder {
  id: string;
  path: string;
  /** The names of its parameters, and of their members. One that is not autowired has none. */
  names?: () => string[];
}

/** Whether an entry by type passes over a parameter of that type, which it is not meant for. */
export type Declines = (value: Tree, type: Type) => boolean;

/** The `bind` of one service. */
export class Binds {
  readonly #entries: readonly (readonly [entry: BindEntry, value: Tree])[];

  /** A service's own entries come before those from `defaults`. */
  constructor(
    entries: readonly (readonly [BindEntry, Tree])[],
    private readonly declines: Declines,
  ) {
    this.#entries = entries.toSorted(([, a], [, b]) => Number(isDefault(a)) - Number(isDefault(b)));
  }

  /** What a parameter is bound to, by one of its names or else by its type. */
  take(names: readonly string[], type: Type | undefined): Tree | undefined {
    const found = this.#find(names, type);
    if (found) found[0].isUsed = true;
    return found?.[1];
  }

  /** Whether the service has an entry of its own, and not only those from `defaults`. */
  get hasOwn(): boolean {
    return this.#entries.some(([, value]) => !isDefault(value));
  }

  has(names: readonly string[], type: Type | undefined): boolean {
    return this.#find(names, type) !== undefined;
  }

  /** Records that the service's parameters are known, so that an entry which none of them takes is a mistake. */
  settle(holder: BindHolder): void {
    for (const [entry] of this.#entries) if (!entry.holder?.names) entry.holder = holder;
  }

  #find(names: readonly string[], type: Type | undefined): readonly [BindEntry, Tree] | undefined {
    let found: readonly [BindEntry, Tree] | undefined;
    let best = Infinity;
    for (const pair of this.#entries) {
      if (found && isDefault(pair[1]) && !isDefault(found[1])) break;
      const distance = distanceOf(pair[0], names, type);
      if (distance >= best) continue;
      if (pair[0].type && type && this.declines(pair[1], type)) continue;
      [found, best] = [pair, distance];
    }
    return found;
  }
}

/** A name is nearest, then the very type, then a generic type with its arguments left open. */
function distanceOf(
  { key, type: bound }: BindEntry,
  names: readonly string[],
  type: Type | undefined,
): number {
  if (!bound) return names.includes(key) ? names.indexOf(key) : Infinity;
  if (bound.kind !== 'named' || type?.kind !== 'named' || bound.id !== type.id) return Infinity;
  if (bound.key === type.key) return names.length;
  return unknownPartOf(bound)?.kind === 'open' || bound.args.length === 0 ? names.length + 1 : Infinity;
}

/** Every `bind` entry of a config, and whether any service uses it. */
export class BindRegistry {
  readonly #entries = new Map<Tree | Span, Map<string, BindEntry>>();

  constructor(private readonly source: SourceReader) {}

  of(bind: Tree | undefined, declines: Declines = () => false): Binds {
    return new Binds(
      [...entriesOf(bind)].map(([key, tree]) => [this.#entry(key, tree), tree]),
      declines,
    );
  }

  /** Marks the entries of a service that has been replaced. They may be unused for that reason alone, which is no mistake. */
  markAsReplaced(bind: Tree | undefined): void {
    for (const [key, tree] of entriesOf(bind)) if (!isDefault(tree)) this.#entry(key, tree).isReplaced = true;
  }

  /** Reports the mistakes in services' own entries, and gives those from `defaults`. */
  close(report: Report): DefaultBind[] {
    const defaults: DefaultBind[] = [];
    const entries = [...this.#entries.values()].flatMap((byKey) => [...byKey.values()]);
    for (const { key, tree, type, isUsed, holder } of entries.filter(({ isReplaced }) => !isReplaced)) {
      const owner = isDefault(tree) ? 'defaults' : (holder?.path ?? 'services');
      const at = keyPlaceOf(tree, childPath(`${owner}.bind`, key));
      if (type?.kind === 'unknown') {
        const hint = 'Write a type like a target, as in ./mailer.js#Mailer.';
        report.error('unknown-target', at, `"${key}" names no type: ${type.why}`, hint);
      } else if (isDefault(tree)) {
        defaults.push({ key, at, isUsed });
      } else if (holder?.names && !isUsed) {
        const message = `"${holder.id}" does not use its "bind" of "${key}"`;
        report.error('bad-value', at, message, hintForUnused(key, type, holder.names()));
      } else if (holder && !isUsed) {
        const hint =
          'Add "autowire: true", or write "args". "defaults" and "scan" leave out packages and decorated classes.';
        report.error('bad-value', at, `"${holder.id}" has "bind", but is not autowired`, hint);
      }
    }
    return defaults;
  }

  #entry(key: string, tree: Tree): BindEntry {
    // Merging copies lists and mappings, and keeps their positions.
    const identity = tree.kind === 'scalar' ? tree : (tree.keyAt ?? tree.at);
    const byKey = this.#entries.get(identity) ?? new Map<string, BindEntry>();
    this.#entries.set(identity, byKey);
    let entry = byKey.get(key);
    if (!entry) {
      const { dir } = (tree.keyAt ?? tree.at).origin;
      entry = {
        key,
        tree,
        type: isDottedName(key) ? undefined : this.source.typeOf(key, dir),
        isUsed: false,
      };
      byKey.set(key, entry);
    }
    return entry;
  }
}

function hintForUnused(key: string, type: Type | undefined, names: readonly string[]): Advice {
  if (type) return `No parameter that "args" leaves open is of the type ${type.text}. Remove the entry.`;
  if (names.includes(key))
    return '"args", or another entry, gives that parameter already. Remove one of the two.';
  const known = names.length > 0 ? `Its parameters are ${names.join(', ')}.` : 'It has no parameters.';
  return suggestSpelling(key, names, `${known} To bind a type, write it like a target: ./mailer.js#Mailer.`);
}
