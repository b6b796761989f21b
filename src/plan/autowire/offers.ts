import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import type { Shapes } from '../../source/follow/shapes.js';
import type { Type } from '../../source/follow/type.js';
import { type HiddenTypes, hiddenTypesOf } from '../../source/follow/hidden-types.js';
import type { TargetReader } from './read-targets.js';
import { aliasedBy } from './references.js';

/** How good a claim a service has to a parameter. The lowest rank that any service has decides. */
export const RANK = { type: 0, writtenClass: 1, scannedClass: 2, written: 3, scanned: 4 } as const;

/** A type that a service can be injected as. */
export interface Offer {
  type: Type;
  rank: number;
  /** Set if the source does not prove that the service has this type. It says why. */
  uncertainty?: string;
  /** Set if this offer stands for interfaces that the class may implement without showing it. */
  hidden?: HiddenTypes;
}

/** Tells which types each service answers to. */
export class Offers {
  readonly #known = new Map<string, readonly Offer[]>();

  /** `scanned` has the id that `scan` gave each target that it found. */
  constructor(
    private readonly config: MergedConfig,
    private readonly targets: TargetReader,
    private readonly shapes: Shapes,
    private readonly scanned: ReadonlyMap<Tree, string>,
  ) {}

  /** Its own, and those of whatever it replaced. These keep their rank, so a double changes no other choice. */
  of(id: string): readonly Offer[] {
    let offers = this.#known.get(id);
    if (offers) return offers;
    // Cases may be aliases that lead back here.
    this.#known.set(id, []);
    const service = this.config.services.get(id);
    offers = service ? this.#withReplaced(id, service) : [];
    this.#known.set(id, offers);
    return offers;
  }

  /** Whether it has replaced a class that its own file scans, and shows no type that the class has. */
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
    const target = child(settings, 'target');
    const isScanned = target !== undefined && this.scanned.get(target) === id;
    const [exact, other] = isScanned ? [RANK.scannedClass, RANK.scanned] : [RANK.writtenClass, RANK.written];
    const [declared, result] = [this.targets.typeOf(settings), this.targets.resultOf(settings)];
    const hidden = result && !declared ? hiddenTypesOf(result, this.shapes) : undefined;
    return [
      ...this.#withAncestors(declared, RANK.type, other),
      ...(cases ? this.#common(id, [...cases.values()]) : this.#withAncestors(result, exact, other)),
      ...(result && hidden ? [{ type: result, rank: other, uncertainty: hidden.why, hidden }] : []),
    ];
  }

  #withAncestors(type: Type | undefined, exact: number, other: number): Offer[] {
    const ancestors = type ? this.shapes.ancestorsOf(type) : [];
    return ancestors.map((ancestor, index) => ({ ...ancestor, rank: index === 0 ? exact : other }));
  }

  /** What all the cases of a `select` answer to. The select is written out, whatever found them. */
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
      const rank = worst >= RANK.written ? RANK.written : Math.min(worst, RANK.writtenClass);
      return { type: offer.type, rank, uncertainty: all.find(({ uncertainty }) => uncertainty)?.uncertainty };
    });
  }

  #aliased(settings: Tree | undefined, seen = new Set<string>()): Offer[] {
    const id = aliasedBy(this.config, settings);
    if (id === undefined || seen.has(id)) return [];
    return [...this.of(id), ...this.#aliased(this.config.services.get(id)?.settings, seen.add(id))];
  }
}
