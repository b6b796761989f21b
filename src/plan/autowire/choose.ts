import { dirname } from 'node:path';
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { isDefault, type Tree } from '../../config/tree.js';
import { qualify } from '../../data/namespaces.js';
import { nearestIn } from '../../errors/near-name.js';
import { MOST_SHOWN } from '../../errors/wirefile-error.js';
import {
  argumentOf,
  unknownPartOf,
  isCertain,
  mappedFrom,
  type NamedType,
  partsOf,
  type Type,
} from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { best, type Candidate, type Candidates } from './candidates.js';
import { RANK } from './offers.js';
import * as problems from './problems.js';
import type { AutowireProblem, Slot } from './problems.js';
import type { AutowireStep } from './reason.js';
import { aliasChain, findId, type Form, referenceIn } from './references.js';

/** The services for a parameter. A list has no `form`. */
export interface ChosenServices {
  step: AutowireStep;
  ids: readonly string[];
  form?: Form;
}

/** The service whose parameters are being filled. */
export interface Asker {
  /** For a case, its `select`. For an inline service, its owner. */
  id: string;
  settings: Tree;
  /** The service that it decorates. */
  decorated?: string;
  isInline: boolean;
}

export interface ChooserContext {
  config: MergedConfig;
  source: SourceReader;
  candidates: () => Candidates;
  /** Whether Inversify's `modules` or `parent` bind an id. */
  isExternal: (id: string) => boolean;
  /** How often a near id has been sought. Each search reads every id, so they are few. */
  searchCount: number;
}

const STEPS: readonly AutowireStep[] = ['type', 'class', 'class', 'written', 'scanned'];
const KINDS: Partial<Record<Type['kind'], string>> = {
  union: 'a union',
  intersection: 'an intersection',
  tuple: 'a tuple',
  function: 'such a function',
  list: 'such a list',
  object: 'such an object',
};

/** Picks the services for the parameters of one service. */
export class Chooser {
  /** A service is never its own candidate, and the id that a decorator wraps gives the decorator. */
  readonly #excluded: string[];

  constructor(
    private readonly asker: Asker,
    private readonly context: ChooserContext,
  ) {
    this.#excluded = asker.decorated === undefined ? [asker.id] : [asker.id, asker.decorated];
  }

  byName(slot: Slot): ChosenServices | AutowireProblem {
    const { name = '' } = slot;
    const { config, isExternal } = this.context;
    const { settings, decorated } = this.asker;
    const id = findId(config, name, settings);
    if (name === 'container') return { step: 'container', ids: [name], form: 'service' };
    if (decorated !== undefined && (name === 'inner' || id === decorated)) return inner('service');
    if (id === undefined ? isExternal(name) : id !== this.asker.id)
      return { step: 'name', ids: [id ?? name], form: 'service' };
    const isSearched = !slot.isOptional && this.context.searchCount++ < MOST_SHOWN;
    const ids = isSearched ? [...config.services.keys()] : [];
    return problems.noSuchId(slot, nearestIn(settings.at.origin.namespace, name, ids));
  }

