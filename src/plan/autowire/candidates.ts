import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import { mayImplement } from '../../source/follow/hidden-types.js';
import { hasWildcard, isCertain, isSame, partsOf, unknownPartOf } from '../../source/follow/type.js';
import type { NamedType, Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { type Offer, type Offers, RANK } from './offers.js';
import { aliasChain, aliasedBy } from './references.js';

/** A service that has a type that is asked for. With `uncertainty`, it only may have it. */
export interface Candidate extends Offer {
  id: string;
  /** Its place in file order. */
  order: number;
  /** It is an alias in a module, and has the type only through the service that it names. */
  isThroughAlias?: true;
}

/** The service that candidates are sought for. */
export interface Consumer {
  settings: Tree;
  /** Where it looks from, which decides what is private and what is near. */
  namespace: string;
  /** The search also gives other modules' private services, for a message that names them. */
  seesPrivate?: true;
  /** The services that it cannot be given: itself, and the one that it decorates. */
  excluded: readonly string[];
}

/** An index of the services by their types. A search takes a time that does not grow with the other services. */
export class Candidates {
  /** The services that autowiring can choose, in file order. A decorator or a case of a `select` is not one. */
  readonly #ids: string[] = [];
  readonly #byKey = new Map<string, Candidate[]>();
  readonly #byDeclaration = new Map<string, Candidate[]>();
  readonly #byName = new Map<string, Candidate[]>();
  readonly #withHiddenTypes: Candidate[] = [];
  /** The offers of a type that cannot be followed in full, by the name of that type. */
  readonly #uncertain = new Map<string, Candidate[]>();
  /** The offers with open type parameters, by declaration. Few configs need them. */
  #generic: Map<string, Candidate[]> | undefined;

  constructor(
    private readonly config: MergedConfig,
    private readonly offers: Offers,
    private readonly source: SourceReader,
  ) {
    for (const [id, { settings, caseOf }] of config.services) {
      if (caseOf ?? child(settings, 'decorates')) continue;
      const order = this.#ids.push(id);
      for (const offer of offers.of(id)) this.#add({ ...offer, id, order });
      // A module's alias may be public where its service is private, or near where its service is far.
      for (const link of config.modules.ownerOf(id) ? aliasChain(config, id).slice(1) : [])
        for (const offer of offers.of(link)) this.#add({ ...offer, id, order, isThroughAlias: true });
    }
  }

  /** The services that have `type`, in file order. Only a named type or an intersection has any. */
  all(type: Type, consumer: Consumer): Candidate[] {
    if (type.kind === 'intersection') return this.#withEvery(type, consumer);
    if (type.kind !== 'named') return [];
    const sure = hasWildcard(type) ? this.#byDeclaration.get(type.id) : this.#byKey.get(type.key);
    const namesakes = type.isMissing ? this.#byName.get(type.name)?.filter(isDeclared) : undefined;
    const possible = [...(sure ?? []), ...(namesakes ?? []), ...(this.#uncertain.get(type.name) ?? [])];
    const mayFit = this.#withHiddenTypes.filter(
      ({ hidden }) => hidden && mayImplement(hidden, type, this.source.shapes),
    );
    return this.#available([...possible.flatMap((one) => match(type, one) ?? []), ...mayFit], consumer);
  }

  /** The members of a list. A `select` whose cases are all aliases of other members would be in it twice. */
  members(type: Type, consumer: Consumer): Candidate[] {
    const isListed = (id: string | undefined): boolean => id !== undefined && this.answers(id, type);
    return this.all(type, consumer).filter(({ id }) => {
      const cases = this.config.services.get(id)?.cases;
      return (
        !cases || ![...cases.values()].every(({ settings }) => isListed(aliasedBy(this.config, settings)))
      );
    });
  }

  /** The services that have `type`, but are private to a module that the consumer is not in. */
  privateOnes(type: Type, consumer: Consumer): Candidate[] {
    const { modules } = this.config;
    if (modules.all.length === 0) return [];
    return this.all(type, { ...consumer, seesPrivate: true }).filter(({ id }) =>
      modules.hiding(id, consumer.namespace),
    );
  }

  /** The generic services whose type parameters can be filled in to give `type`. */
  generic(type: NamedType, consumer: Consumer): Candidate[] {
    const offers = (this.#generic ??= this.#indexGeneric()).get(type.id) ?? [];
    const fitting = offers.filter((offer) => this.source.generics.canInstantiate(offer.type, type));
    return this.#available(fitting, consumer);
  }

  /** The services of the same generic type, whatever its arguments. */
  relatives(type: NamedType, consumer: Consumer): Candidate[] {
    return this.#byDeclaration.get(type.id)?.filter(({ id }) => this.#isAvailable(id, consumer)) ?? [];
  }

  /** The services that have another type of the same name. */
  namesakes(type: NamedType, consumer: Consumer): Candidate[] {
    const others = this.#byName
      .get(type.name)
      ?.filter((one) => one.type.kind === 'named' && one.type.id !== type.id);
    return others?.filter(({ id }) => this.#isAvailable(id, consumer)) ?? [];
  }

  /** Those of `ids` that the consumer could be given, whatever their types. */
  availableAmong(ids: Iterable<string>, consumer: Consumer): string[] {
    return [...ids].filter((id) => this.#isAvailable(id, consumer));
  }

  /** Whether the service `id`, or one that it is an alias of, is sure to have `type`. */
  answers(id: string, type: Type): boolean {
    if (type.kind === 'intersection') return this.#flatten(type).every((part) => this.answers(id, part));
    return this.#offersOf(id).some((offer) => !offer.uncertainty && isSame(type, offer.type) === true);
  }

  /** Whether the service has the same generic type as `type`, with other arguments. */
  conflicts(id: string, type: NamedType): boolean {
    const isOther = ({ type: own }: Offer): boolean =>
      own.kind === 'named' && own.id === type.id && own.args.length > 0 && !unknownPartOf(own);
    return !this.answers(id, type) && this.#offersOf(id).some(isOther);
  }

  /** Whether the source shows no type for the service. */
  isOpaque(id: string): boolean {
    return this.#offersOf(id).every(
      ({ type }) => type.kind === 'named' && type.returned && !type.returned.declared,
    );
  }

  /** Whether some service has a type from a package that is not installed. */
  get hasMissingTypes(): boolean {
    return [...this.#uncertain.values()].flat().some(({ type }) => type.kind === 'named' && type.isMissing);
  }

  /** Every search passes through here. */
  #isAvailable(id: string, { excluded, namespace, seesPrivate }: Consumer): boolean {
    if (!seesPrivate && this.config.modules.hiding(id, namespace)) return false;
    return !aliasChain(this.config, id).some((link) => excluded.includes(link));
  }

  /** The best offer of each service that the consumer could be given. An alias is not a second service. */
  #available(found: readonly Candidate[], consumer: Consumer): Candidate[] {
    const byRoot = new Map<string, Candidate>();
    const distanceOf = ({ id }: Candidate): number => this.config.modules.distance(id, consumer.namespace);
    for (const candidate of found) {
      if (!this.#isAvailable(candidate.id, consumer)) continue;
      const root = this.#rootOf(candidate);
      const other = byRoot.get(root);
      const nearer = other ? distanceOf(other) - distanceOf(candidate) : 0;
      if (!other || nearer > 0 || (nearer === 0 && isBetter(candidate, other, root)))
        byRoot.set(root, candidate);
    }
    return [...byRoot.values()].sort((a, b) => a.order - b.order);
  }

  /** The services that have every part of an intersection. One that is declared as that very intersection is exact. */
  #withEvery(type: Type, consumer: Consumer): Candidate[] {
    const parts = this.#flatten(type);
    const [first = [], ...others] = parts
      .filter(({ kind }) => kind === 'named')
      .map((part) => this.all(part, consumer));
    const literals = parts.filter(({ kind }) => kind !== 'named');
    return first.flatMap((candidate): Candidate | [] => {
      const matches = others.map((all) => all.find((one) => this.#rootOf(one) === this.#rootOf(candidate)));
      if (!matches.every((one) => one !== undefined)) return [];
      if (!literals.every((part) => this.answers(candidate.id, part))) return [];
      const all = [candidate, ...matches];
      const exact = this.#offersOf(candidate.id).find((offer) => offer.type.key === type.key);
      const rank = exact?.rank ?? Math.max(...all.map((one) => one.rank));
      return { ...candidate, type, rank, uncertainty: all.find((one) => one.uncertainty)?.uncertainty };
    });
  }

  /** The parts of an intersection, with those of any alias of an intersection among them. */
  #flatten(type: Type): Type[] {
    const parts = new Map(partsOf(type).map((part) => [part.key, part]));
    const flat: Type[] = [];
    for (const part of parts.values()) {
      const body = this.source.types.bodyOf(part) ?? part;
      if (body.kind !== 'intersection' || parts.size > MOST_PARTS) flat.push(part);
      else for (const inner of body.members) parts.set(inner.key, inner);
    }
    return flat;
  }

  #rootOf({ id }: Candidate): string {
    return aliasChain(this.config, id).at(-1) ?? id;
  }

  #offersOf(id: string): Offer[] {
    return aliasChain(this.config, id).flatMap((link) => this.offers.of(link));
  }

  #add(candidate: Candidate): void {
    const { type, hidden } = candidate;
    if (hidden) {
      this.#withHiddenTypes.push(candidate);
    } else if (type.kind === 'named' && isCertain(type)) {
      if (type.isMissing) addToGroup(this.#uncertain, type.name, candidate);
      addToGroup(this.#byName, type.name, candidate);
      addToGroup(this.#byKey, type.key, candidate);
      addToGroup(this.#byDeclaration, type.id, candidate);
    } else if ((type.kind === 'named' || type.kind === 'unknown') && type.name !== undefined) {
      addToGroup(this.#uncertain, type.name, candidate);
    }
  }

  #indexGeneric(): Map<string, Candidate[]> {
    const index = new Map<string, Candidate[]>();
    for (const [position, id] of this.#ids.entries()) {
      for (const offer of this.offers.genericOf(id)) {
        if (offer.type.kind === 'named' && !offer.uncertainty)
          addToGroup(index, offer.type.id, { ...offer, id, order: position + 1 });
      }
    }
    return index;
  }
}

/** A generic alias can make an intersection grow without end. */
const MOST_PARTS = 50;

/** The candidates with the lowest rank, and any uncertain ones that would come before them. */
export function best(candidates: readonly Candidate[]): Candidate[] {
  const rank = candidates.reduce(
    (least, one) => (one.uncertainty ? least : Math.min(least, one.rank)),
    Infinity,
  );
  return candidates.filter((one) => one.rank <= rank);
}

/** Whether the candidate has its type only by what a library's factory is taken to return. */
export function isInferred({ rank }: Candidate): boolean {
  return rank === RANK.inferredClass || rank === RANK.inferred;
}

function isDeclared({ type }: Candidate): boolean {
  return type.kind === 'named' && type.declared !== undefined;
}

function match(type: NamedType, candidate: Candidate): Candidate | undefined {
  const offered = candidate.type;
  const missing =
    offered.kind === 'named' &&
    ((offered.declared && type.isMissing && type) || (type.declared && offered.isMissing && offered));
  if (missing) {
    const uncertainty = `"${missing.from ?? ''}" is not installed, and no tsconfig's "paths" has it`;
    return { ...candidate, uncertainty };
  }
  const verdict = isSame(type, offered);
  if (verdict !== undefined) return verdict ? candidate : undefined;
  const why = offered.kind === 'unknown' ? offered.why : `${offered.text} cannot be followed in full`;
  return { ...candidate, uncertainty: candidate.uncertainty ?? why };
}

/** Of two offers of one service, the certain one wins, then the better rank, then an alias, which may have decorators. */
function isBetter(one: Candidate, other: Candidate, root: string): boolean {
  if (!one.uncertainty !== !other.uncertainty) return !one.uncertainty;
  if (one.rank !== other.rank) return one.rank < other.rank;
  return one.isThroughAlias === other.isThroughAlias ? other.id === root : !one.isThroughAlias;
}
