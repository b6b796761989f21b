import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { listOfServices } from '../../config/merge/service-list.js';
import { child, entriesOf, type Span, type Tree } from '../../config/tree.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Binds } from './binds.js';
import type { ChosenServices, Chooser } from './choose.js';
import { cannotTell, type AutowireProblem, type Slot } from './problems.js';
import type { Reason, AutowireStep } from './reason.js';
import { aliasChain, referenceIn, referenceTree } from './references.js';

/** What a parameter gets. It is left out if it has neither `value` nor `problems`. */
export interface Filling {
  value?: Tree;
  problems: readonly AutowireProblem[];
  reasons: readonly (readonly [Tree, Reason])[];
  /** `args` or `bind` gives it, or one of its members. */
  isNamed?: boolean;
}

/** One service's call, which is being filled in. */
export interface AutowiredCall {
  service: string;
  /** Where the values that are written for it stand. */
  at: Span;
  mode: 'type' | 'name';
  /** Its caller gives whatever nothing is offered for. */
  isPartial: boolean;
  binds: Binds;
  chooser: Chooser;
  config: MergedConfig;
  source: SourceReader;
  /** A name that no other list has. */
  newTag: () => string;
  /** Wires the inline services in a value from `bind`. */
  wireInline: (value: Tree) => Tree;
}

/** Object types may hold each other many times over. */
const MOST_OBJECTS = 100;

/** Works out the value of each parameter of one call. */
export class ParameterFiller {
  #objectCount = 0;

  constructor(private readonly call: AutowiredCall) {}

  /** `within` are the declarations of the objects that hold it. One that holds itself is not made up again. */
  fill(slot: Slot, within: readonly string[] = []): Filling {
    const bound = this.bound(slot);
    if (bound) return bound;
    const isRepeat = slot.type?.kind === 'named' && within.includes(slot.type.id);
    const isObject = !isRepeat && this.isObject(slot) && this.#objectCount++ < MOST_OBJECTS;
    const members = isObject ? this.membersOf(slot) : undefined;
    if (members) return this.fillObject(slot, members, undefined, within);
    if (slot.hasDefault) return this.#leftOut(slot, 'default');

    const { chooser, mode } = this.call;
    const choice = mode === 'name' ? chooser.byName(slot) : chooser.byType(slot);
    if ('code' in choice)
      return choice.isUnmatched && slot.isOptional ? this.#leftOut(slot, 'optional') : failed(choice);
    if (slot.hasDefault === undefined) {
      return failed(
        cannotTell(
          slot,
          'only its JavaScript, which cannot be read, shows whether it has a default',
          choice.form,
        ),
      );
    }
    return this.#filled(slot, this.#treeOf(slot, choice), choice.step, choice.ids);
  }

  /** What `bind` gives it. A type that is bound to a service serves `() => T` and `Promise<T>` too. */
  bound(slot: Slot): Filling | undefined {
    const { binds, chooser, wireInline } = this.call;
    const named = (value: Tree): Filling => ({
      ...this.#filled(slot, { ...value, keyAt: undefined }, 'bind', []),
      isNamed: true,
    });
    const value = binds.take(namesOf(slot), slot.type);
    if (value) return named(wireInline(value));
    const wrapped = slot.type && chooser.unwrap(slot.type);
    const inner = wrapped && binds.take([], wrapped.type);
    if (!inner) return undefined;
    const id = referenceIn(inner);
    if (id !== undefined) return named(referenceTree(id, wrapped.form, inner.at));
    return failed(
      cannotTell(slot, `${wrapped.type.text} is bound to a value that is not a service`, wrapped.form),
    );
  }

  /** Whether it is an object to be made up of its members, and not one service. */
  isObject(slot: Slot): boolean {
    const { chooser, mode, source } = this.call;
    const { type, pattern } = slot;
    if (mode === 'name') return pattern !== undefined;
    if (pattern) return chooser.exact(type).length === 0;
    if (type?.kind !== 'named') return type?.kind === 'object';
    // An alias of an object with methods describes a service.
    const body = source.types.bodyOf(type);
    if (body?.kind !== 'object' || body.members.some((member) => member.isMethod)) return false;
    const choice = chooser.byType(slot);
    return 'code' in choice && choice.isUnmatched === true;
  }

  membersOf(slot: Slot): Slot[] | undefined {
    return this.call.source.parameters.membersOf(slot)?.map((member) => {
      const { name = '' } = member;
      return { ...member, label: slot.name === undefined ? name : `${slot.label}.${name}` };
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
    const fillings = open.map((member) => this.fill(member, around));
    const isNamed = given !== undefined || fillings.some((filling) => filling.isNamed);
    if (slot.hasDefault && !isNamed) return this.#leftOut(slot, 'default');

    const problems = fillings
      .flatMap((filling) => filling.problems)
      .filter(({ isUnmatched }) => !(isUnmatched && this.call.isPartial));
    for (const [index, { name = '' }] of open.entries()) {
      const value = fillings[index]?.value;
      if (value) entries.set(name, value);
    }
    const isEmpty =
      problems.length > 0 ? problems.every(({ isUnmatched }) => isUnmatched) : entries.size === 0;
    if (slot.isOptional && !isNamed && isEmpty) return this.#leftOut(slot, 'optional');
    const value: Tree = { at: this.call.at, ...given, kind: 'map', entries };
    return { value, problems, reasons: fillings.flatMap(({ reasons }) => reasons), isNamed };
  }

  #treeOf(slot: Slot, { ids, form }: ChosenServices): Tree {
    const { at, config, newTag } = this.call;
    const [id = ''] = ids;
    if (!form) return listOfServices(config, ids, newTag(), { kind: 'list', items: [], at });
    const hasCondition = (link: string): boolean =>
      child(config.services.get(link)?.settings, 'when') !== undefined;
    return referenceTree(id, form, at, slot.isOptional && aliasChain(config, id).some(hasCondition));
  }

  #filled(slot: Slot, value: Tree, step: AutowireStep, ids: readonly string[]): Filling {
    const reason = {
      service: this.call.service,
      parameter: slot.label,
      type: slot.type?.text,
      at: slot.at,
      step,
      ids,
    };
    return { value, problems: [], reasons: [[value, reason]] };
  }

  #leftOut(slot: Slot, step: AutowireStep): Filling {
    return {
      ...this.#filled(slot, { kind: 'scalar', value: undefined, at: this.call.at }, step, []),
      value: undefined,
    };
  }
}

/** The keys of `bind` that name it. */
export function namesOf({ name, label }: Slot): string[] {
  return name === undefined ? [] : [label, name];
}

export function failed(problem: AutowireProblem): Filling {
  return { problems: [problem], reasons: [] };
}
