import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { listOfServices } from '../../config/merge/service-list.js';
import { child, entriesOf, type Span, type Tree } from '../../config/tree.js';
import { argumentOf } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { isDottedName } from '../../targets/names.js';
import type { Binds } from './binds.js';
import type { ChosenServices, Chooser } from './choose.js';
import { type AutowireProblem, cannotTell, notBound, type Slot } from './problems.js';
import type { Omissions, Reason } from './reason.js';
import { aliasChain, findId, referenceIn, referenceTree } from './references.js';
import { unwrapForm } from './searchable-types.js';

/** What a parameter gets. It is left out if it has neither `value` nor `problems`. */
export interface Filling {
  value?: Tree;
  problems: readonly AutowireProblem[];
  reasons: readonly (readonly [Tree, Reason])[];
  /** `args` or `bind` gives it, or one of its members. */
  isNamed?: boolean;
}

/** What `autowire` says: `true` is by type. */
export type AutowireMode = 'type' | 'name' | 'bind';

/** One service's call, which is being filled in. */
export interface AutowiredCall {
  service: string;
  /** The position that the values which are written for it get. */
  at: Span;
  mode: AutowireMode;
  /** It is a `partial`, so its caller gives whatever no service fits. */
  isPartial: boolean;
  binds: Binds;
  chooser: Chooser;
  config: MergedConfig;
  source: SourceReader;
  omissions: Omissions;
  /** Makes up a tag that no other list has. */
  newTag: () => string;
  /** Wires the inline services in a value from `bind`. */
  wireInline: (value: Tree) => Tree;
  /** Notes an optional parameter that stays empty because of `problem`. */
  tolerate: (problem: AutowireProblem) => void;
  /** Notes a value that is to be withdrawn if it turns out to cause an error. */
  markTentative: (value: Tree) => void;
}

/** Object types may hold each other many times over. */
const MOST_OBJECTS = 100;

/** Works out the value of each parameter of one call. */
export class ParameterFiller {
  #objectCount = 0;

  constructor(private readonly call: AutowiredCall) {}

  /** `within` are the declarations of the objects around it, so that an object type which holds itself ends. */
  fill(slot: Slot, within: readonly string[] = []): Filling {
    const bound = this.bound(slot);
    if (bound) return bound;
    const { mode, chooser } = this.call;
    const asked =
      mode === 'type' && slot.nonNull && !chooser.hasExact(slot.type)
        ? { ...slot, type: slot.nonNull }
        : slot;
    const isRepeat = asked.type?.kind === 'named' && within.includes(asked.type.id);
    const isObject = !isRepeat && this.isObject(asked) && this.#objectCount++ < MOST_OBJECTS;
    const members = isObject ? this.membersOf(asked) : undefined;
    const filling = members ? this.fillObject(asked, members, undefined, within) : this.#choose(asked);
    return this.#fromPickedService(slot, filling) ?? this.#settle(slot, filling, asked !== slot);
  }

