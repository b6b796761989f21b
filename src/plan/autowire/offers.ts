import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import { type HiddenTypes, hiddenTypesOf } from '../../source/follow/hidden-types.js';
import type { Shapes } from '../../source/follow/shapes.js';
import { partsOf, type Type, unknownPartOf } from '../../source/follow/type.js';
import type { TargetReader } from './read-targets.js';
import { aliasedBy } from './references.js';

/** The order of choice. Of the services that have a parameter's type, those with the lowest rank are considered. */
export const RANK = {
  /** The service's `type` is that type. */
  type: 0,
  /** Its class, or its factory's return type, is exactly that type. */
  writtenClass: 1,
  scannedClass: 2,
  /** It extends or implements that type. */
  written: 3,
  scanned: 4,
  /** A library's factory is taken to return exactly that type, or one that extends it. What is declared comes first. */
  inferredClass: 5,
  inferred: 6,
} as const;

/** A type that a service can be injected as. */
export interface Offer {
  type: Type;
  rank: number;
  /** Set if the source does not prove that the service has this type. It says why. */
  uncertainty?: string;
  /** Set if this offer stands for interfaces that the class may implement without showing it. */
  hidden?: HiddenTypes;
}

/** Tells which types each service can be injected as. */
export class Offers {
  readonly #known = new Map<string, readonly Offer[]>();

  /** `scanned` has the id that `scan` gave each target that it found. */
  constructor(
    private readonly config: MergedConfig,
    private readonly targets: TargetReader,
    private readonly shapes: Shapes,
    private readonly scanned: ReadonlyMap<Tree, string>,
  ) {}

  /**
   * The service's own offers, and those of any service that it replaced. The replaced offers keep their rank, so a
   * test double is injected exactly where the original was.
   */
  of(id: string): readonly Offer[] {
    let offers = this.#known.get(id);
    if (offers) return offers;
    // The cases of a `select` may be aliases that lead back to it.
    this.#known.set(id, []);
    const service = this.config.services.get(id);
    offers = service ? this.#withReplaced(id, service) : [];
    this.#known.set(id, offers);
    return offers;
  }

  /** The offers of a generic class, factory or `type`, with its type parameters left open. */
  genericOf(id: string): Offer[] {
    const service = this.config.services.get(id);
    return (service ? [service, ...(service.replaced ?? [])] : []).flatMap(({ settings }) => {
      const [exact, other] = this.#ranksOf(id, settings);
      const declared = this.#withAncestors(this.targets.typeOf(settings, 'open'), RANK.type, other);
      // A `type` that gives type arguments says which instantiation the service is.
      const isFixed = declared.some(({ type }) => partsOf(type).length > 0 && !unknownPartOf(type));
      const result = isFixed ? undefined : this.targets.openResultOf(settings);
      return [...declared, ...this.#withAncestors(result, exact, other)];
    });
  }

  /** Whether the service has replaced a class that its own file scans, and has none of that class's types. */
  shadowsFind(id: string): boolean {
    const service = this.config.services.get(id);
    const [find] = service?.replaced ?? [];
    const target = child(find?.settings, 'target');
    if (!service || !find || !target || this.scanned.get(target) !== id) return false;
    const isMeant = child(service.settings, 'type') ?? aliasedBy(this.config, service.settings);
    if (isMeant !== undefined || service.settings.at.origin !== target.at.origin) return false;
    const keys = this.#own(id, find).map(({ type }) => type.key);
    return !this.#own(id, service).some(({ type }) => keys.includes(type.key));
  }

  #withReplaced(id: string, service: MergedService): Offer[] {
    return [service, ...(service.replaced ?? [])].flatMap((one) => this.#own(id, one));
  }

  #own(id: string, { settings, cases }: MergedService): Offer[] {
    const [exact, other] = this.#ranksOf(id, settings);
    const declared = this.targets.typeOf(settings);
    const offers = this.#withAncestors(declared, RANK.type, other);
    if (cases) return [...offers, ...this.#common(id, [...cases.values()])];

    const { result, inferred = [], returnType } = this.targets.calledBy(settings) ?? {};
    offers.push(...this.#withAncestors(result, exact, other));
    if (returnType) offers.push({ type: returnType, rank: exact });
    for (const type of inferred) offers.push(...this.#withAncestors(type, RANK.inferredClass, RANK.inferred));
    const hidden = result && !declared ? hiddenTypesOf(result, this.shapes) : undefined;
    if (result && hidden) offers.push({ type: result, rank: other, uncertainty: hidden.why, hidden });
    return offers;
  }

  /** The ranks of the service's own class, and of what that class extends or implements. */
  #ranksOf(id: string, settings: Tree): [exact: number, other: number] {
    const target = child(settings, 'target');
    const isScanned = target !== undefined && this.scanned.get(target) === id;
    return isScanned ? [RANK.scannedClass, RANK.scanned] : [RANK.writtenClass, RANK.written];
  }

  #withAncestors(type: Type | undefined, exact: number, other: number): Offer[] {
    const ancestors = type ? this.shapes.ancestorsOf(type) : [];
    return ancestors.map((ancestor, index) => ({ ...ancestor, rank: index === 0 ? exact : other }));
  }

  /** The types that every case of a `select` has. The `select` counts as written out, even if its cases are scanned. */
  #common(id: string, cases: readonly MergedService[]): Offer[] {
    const [first = [], ...others] = cases.map((one) => [
      ...this.#withReplaced(id, one),
      ...this.#aliased(one.settings),
    ]);
    return first.flatMap((offer) => {
      const counterparts = others.map((offers) => offers.find(({ type }) => type.key === offer.type.key));
      if (!counterparts.every((counterpart) => counterpart !== undefined)) return [];
      const all = [offer, ...counterparts];
      const worst = Math.max(...all.map(({ rank }) => rank));
      const rank =
        worst === RANK.scanned ? RANK.written : worst === RANK.scannedClass ? RANK.writtenClass : worst;
      return { type: offer.type, rank, uncertainty: all.find(({ uncertainty }) => uncertainty)?.uncertainty };
    });
  }

  #aliased(settings: Tree | undefined, seen = new Set<string>()): Offer[] {
    const id = aliasedBy(this.config, settings);
    if (id === undefined || seen.has(id)) return [];
    return [...this.of(id), ...this.#aliased(this.config.services.get(id)?.settings, seen.add(id))];
  }
}
