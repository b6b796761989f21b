import { dirname, sep } from 'node:path';
import { isDefault, type Tree } from '../../config/tree.js';
import { nearestIn } from '../../errors/near-name.js';
import { MOST_SHOWN } from '../../errors/wirefile-error.js';
import { argumentOf, mappedFrom, partsOf, whyUnreadable } from '../../source/follow/type.js';
import type { Type } from '../../source/follow/type.js';
import { best, type Candidate, type Consumer, isInferred } from './candidates.js';
import type { ChooserContext, ChosenServices } from './choice.js';
import { chooseMembers } from './choose-members.js';
import { RANK } from './offers.js';
import * as problems from './problems.js';
import type { AutowireProblem } from './problems.js';
import type { AutowireStep, Search } from './reason.js';
import { aliasChain, findId, type Form, referenceIn } from './references.js';
import { expandedOnce, isPlainData, isSearchable, unwrapForm } from './searchable-types.js';
import type { Slot } from './slot.js';
import { doublesLast, namedLike, withoutCopies } from './tie-breaks.js';

/** The service whose parameters are being filled. */
export interface Asker {
  /** For a case, its `select`. For an inline service, its owner. */
  id: string;
  settings: Tree;
  /** The namespace that it looks for services from. */
  namespace: string;
  /** The service that it decorates. */
  decorated?: string;
  isInline: boolean;
}

/** The step that `explain` names for each rank. */
const STEPS: readonly AutowireStep[] = ['type', 'class', 'class', 'written', 'scanned', 'class', 'written'];

/** Picks the services for the parameters of one service. */
export class Chooser {
  readonly consumer: Consumer;

  constructor(
    private readonly asker: Asker,
    private readonly context: ChooserContext,
  ) {
    // The id of the service that a decorator wraps would give the decorator itself.
    const excluded = asker.decorated === undefined ? [asker.id] : [asker.id, asker.decorated];
    this.consumer = { settings: asker.settings, namespace: asker.namespace, excluded };
  }

  byName(slot: Slot): ChosenServices | AutowireProblem {
    const { name = '' } = slot;
    const { config, isExternal } = this.context;
    const { namespace, decorated } = this.asker;
    const found = config.modules.find(name.normalize(), namespace, (one) => config.services.has(one));
    const [id, rival] = found;
    if (rival !== undefined) return problems.ambiguousName(slot, found);
    if (name === 'container') return { step: 'container', ids: [name], form: 'service' };
    if (decorated !== undefined && (name === 'inner' || id === decorated)) return inner('service');
    if (id === undefined ? isExternal(name) : id !== this.asker.id)
      return { step: 'name', ids: [id ?? name], form: 'service' };
    const isSearched = !slot.isOptional && this.context.searchCount++ < MOST_SHOWN;
    const ids = isSearched
      ? [...config.services.keys()].filter((one) => !config.modules.hiding(one, namespace))
      : [];
    return problems.noSuchId(slot, config.modules.exportNamed(name) ?? nearestIn(namespace, name, ids));
  }

  byType(slot: Slot, type = slot.type, form: Form = 'service'): ChosenServices | AutowireProblem {
    if (!type) return problems.untyped(slot);
    const wrapped = form === 'service' ? unwrapForm(type, this.context.source.types) : undefined;
    if (wrapped) return this.byType(slot, wrapped.type, wrapped.form);
    const item = type.kind === 'list' ? type.item : argumentOf(type, 'Iterable');
    if (item && form === 'service') return chooseMembers(slot, item, this.consumer, this.context);
    if (!isSearchable(type))
      return this.#byMeaning(slot, type, form) ?? problems.unsearchable(slot, type, form);
    if (this.#isContainer(type, slot)) return { step: 'container', ids: ['container'], form };
    if (this.#takesInner(type)) return inner(form);

    // An inline service can ask for its owner, if it asks later.
    const consumer =
      this.asker.isInline && form !== 'service' ? { ...this.consumer, excluded: [] } : this.consumer;
    const search = { type, consumer, isList: false };
    const all = this.context.candidates().all(type, consumer);
    return (
      this.#pickNearerGeneric(slot, search, form, all) ??
      this.#pick(slot, search, form, all) ??
      this.#byMeaning(slot, type, form) ??
      this.#pickGeneric(slot, search, form) ??
      problems.noService(slot, search, form)
    );
  }

  /**
   * Whether a `bind` by type passes over a parameter of that type. A `bind` of a generic type gives no `Repo<User>`
   * for a `Repo<Order>`. A `bind` in `defaults` never replaces what a decorator wraps, or gives a service to itself.
   */
  readonly declines = (value: Tree, type: Type): boolean => {
    if (type.kind !== 'named') return false;
    const { config, candidates } = this.context;
    const id = findId(config, referenceIn(value) ?? '', value);
    if (id !== undefined && type.args.length > 0 && candidates().conflicts(id, type)) return true;
    const isItself = id !== undefined && aliasChain(config, id).includes(this.asker.id);
    return isDefault(value) && (isItself || this.#takesInner(type));
  };

  /** Whether a service is exactly `type`, by its own `type` or by its class. */
  hasExact(type: Type | undefined): boolean {
    const all = type ? this.context.candidates().all(type, this.consumer) : [];
    return all.some(({ rank }) => rank < RANK.written || rank === RANK.inferredClass);
  }

  /** One of `all`, or the reason that none of them can be chosen. It is `undefined` if there are none. */
  #pick(
    slot: Slot,
    search: Search,
    form: Form,
    all: Candidate[],
  ): ChosenServices | AutowireProblem | undefined {
    const { config, source } = this.context;
    const { type } = search;
    const found = withoutCopies(
      config,
      this.asker.settings,
      best(config.modules.nearest(all, this.asker.namespace)),
    ).filter(({ rank }) => rank === RANK.type || !isPlainData(type, source.types));
    const [first, second] = found;
    if (!first) return undefined;
    const isTentative = type.kind === 'intersection' || found.every(isInferred);
    const named = second && namedLike(config, slot.name, found);
    if (named) return { step: 'id', ids: [named.id], form, search, isTentative };
    const unsure = found.find(({ uncertainty }) => uncertainty);
    if (unsure) return { ...problems.uncertainCandidate(slot, unsure, found, form), isTentative };
    if (second) return { ...problems.ambiguous(slot, found, doublesLast(config, found), form), isTentative };
    return { step: STEPS[first.rank] ?? 'written', ids: [first.id], form, search, isTentative };
  }

  /** A generic service is the last resort of a required parameter. */
  #pickGeneric(slot: Slot, search: Search, form: Form): ChosenServices | AutowireProblem | undefined {
    const { type, consumer } = search;
    if (slot.isOptional || slot.isInOptional || type.kind !== 'named' || type.args.length === 0)
      return undefined;
    const choice = this.#pick(slot, search, form, this.context.candidates().generic(type, consumer));
    if (!choice) return undefined;
    return { ...choice, ...('step' in choice && { step: 'generic', isLoose: true }), isTentative: true };
  }

  /** A module's own generic service comes before another's exact one, so that no other package can displace it. */
  #pickNearerGeneric(
    slot: Slot,
    search: Search,
    form: Form,
    exact: readonly Candidate[],
  ): ChosenServices | AutowireProblem | undefined {
    const { type, consumer } = search;
    const { modules } = this.context.config;
    if (!modules.around(consumer.namespace) || type.kind !== 'named' || type.args.length === 0)
      return undefined;
    const distanceOf = (found: readonly Candidate[]): number =>
      found.reduce((least, { id }) => Math.min(least, modules.distance(id, consumer.namespace)), Infinity);
    const isNearer =
      exact.length > 0 && distanceOf(this.context.candidates().generic(type, consumer)) < distanceOf(exact);
    return isNearer ? this.#pickGeneric(slot, search, form) : undefined;
  }