  /** What `bind` gives it. A type that is bound to a service serves `() => T` and `Promise<T>` too. */
  bound(slot: Slot): Filling | undefined {
    const { binds, config, source, wireInline } = this.call;
    const named = (value: Tree, written: Tree): Filling => {
      const id = findId(config, referenceIn(written) ?? '', written);
      const reason = { step: 'bind', ids: [], boundTo: id === undefined ? [] : [id] } as const;
      return { ...this.#filled(slot, { ...value, keyAt: undefined }, reason), isNamed: true };
    };
    const value = binds.take(namesOf(slot), slot.type) ?? (slot.nonNull && binds.take([], slot.nonNull));
    if (value) return named(wireInline(value), value);
    const type = slot.nonNull ?? slot.type;
    const wrapped = type && unwrapForm(type, source.types);
    const inner = wrapped && binds.take([], wrapped.type);
    if (!inner) return undefined;
    const id = referenceIn(inner);
    if (id !== undefined) return named(referenceTree(id, wrapped.form, inner.at), inner);
    return failed(
      cannotTell(slot, `${wrapped.type.text} is bound to a value that is not a service`, wrapped.form),
    );
  }

  /** The services that the mode chooses for it. */
  choiceFor(slot: Slot): ChosenServices | AutowireProblem {
    const { chooser, mode } = this.call;
    if (mode === 'bind') return notBound(slot);
    return mode === 'name' ? chooser.byName(slot) : chooser.byType(slot);
  }

  /** Whether it is an object to be made up of its members, and not one service. */
  isObject(slot: Slot): boolean {
    const { chooser, mode, source } = this.call;
    const { type, pattern } = slot;
    if (mode === 'name') return pattern !== undefined;
    if (pattern) return mode === 'bind' || !chooser.hasExact(type);
    if (type?.kind !== 'named') return type?.kind === 'object';
    // An alias of an object with methods describes a service.
    const body = source.types.bodyOf(type);
    if (body?.kind !== 'object' || body.members.some((member) => member.isMethod)) return false;
    const choice = this.choiceFor(slot);
    return 'code' in choice && choice.isUnmatched === true;
  }

  membersOf(slot: Slot): Slot[] | undefined {
    const isInOptional = slot.isOptional || slot.isInOptional;
    return this.call.source.parameters.membersOf(slot)?.map((member) => {
      const { name = '' } = member;
      return { ...member, label: slot.name === undefined ? name : `${slot.label}.${name}`, isInOptional };
    });
  }

  /** An object whose members are each wired like a parameter, but for those that `given` has. */
  fillObject(
    slot: Slot,
    members: readonly Slot[],
    given: Tree | undefined,
    within: readonly string[] = [],
  ): Filling {
    const entries = new Map(entriesOf(given));
    const open = members.filter(({ name = '' }) => !entries.has(name));
    const around = slot.type?.kind === 'named' ? [...within, slot.type.id] : within;
    const fillings = open.map((member) =>
      this.fill(given ? { ...member, isInOptional: false } : member, around),
    );
    const isNamed = given !== undefined || fillings.some((filling) => filling.isNamed);
    if (slot.hasDefault && !isNamed) return this.#leftOut(slot, { step: 'default' });

    const problems = fillings
      .flatMap((filling) => filling.problems)
      .filter(({ isUnmatched }) => !(isUnmatched && this.call.isPartial));
    const reasons = fillings.flatMap((filling) => filling.reasons);
    for (const [index, { name = '' }] of open.entries()) {
      const value = fillings[index]?.value;
      if (value) entries.set(name, value);
    }
    const hasOnlyNulls = entries.size === reasons.filter(([, { step }]) => step === 'null').length;
    const isEmpty = problems.length > 0 ? problems.every(({ isUnmatched }) => isUnmatched) : hasOnlyNulls;
    if (slot.isOptional && !isNamed && isEmpty) {
      const leftOut = this.#leftOut(slot, { step: 'optional' });
      // Its members' searches may have had near misses.
      const searches = [
        ...reasons.map(([, reason]) => reason),
        ...problems.flatMap(({ search }) => (search ? { slot: search.slot, search, ids: [] } : [])),
      ];
      const unfilled = searches.filter(({ search, ids }) => search && ids.length === 0);
      const others = unfilled.flatMap(
        (one) => this.#leftOut(one.slot, { step: 'optional', search: one.search }).reasons,
      );
      return { ...leftOut, reasons: [...leftOut.reasons, ...others] };
    }
    const value: Tree = { at: this.call.at, ...given, kind: 'map', entries };
    const isPartial = slot.pattern !== undefined || fillings.some((filling) => !filling.value);
    if (isPartial && slot.type) this.call.omissions.partialObjects.set(value, slot.type);
    return { value, problems, reasons, isNamed };
  }

  #choose(slot: Slot): Filling {
    if (slot.hasDefault) return this.#leftOut(slot, { step: 'default' });
    const choice = this.choiceFor(slot);
    if ('code' in choice) return failed(choice);
    if (slot.hasDefault === undefined) {
      const why = 'only its JavaScript, which cannot be read, shows whether it has a default';
      return failed({ ...cannotTell(slot, why, choice.form), isTentative: choice.isTentative });
    }
    const value = this.#treeOf(slot, choice);
    if (choice.isTentative && slot.isOptional) this.call.markTentative(value);
    return this.#filled(slot, value, choice);
  }

  /** Decides what a problem means for a parameter that is optional, or that takes `null`. */
  #settle(slot: Slot, filling: Filling, isNullable: boolean): Filling {
    const { value, problems, isNamed } = filling;
    const [first] = problems;
    if (!first && value && isNullable && slot.isOptional) this.call.markTentative(value);
    if (!first || isNamed) return filling;

