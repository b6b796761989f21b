import { directiveOf } from '../../config/edits.js';
import { entriesOf, itemsOf, type Tree } from '../../config/tree.js';
import { formatPlace } from '../../errors/diagnostic.js';
import type { Callee, Overload } from '../../source/follow/callees.js';
import { namesOf, ParameterFiller } from './fill-parameter.js';
import { type AutowiredCall, failed, type Filling, leftOut } from './filling.js';
import { cannotTell, uncertainSignature, unreadable } from './problems.js';
import type { Slot } from './slot.js';

const AS_WRITTEN: Filling = { problems: [], reasons: [] };

/** Works out the whole `args` of one call. If its result has no `value`, the `args` stay as they are written. */
export class CallFiller {
  /** The parameters of the signature that was used. */
  #slots: readonly Slot[] | undefined;
  readonly #filler: ParameterFiller;

  constructor(
    private readonly call: AutowiredCall,
    private readonly args: Tree | undefined,
  ) {
    this.#filler = new ParameterFiller(call);
  }

  /** How many arguments the compiler expects, if that is more than were written because the last ones get nothing. */
  argumentCount: number | undefined;

  /** Lists the keys that `bind` may have. It is `undefined` if no signature could be used. */
  get names(): (() => string[]) | undefined {
    const slots = this.#slots;
    const withMembers = (slot: Slot): Slot[] => [
      slot,
      ...((this.#filler.isObject(slot) && this.#filler.membersOf(slot)) || []),
    ];
    return slots && (() => slots.flatMap(withMembers).flatMap(({ name }) => name ?? []));
  }

  fill({ overloads, uncertainty, kind, at }: Callee): Filling {
    const [only, other] = overloads;
    const what = kind === 'class' ? 'constructor' : 'signature';
    if (kind === 'value' && uncertainty !== undefined && !this.args && this.call.mode !== 'bind') {
      const hint =
        'Declare its type. Or write "kind: value" if it is the service itself, and its "args" if it is to be called.';
      return failed(unreadable(`${uncertainty} (${formatPlace(at)})`, hint));
    }
    if (uncertainty !== undefined)
      return this.#fillUncertain(overloads, `its ${what} is not certain: ${uncertainty}`, formatPlace(at));
    if (other) return this.#fillUncertain(overloads, `its ${what} is overloaded`, formatPlace(at));
    // A declaration file leaves out the parameters of a private constructor.
    if (only?.syntax.isHidden) {
      return this.args
        ? AS_WRITTEN
        : failed(unreadable(`its constructor is not public (${formatPlace(at)})`));
    }
    this.#slots = only ? this.#slotsOf(only) : [];
    return this.#fillSlots(this.#slots, (slot) => this.#filler.fill(slot));
  }

  /**
   * For an overloaded or uncertain signature, nothing is inferred. Of the overloads whose required parameters `bind`
   * covers, it takes the one for which `bind` names the most.
   */
  #fillUncertain(overloads: readonly Overload[], why: string, place: string): Filling {
    const covered = this.args?.kind === 'map' ? 1 : itemsOf(this.args).length;
    const options = overloads.map((overload) => {
      const slots = this.#slotsOf(overload);
      const unbound = slots.slice(covered).filter((slot) => !this.call.binds.has(namesOf(slot), slot.type));
      const isComplete = unbound.every((slot) => slot.isOptional || slot.hasDefault === true || slot.isRest);
      return { slots, unbound, isComplete, bound: slots.slice(covered).length - unbound.length };
    });
    const ranked = options.toSorted((a, b) => b.bound - a.bound);
    const chosen = ranked.find(({ isComplete, bound }) => isComplete && bound > 0);
    if (chosen) {
      this.#slots = chosen.slots;
      return this.#fillSlots(chosen.slots, (slot) => this.#filler.bound(slot) ?? AS_WRITTEN);
    }
    const needsNothing =
      this.call.mode === 'bind' && (options.length === 0 || options.some(({ isComplete }) => isComplete));
    if ((this.args ?? needsNothing) && !ranked[0]?.bound) {
      this.#slots = options.flatMap(({ slots }) => slots);
      return AS_WRITTEN;
    }
    const [first, ...others] = ranked.find(({ unbound }) => unbound.length > 0)?.unbound ?? [];
    return failed(first ? uncertainSignature(why, [first, ...others]) : unreadable(`${why} (${place})`));
  }

  #slotsOf(overload: Overload): Slot[] {
    return this.call.source.parameters
      .of(overload)
      .map((one, index) => ({ ...one, label: one.name ?? `#${index + 1}` }));
  }

