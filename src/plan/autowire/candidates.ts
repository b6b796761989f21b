import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import { unknownPartOf, hasWildcard, isCertain, isSame, type NamedType } from '../../source/follow/type.js';
import { mayImplement } from '../../source/follow/hidden-types.js';
import type { Shapes } from '../../source/follow/shapes.js';
import type { Offer, Offers } from './offers.js';
import { aliasChain, aliasedBy } from './references.js';

/** A service that answers to a type. With `uncertainty`, it only may. */
export interface Candidate extends Offer {
  id: string;
  /** Its place in file order. */
  order: number;
}

/** Finds the services that answer to a type, in a time that does not grow with the others. */
export class Candidates {
  readonly #byKey = new Map<string, Candidate[]>();
  readonly #byDeclaration = new Map<string, Candidate[]>();
  readonly #withHiddenTypes: Candidate[] = [];
  readonly #declaredByName = new Map<string, Candidate[]>();
  /** Those of a type that cannot be followed in full, by its name. */
  readonly #uncertain = new Map<string, Candidate[]>();

  constructor(
    private readonly config: MergedConfig,
    private readonly offers: Offers,
    private readonly shapes: Shapes,
  ) {
    let order = 0;
    for (const [id, { settings, caseOf }] of config.services) {
      if (caseOf ?? child(settings, 'decorates')) continue;
      order++;
      for (const offer of offers.of(id)) this.#add({ ...offer, id, order });
    }
  }

  /** All that answer to `type`, in file order, but for `excluded` and their aliases. An alias is no second one. */
  all(type: NamedType, excluded: readonly string[]): Candidate[] {
    const sure = hasWildcard(type) ? this.#byDeclaration.get(type.id) : this.#byKey.get(type.key);
    const namesakes = type.isMissing ? this.#declaredByName.get(type.name) : undefined;
    const possible = [...(sure ?? []), ...(namesakes ?? []), ...(this.#uncertain.get(type.name) ?? [])];
    const mayFit = this.#withHiddenTypes.filter(
      ({ hidden }) => hidden && mayImplement(hidden, type, this.shapes),
    );
    const found = [...possible.flatMap((one) => match(type, one) ?? []), ...mayFit];
    const byRoot = new Map<string, Candidate>();
    for (const candidate of found) {
      const chain = aliasChain(this.config, candidate.id);
      if (chain.some((id) => excluded.includes(id))) continue;
      const root = chain.at(-1) ?? candidate.id;
      const other = byRoot.get(root);
      if (!other || isBetter(candidate, other, root)) byRoot.set(root, candidate);
    }
    return [...byRoot.values()].sort((a, b) => a.order - b.order);
  }

  /** The members of a list. A `select` whose cases are all aliases of others would come twice. */
  members(type: NamedType, excluded: readonly string[]): Candidate[] {
    return this.all(type, excluded).filter(({ id }) => {
      const cases = this.config.services.get(id)?.cases;
      const isListed = (other: string | undefined): boolean =>
        other !== undefined && this.answers(other, type);
      return (
        !cases || ![...cases.values()].every(({ settings }) => isListed(aliasedBy(this.config, settings)))
      );
    });
  }

  /** Whether the service `id`, or one that it is an alias of, is sure to answer to `type`. */
  answers(id: string, type: NamedType): boolean {
    return this.#offersOf(id).some(
      (offer) => offer.uncertainty === undefined && isSame(type, offer.type) === true,
    );
  }

  /** Whether it is of the same generic type, with arguments that are known and are others. */
  conflicts(id: string, type: NamedType): boolean {
    const isOther = ({ type: own }: Offer): boolean =>
      own.kind === 'named' && own.id === type.id && own.args.length > 0 && !unknownPartOf(own);
    return !this.answers(id, type) && this.#offersOf(id).some(isOther);
  }

  /** Whether source shows nothing that it answers to. */
  isOpaque(id: string): boolean {
    return this.#offersOf(id).length === 0;
  }

  /** The services of the same generic type, whatever its arguments. */
  relatives(type: NamedType, excluded: readonly string[]): Candidate[] {
    return this.#byDeclaration.get(type.id)?.filter(({ id }) => !excluded.includes(id)) ?? [];
  }

  #offersOf(id: string): Offer[] {
    return aliasChain(this.config, id).flatMap((link) => this.offers.of(link));
  }

  #add(candidate: Candidate): void {
    const { type, hidden } = candidate;
    if (hidden) {
      this.#withHiddenTypes.push(candidate);
      return;
    }
    if ((type.kind !== 'named' && type.kind !== 'unknown') || type.name === undefined) return;
    if (type.kind === 'named' && isCertain(type)) {
      if (type.declared) addToGroup(this.#declaredByName, type.name, candidate);
      if (type.isMissing) addToGroup(this.#uncertain, type.name, candidate);
      addToGroup(this.#byKey, type.key, candidate);
      addToGroup(this.#byDeclaration, type.id, candidate);
    } else {
      addToGroup(this.#uncertain, type.name, candidate);
    }
  }
}

/** Those at the deciding step, and any that may come before them. */
export function best(candidates: readonly Candidate[]): Candidate[] {
  const rank = candidates.reduce(
    (least, one) => (one.uncertainty ? least : Math.min(least, one.rank)),
    Infinity,
  );
  return candidates.filter((one) => one.rank <= rank);
}

function match(type: NamedType, candidate: Candidate): Candidate | undefined {
  const offered = candidate.type;
  const missing =
    offered.kind === 'named' &&
    ((offered.declared && type.isMissing && type) || (type.declared && offered.isMissing && offered));
  if (missing)
    return {
      ...candidate,
      uncertainty: `"${missing.from ?? ''}" is not installed, and no tsconfig's "paths" has it`,
    };
  const verdict = isSame(type, offered);
  if (verdict !== undefined) return verdict ? candidate : undefined;
  const why =
    candidate.type.kind === 'unknown'
      ? candidate.type.why
      : `${candidate.type.text} cannot be followed in full`;
  return { ...candidate, uncertainty: candidate.uncertainty ?? why };
}

/** Of two ways to one service: the sure one, then the better rank, then an alias, which may have decorators. */
function isBetter(one: Candidate, other: Candidate, root: string): boolean {
  if (!one.uncertainty !== !other.uncertainty) return !one.uncertainty;
  return one.rank === other.rank ? other.id === root : one.rank < other.rank;
}