    const { search } = first;
    const blocking = problems.filter(({ isUnmatched }) => !isUnmatched);
    if (blocking.length > 0) {
      const mayBeEmpty = slot.isOptional || slot.isInOptional === true;
      if (!mayBeEmpty || !blocking.every(({ isTentative }) => isNullable || isTentative)) return filling;
      blocking.forEach(this.call.tolerate);
      return slot.isOptional
        ? this.#leftOut(slot, { step: 'withdrawn' })
        : failed({ ...first, isUnmatched: true });
    }
    if (slot.isOptional) return this.#leftOut(slot, { step: 'optional', search });
    if (!isNullable || this.call.isPartial) return filling;
    return this.#filled(
      slot,
      { kind: 'scalar', value: null, at: this.call.at },
      { step: 'null', ids: [], search },
    );
  }

  /** A member of a destructured `Pick<T, K>` that nothing else fills comes from the service that is a `T`. */
  #fromPickedService(slot: Slot, { problems, reasons, isNamed }: Filling): Filling | undefined {
    const { pickedBy, name = '' } = slot;
    if (!pickedBy || this.call.mode !== 'type' || isNamed || !isDottedName(name) || name.includes('.'))
      return undefined;
    if (problems.length === 0 && reasons.some(([, { ids }]) => ids.length > 0)) return undefined;
    if (slot.isInOptional && argumentOf(pickedBy, 'Partial')) return undefined;

    const choice = this.call.chooser.byType({ ...slot, name: undefined, isOptional: false }, pickedBy);
    if ('code' in choice) {
      if (choice.isUnmatched || slot.hasDefault) return undefined;
      const keys = `bind: { ${name}: '@${choice.candidates?.[0] ?? 'id'}#${name}' }`;
      const problem = { ...choice, keys, fix: undefined, isTentative: true };
      // An error of its own says more about a required member.
      return problems.some(({ isUnmatched }) => !isUnmatched)
        ? undefined
        : this.#settle(slot, failed(problem), false);
    }
    const [id] = choice.ids;
    if (id === undefined || choice.form !== 'service') return undefined;
    if (slot.hasDefault) return this.#leftOut(slot, { step: 'default', unusedMember: `@${id}#${name}` });
    const value = referenceTree(
      `${id}#${name}`,
      'service',
      this.call.at,
      slot.isOptional && this.#hasCondition(id),
    );
    if (slot.isOptional) this.call.markTentative(value);
    return this.#filled(slot, value, { step: 'member', ids: [id], search: choice.search });
  }

  #treeOf(slot: Slot, { ids, form }: ChosenServices): Tree {
    const { at, config, newTag } = this.call;
    const [id = ''] = ids;
    if (!form) return listOfServices(config, ids, newTag(), { kind: 'list', items: [], at });
    return referenceTree(id, form, at, slot.isOptional && this.#hasCondition(id));
  }

  #hasCondition(id: string): boolean {
    const { config } = this.call;
    return aliasChain(config, id).some((link) => child(config.services.get(link)?.settings, 'when'));
  }

  #filled(
    slot: Slot,
    value: Tree,
    why: Pick<Reason, 'step' | 'ids' | 'search' | 'boundTo' | 'isLoose' | 'unusedMember'>,
  ): Filling {
    const { step, ids, boundTo, isLoose, unusedMember } = why;
    const { service, chooser } = this.call;
    // Nothing was sought for a parameter that is bound or has a default, but `explain` lists what it could have got.
    const type = step === 'bind' || step === 'default' ? (slot.nonNull ?? slot.type) : undefined;
    const search = why.search ?? (type && { type, consumer: chooser.consumer, isList: false });
    const { label: parameter, at } = slot;
    const reason = {
      service,
      parameter,
      type: slot.type?.text,
      at,
      step,
      ids,
      boundTo,
      slot,
      search,
      isLoose,
      unusedMember,
    };
    return { value, problems: [], reasons: [[value, reason]] };
  }

  #leftOut(slot: Slot, why: Pick<Reason, 'step' | 'search' | 'unusedMember'>): Filling {
    const placeholder: Tree = { kind: 'scalar', value: undefined, at: this.call.at };
    return { ...this.#filled(slot, placeholder, { ...why, ids: [] }), value: undefined };
  }
}

/** The keys of `bind` that name it. */
export function namesOf({ name, label }: Slot): string[] {
  return name === undefined ? [] : [label, name];
}

export function failed(problem: AutowireProblem): Filling {
  return { problems: [problem], reasons: [] };
}