  #fillSlots(slots: readonly Slot[], fill: (slot: Slot) => Filling): Filling {
    const { args } = this;
    if (args && (args.kind === 'scalar' || directiveOf(args))) return this.#checkOpaque(slots);
    const options = args?.kind === 'map' ? this.#optionsAmong(slots, args) : undefined;
    const items = [...itemsOf(args)];
    const fillings: Filling[] = [];
    let length = items.length;
    for (const slot of slots.slice(items.length)) {
      const filling = args && slot === options ? this.#fillOptions(slot, args) : fill(slot);
      if (this.call.isPartial && !filling.value && filling.problems.every(({ isUnmatched }) => isUnmatched))
        break;
      const { value, reasons } = filling;
      if (slot.isRest && slot !== options) {
        fillings.push(this.#spread(slot, filling, items));
        if (value && itemsOf(value).length > 0) length = items.length;
      } else {
        fillings.push(filling);
        items.push(value ?? reasons[0]?.[0] ?? { kind: 'scalar', value: undefined, at: this.call.at });
        if (value) length = items.length;
        else if (slot.takesUndefined) this.argumentCount = items.length;
      }
    }
    const list: Tree = { at: this.call.at, ...args, kind: 'list', items: items.slice(0, length) };
    const isMapping = args?.kind === 'map' && length <= 1;
    return {
      value: isMapping ? (list.items[0] ?? args) : length > 0 ? list : undefined,
      problems: fillings.flatMap(({ problems }) => problems),
      reasons: fillings.flatMap(({ reasons }) => reasons),
    };
  }

  /** A mapping is the first argument, unless that is a service and a later parameter has all its keys. */
  #optionsAmong(slots: readonly Slot[], args: Tree): Slot | undefined {
    const [first] = slots;
    const keys = [...entriesOf(args).keys()];
    const hasKeys = (slot: Slot): boolean => {
      const names = this.#filler.membersOf(slot)?.map(({ name }) => name);
      return keys.length > 0 ? keys.every((key) => names?.includes(key)) : this.#filler.isObject(slot);
    };
    if (!first || this.#filler.isObject(first)) return first;
    const choice = this.#filler.choiceFor({ ...first, type: first.nonNull ?? first.type });
    const isService =
      !('code' in choice && choice.isUnmatched) || this.call.binds.has(namesOf(first), first.type);
    return (isService && !hasKeys(first) ? slots.find(hasKeys) : undefined) ?? first;
  }

  #fillOptions(slot: Slot, args: Tree): Filling {
    const members = this.call.mode !== 'name' || slot.pattern ? this.#filler.membersOf(slot) : undefined;
    return members ? this.#filler.fillObject(slot, members, args) : { ...AS_WRITTEN, value: args };
  }

  /** A rest parameter takes the items of a list, and may take none unless it is a tuple. */
  #spread(slot: Slot, filling: Filling, items: Tree[]): Filling {
    const { value, problems } = filling;
    const { type } = slot;
    const isTuple = type && (this.call.source.types.bodyOf(type) ?? type).kind === 'tuple';
    if (!value) {
      const blocking = problems.filter(({ isUnmatched }) => !isUnmatched || isTuple);
      // The reason lets `check` warn of `...guards: (Guard | null)[]`, which gets no guard.
      const staysEmpty = this.call.mode === 'type' && problems.length > 0 && blocking.length === 0;
      return staysEmpty ? leftOut(this.call, slot, { step: 'optional' }) : { ...filling, problems: blocking };
    }
    if (value.kind !== 'list')
      return failed(
        cannotTell(
          slot,
          'a rest parameter takes only a list whose items are written out, and have no "when"',
        ),
      );
    items.push(...value.items);
    return filling;
  }

  /** `args: ${options}` does not show what it covers. That is harmless if there is no service left to add. */
  #checkOpaque(slots: readonly Slot[]): Filling {
    const [first, ...later] = slots;
    const members = first && this.#filler.isObject(first) ? this.#filler.membersOf(first) : undefined;
    const wanting = [...(members ?? []), ...later].find((slot) => this.#filler.fill(slot).value);
    if (!wanting) return AS_WRITTEN;
    const hint = 'Write "args" as a list or a mapping, as in args: [\'${…}\'], or set "autowire: false".';
    return failed({
      ...cannotTell(wanting, 'its "args" do not show whether they cover it'),
      code: 'bad-value',
      hint,
      keys: undefined,
      fix: undefined,
    });
  }
}