  byType(slot: Slot, type = slot.type, form: Form = 'service'): ChosenServices | AutowireProblem {
    if (!type) return problems.untyped(slot);
    const wrapped = form === 'service' ? this.unwrap(type) : undefined;
    if (wrapped) return this.byType(slot, wrapped.type, wrapped.form);
    const item = type.kind === 'list' ? type.item : argumentOf(type, 'Iterable');
    if (item && form === 'service') return this.#list(slot, item);
    if (type.kind !== 'named' || !isCertain(type) || unknownPartOf(type))
      return this.#refuse(slot, type, form);
    if (this.#isContainer(type, slot)) return { step: 'container', ids: ['container'], form };
    if (this.#takesInner(type)) return inner(form);

    const body = this.context.source.types.bodyOf(type);
    // An inline service can ask for its owner later.
    const excluded = this.asker.isInline && form !== 'service' ? [] : this.#excluded;
    const found = this.#withoutCopies(best(this.context.candidates().all(type, excluded))).filter(
      ({ rank }) => rank === RANK.type || !isPlainData(type, body),
    );
    const [first, second] = found;
    const unsure = found.find(({ uncertainty }) => uncertainty);
    if (unsure) return problems.uncertainCandidate(slot, unsure, found, form);
    if (second) return problems.ambiguous(slot, found, form);
    if (first) return { step: STEPS[first.rank] ?? 'written', ids: [first.id], form };
    const whole = mappedFrom(body ?? type);
    if (whole && !(slot.isOptional && argumentOf(body ?? type, 'Partial')))
      return this.byType(slot, whole, form);
    // An alias that no service answers to is what it stands for.
    if (body && body.kind !== 'object' && body.kind !== 'named') return this.byType(slot, body, form);
    if (isPlainData(type, body)) return problems.neverGuessed(slot, 'an enum');
    return problems.noService(slot, type, form, this.context.candidates().relatives(type, this.#excluded)[0]);
  }

  /**
   * A `bind` of a generic type gives no `Repo<User>` for a `Repo<Order>`. One in `defaults` gives way to what a
   * decorator wraps, and gives no service to itself.
   */
  readonly declines = (value: Tree, type: Type): boolean => {
    if (type.kind !== 'named') return false;
    const { config, candidates } = this.context;
    const id = findId(config, referenceIn(value) ?? '', value);
    if (id !== undefined && type.args.length > 0 && candidates().conflicts(id, type)) return true;
    const isItself = id !== undefined && aliasChain(config, id).includes(this.asker.id);
    return isDefault(value) && (isItself || this.#takesInner(type));
  };

  /** Those that are exactly `type`, by their own `type` or their class. */
  exact(type: Type | undefined): Candidate[] {
    const all = type?.kind === 'named' ? this.context.candidates().all(type, this.#excluded) : [];
    return all.filter(({ rank }) => rank < RANK.written);
  }

  /** The `T` of `Promise<T>`, `() => T` or `() => Promise<T>`. */
  unwrap(type: Type): { type: Type; form: Form } | undefined {
    const promised = argumentOf(type, 'Promise', 'PromiseLike');
    if (promised) return { type: promised, form: 'promise' };
    if (type.kind !== 'function' || type.signature.parameters.length > 0 || !type.signature.returns)
      return undefined;
    const { types } = this.context.source;
    const result = types.resolve(type.signature.returns, types.within(type.signature, type.context));
    const awaited = argumentOf(result, 'Promise', 'PromiseLike');
    return awaited ? { type: awaited, form: 'lazyAsync' } : { type: result, form: 'lazy' };
  }

  #list(slot: Slot, item: Type): ChosenServices | AutowireProblem {
    if (item.kind !== 'named' || !isCertain(item) || unknownPartOf(item)) return this.#refuse(slot, item);
    const body = this.context.source.types.bodyOf(item);
    if (isPlainData(item, body)) return problems.neverGuessed(slot, 'a list of plain values');
    const found = this.context.candidates().members(item, this.#excluded);
    const unsure = found.find(({ uncertainty }) => uncertainty);
    if (unsure) return problems.uncertainCandidate(slot, unsure, found);
    const problem = found.length === 0 ? this.#checkEmptyList(slot, item, body) : undefined;
    return problem ?? { step: 'all', ids: found.map(({ id }) => id) };
  }

  /** A list may be empty, but not merely because its type is not understood. */
  #checkEmptyList(slot: Slot, item: NamedType, body: Type | undefined): AutowireProblem | undefined {
    if (body && body.kind !== 'object') return this.#refuse(slot, body);
    if (item.from === 'global') return problems.neverGuessed(slot, 'a list of a global type');
    if (item.isMissing) return problems.cannotTell(slot, `"${item.from ?? ''}" is not installed`);
    const { shapes, types } = this.context.source;
    const covers = (wanted: Type | undefined, offered: Type): boolean => {
      const union = wanted && (types.bodyOf(wanted) ?? wanted);
      const keys = union?.kind === 'union' ? union.members.map(({ key }) => key) : [wanted?.key];
      return shapes.ancestorsOf(offered).some(({ type }) => keys.includes(type.key));
    };
    // `Handler[]` and `Handler<Command>[]` are likely meant to hold a `Handler<Create>`.
    const narrower = this.context
      .candidates()
      .relatives(item, this.#excluded)
      .find(
        ({ type }) =>
          !item.text.includes('<') || partsOf(type).every((arg, index) => covers(item.args[index], arg)),
      );
    return narrower && problems.narrowerMembers(slot, item, narrower);
  }

  #refuse(slot: Slot, type: Type, form?: Form): AutowireProblem {
    const gap = type.kind === 'union' ? undefined : unknownPartOf(type);
    if (gap?.kind === 'open')
      return problems.cannotTell(slot, `nothing fills in the type parameter ${gap.text}`, form);
    if (gap)
      return problems.cannotTell(
        slot,
        `${gap === slot.type ? 'that' : gap.text} cannot be followed: ${gap.why}`,
        form,
      );
    if (type.kind === 'named')
      return problems.cannotTell(slot, 'its type arguments cannot be followed', form);
    return problems.neverGuessed(
      slot,
      KINDS[type.kind] ?? (/^(any|unknown)$/.test(type.key) ? `"${type.key}"` : 'a primitive'),
    );
  }

  /** A file that is imported under two namespaces declares each service twice, and each copy means its own. */
  #withoutCopies(found: Candidate[]): Candidate[] {
    const { namespace, file } = this.asker.settings.at.origin;
    if (found.length < 2 || namespace === '') return found;
    return found.filter(({ id }) => {
      const { origin } = this.context.config.services.get(id)?.settings.at ?? {};
      if (!origin || origin.namespace === namespace || file === undefined) return true;
      const own = qualify(namespace, id.slice(qualify(origin.namespace, '').length));
      const counterpart = found.some((other) => other.id === own)
        ? this.context.config.services.get(own)
        : undefined;
      return counterpart?.settings.at.origin.file !== origin.file;
    });
  }

  #isContainer(type: NamedType, { at }: Slot): boolean {
    if (type.name !== 'Container') return false;
    const ours = this.context.source.typeOf('wirefile#Container', dirname(at.file));
    return type.from === 'wirefile/runtime' || (ours.kind === 'named' && ours.id === type.id);
  }

  /** What a decorator wraps may happen to extend the type of another parameter, which a better candidate then gets. */
  #takesInner(type: NamedType): boolean {
    const { id, decorated } = this.asker;
    if (decorated === undefined) return false;
    const candidates = this.context.candidates();
    const isOwnType = candidates.answers(id, type);
    if (!candidates.answers(decorated, type)) return isOwnType && candidates.isOpaque(decorated);
    const chain = aliasChain(this.context.config, decorated);
    const rivals = best(candidates.all(type, [id]));
    return isOwnType || rivals.length === 0 || rivals.some((rival) => chain.includes(rival.id));
  }
}

function inner(form: Form): ChosenServices {
  return { step: 'inner', ids: ['inner'], form };
}

/** An enum, or another name for a primitive or a union. Only a service's `type` can claim one. */
function isPlainData({ declared }: NamedType, body: Type | undefined): boolean {
  return declared?.declarations[0]?.kind === 'enum' || body?.kind === 'primitive' || body?.kind === 'union';
}