  /** For a type that no service has: what it stands for, if it is an alias, `Pick<T, K>` or the like. */
  #byMeaning(written: Slot, type: Type, form: Form): ChosenServices | AutowireProblem | undefined {
    const slot = expandedOnce(written);
    if (!slot) return problems.cannotTell(written, 'its aliases form a loop', form);
    const { types } = this.context.source;
    const body = types.bodyOf(type);
    const whole = mappedFrom(body ?? type);
    if (whole) {
      if (!argumentOf(body ?? type, 'Partial')) return this.byType(slot, whole, form);
      if (slot.isOptional || slot.isInOptional) return problems.neverGuessed(slot, 'an optional Partial');
      return { ...this.byType(slot, whole, form), isTentative: true };
    }
    if (slot.isOptional && this.#isComputedOptions(slot, type, body ?? type))
      return problems.neverGuessed(slot, 'a computed type');
    if (type.kind !== 'named' || !isSearchable(type)) return undefined;
    if (whyUnreadable(type) !== undefined) return problems.unsearchable(slot, type, form);
    if (body && body.kind !== 'object' && (body.kind !== 'named' || type.returned))
      return this.byType(slot, body, form);
    return isPlainData(type, types) ? problems.neverGuessed(slot, 'an enum') : undefined;
  }

  /**
   * Libraries compute the types of their options, as in Prisma's `Subset<Options, ClientOptions>`. Such a type cannot
   * be a service's, unless it is computed from one.
   */
  #isComputedOptions({ at }: Slot, type: Type, body: Type): boolean {
    if (body.kind !== 'unknown' || body.name !== undefined) return false;
    const args = partsOf(type);
    const isOptions =
      at.file.includes(`${sep}node_modules${sep}`) || (body.isMapped === true && args.length > 0);
    return isOptions && args.every((arg) => this.context.candidates().all(arg, this.consumer).length === 0);
  }

  #isContainer(type: Type, { at }: Slot): boolean {
    if (type.kind !== 'named' || type.name !== 'Container') return false;
    const ours = this.context.source.typeOf('wirefile#Container', dirname(at.file));
    return type.from === 'wirefile/runtime' || (ours.kind === 'named' && ours.id === type.id);
  }

  /**
   * Whether a decorator's parameter of this type gets the service that it wraps. That service may also happen to
   * have the type of another parameter, which then gets a better candidate if there is one.
   */
  #takesInner(type: Type): boolean {
    const { id, decorated } = this.asker;
    if (decorated === undefined) return false;
    const candidates = this.context.candidates();
    const isOwnType = candidates.answers(id, type);
    if (!candidates.answers(decorated, type)) return isOwnType && candidates.isOpaque(decorated);
    const chain = aliasChain(this.context.config, decorated);
    const rivals = best(
      this.context.config.modules.nearest(
        candidates.all(type, { ...this.consumer, excluded: [id] }),
        this.asker.namespace,
      ),
    );
    return isOwnType || rivals.length === 0 || rivals.some((rival) => chain.includes(rival.id));
  }
}

function inner(form: Form): ChosenServices {
  return { step: 'inner', ids: ['inner'], form };
}
