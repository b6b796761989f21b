// `guards: Guard[] = []` keeps its default, and `guards?: Set<Guard>` stays empty. Either way, every guard is left out.
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { classOf } from '../../source/follow/shapes.js';
import { argumentOf, mappedFrom, type Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Candidates } from './candidates.js';
import { RANK } from './offers.js';
import type { Reason, UnfilledCollection } from './reason.js';
import { isPlainData, isSearchable, unwrapForm } from './searchable-types.js';
import type { Slot } from './slot.js';

/** Aliases may form a loop. */
const DEEPEST = 5;

/** The collections in a parameter that got nothing: the parameter itself, or the members of its options object. */
export function unfilledCollections(
  { slot, step, unfilledFor }: Reason,
  config: MergedConfig,
  candidates: () => Candidates,
  source: SourceReader,
): UnfilledCollection[] {
  if (!unfilledFor) return [];
  const { generics, parameters } = source;
  const isObject = slot.pattern !== undefined || typeOf(slot)?.kind === 'object';
  // In an optional object, a member with a default has a reason of its own.
  const members = (isObject || isNamedOptions(typeOf(slot), source) ? (parameters.membersOf(slot) ?? []) : [])
    .filter(({ hasDefault }) => step === 'default' || !hasDefault)
    // An optional list in named options mostly overrides a default that the class has for itself.
    .filter(({ isOptional }) => isObject || !isOptional)
    .map((member) => ({ ...member, label: member.name ?? '' }));
  return [slot, ...members].flatMap((one): UnfilledCollection | [] => {
    const type = typeOf(one);
    const ids = (type ? itemsIn(type, false, source) : [])
      .flatMap((item) =>
        candidates().members(item.kind === 'named' ? generics.withoutConstraints(item) : item, unfilledFor),
      )
      // A scanned class of exactly that type is an entity, as in `lines: Line[] = []`.
      .filter(({ rank, uncertainty }) => !uncertainty && rank !== RANK.scannedClass)
      .flatMap(({ id }) => (config.services.get(id)?.unwired ? [] : id));
    const isList = type?.kind === 'list' && isSearchable(type.item);
    if (ids.length === 0) return [];
    const found = { slot: one, ids: [...new Set(ids)], isList };
    return one === slot || isObject ? found : { ...found, slot, member: one.name };
  });
}

/** An interface or an alias that holds options. A class, or a type that requires a method, describes a service. */
function isNamedOptions(type: Type | undefined, { shapes }: SourceReader): boolean {
  const whole = mappedFrom(type) ?? type;
  if (whole?.kind !== 'named' || classOf(whole.declared)) return false;
  return !shapes.membersOf(whole).members.some(({ isMethod, isOptional }) => isMethod && !isOptional);
}

function typeOf({ nonNull, type }: Slot): Type | undefined {
  return nonNull ?? type;
}

/** `Guard` in `Guard[]`, `Set<Guard>`, `Guard | Guard[]`, `() => Guard[]` and `(() => Guard)[]`. */
function itemsIn(type: Type, isItem: boolean, source: SourceReader, depth = 0): Type[] {
  const inner = (next: Type, isNextItem = isItem): Type[] =>
    depth < DEEPEST ? itemsIn(next, isNextItem, source, depth + 1) : [];
  const item = type.kind === 'list' ? type.item : argumentOf(type, 'Iterable', 'Set', 'ReadonlySet');
  if (item) return inner(item, true);
  if (type.kind === 'union') return type.members.flatMap((member) => inner(member));
  const wrapped = unwrapForm(type, source.types);
  if (wrapped) return inner(wrapped.type);
  if (!isItem) {
    const body = source.types.bodyOf(type);
    return body ? inner(body) : [];
  }
  const isGlobal = type.kind === 'named' && type.from === 'global';
  return isSearchable(type) && !isGlobal && !isPlainData(type, source.types) ? [type] : [];
}
