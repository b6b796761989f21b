import { listOfServices } from '../../config/merge/service-list.js';
import { child, entriesOf, type Tree } from '../../config/tree.js';
import { walkTree } from '../../config/walk-tree.js';
import type { ChosenServices } from './choice.js';
import { type AutowiredCall, failed, filled, type Filling, leftOut, STAYS_EMPTY } from './filling.js';
import { fromPickedService } from './picked-members.js';
import { leftToCaller } from './partials.js';
import { type AutowireProblem, cannotTell, notBound } from './problems.js';
import { aliasChain, referenceIn, referenceTree, referredBy } from './references.js';
import { unwrapForm } from './searchable-types.js';
import type { Slot } from './slot.js';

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
    const picked = fromPickedService(this.call, slot, filling);
    const isIndirect = picked !== undefined || asked !== slot;
    const left = this.call.isPartial && leftToCaller(this.call, slot, picked ?? filling, isIndirect);
    return left || this.#settle(slot, picked ?? filling, !picked && asked !== slot);
  }

  /** What `bind` gives it. A type that is bound to a service serves `() => T` and `Promise<T>` too. */
  bound(slot: Slot): Filling | undefined {
    const { binds, config, source, wireInline } = this.call;
    const named = (value: Tree): Filling => {
      const boundTo: string[] = [];
      walkTree(value, (tree, key) => {
        const id = referredBy(config, tree, key);
        if (id !== undefined) boundTo.push(id);
        return key === '$inline' || key === '$literal' ? 'skip' : undefined;
      });
      const reason = { step: 'bind', ids: [], boundTo } as const;
      return { ...filled(this.call, slot, { ...value, keyAt: undefined }, reason), isNamed: true };
    };
    const value = binds.take(namesOf(slot), slot.type) ?? (slot.nonNull && binds.take([], slot.nonNull));
    if (value) return named(wireInline(value));
    const type = slot.nonNull ?? slot.type;
    const wrapped = type && unwrapForm(type, source.types);
    const inner = wrapped && binds.take([], wrapped.type);
    if (!inner) return undefined;
    const id = referenceIn(inner);
    if (id !== undefined) return named(referenceTree(id, wrapped.form, inner.at));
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
    if (slot.hasDefault && !isNamed) return leftOut(this.call, slot, { step: 'default' });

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
    if (slot.isOptional && !isNamed && isEmpty) return this.#leaveOutObject(slot, reasons, problems);
    const value: Tree = { at: this.call.at, ...given, kind: 'map', entries };
    const isPartial = slot.pattern !== undefined || fillings.some((filling) => !filling.value);
    if (isPartial && slot.type) this.call.omissions.partialObjects.set(value, slot.type);
    return { value, problems, reasons, isNamed };
  }

  /** The searches of its members that found nothing are kept, since they may have had near misses. */
  #leaveOutObject(slot: Slot, reasons: Filling['reasons'], problems: Filling['problems']): Filling {
    const unfilled = [
      ...reasons.flatMap(([, reason]) => (reason.search && reason.ids.length === 0 ? reason : [])),
      ...problems.flatMap(({ search }) => (search ? { slot: search.slot, search } : [])),
    ];
    const all = [{ slot, search: undefined }, ...unfilled];
    return {
      problems: [],
      reasons: all.flatMap(
        (one) => leftOut(this.call, one.slot, { step: 'optional', search: one.search }).reasons,
      ),
    };
  }

  #choose(slot: Slot): Filling {
    if (slot.hasDefault) return leftOut(this.call, slot, { step: 'default' });
    const choice = this.choiceFor(slot);
    if ('code' in choice) return failed(choice);
    if (slot.hasDefault === undefined) {
      const why = 'only its JavaScript, which cannot be read, shows whether it has a default';
      return failed({ ...cannotTell(slot, why, choice.form), isTentative: choice.isTentative });
    }
    const value = this.#treeOf(slot, choice);
    if (choice.isTentative && slot.isOptional) this.call.markTentative(value);
    return { ...filled(this.call, slot, value, choice), isTentative: choice.isTentative };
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
      for (const problem of blocking) this.call.tolerate(problem, STAYS_EMPTY);
      return slot.isOptional
        ? leftOut(this.call, slot, { step: 'withdrawn' })
        : failed({ ...first, isUnmatched: true });
    }
    if (slot.isOptional) return leftOut(this.call, slot, { step: 'optional', search });
    if (!isNullable) return filling;
    return filled(
      this.call,
      slot,
      { kind: 'scalar', value: null, at: this.call.at },
      { step: 'null', ids: [], search },
    );
  }

  #treeOf(slot: Slot, { ids, form }: ChosenServices): Tree {
    const { at, config, newTag } = this.call;
    const [id = ''] = ids;
    if (!form) return listOfServices(config, ids, newTag(), { kind: 'list', items: [], at });
    const hasCondition = (link: string): boolean =>
      child(config.services.get(link)?.settings, 'when') !== undefined;
    return referenceTree(id, form, at, slot.isOptional && aliasChain(config, id).some(hasCondition));
  }
}

/** The keys of `bind` that name it. */
export function namesOf({ name, label }: Slot): string[] {
  return name === undefined ? [] : [label, name];
}
