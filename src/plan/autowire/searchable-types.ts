// Which types can name a service, and the forms in which a parameter can ask for one.
import { argumentOf, isCertain, type Type, unknownPartOf } from '../../source/follow/type.js';
import type { Types } from '../../source/follow/types.js';
import type { Form } from './references.js';
import type { Slot } from './slot.js';

const MOST_EXPANSIONS = 20;

/** Whether services can be looked up by this type: a named type or an intersection, every part of which is known. */
export function isSearchable(type: Type): boolean {
  if (!isCertain(type) || unknownPartOf(type)) return false;
  if (type.kind !== 'intersection') return type.kind === 'named';
  // `string & Brand` is a primitive.
  const kinds = type.members.map(({ kind }) => kind);
  return kinds.includes('named') && !kinds.includes('primitive');
}

/** An enum, or an alias of a primitive or of a union. Only a service whose `type` names it can fill such a parameter. */
export function isPlainData(type: Type, types: Types): boolean {
  if (type.kind !== 'named' || type.returned) return false;
  const body = types.bodyOf(type);
  return (
    type.declared?.declarations[0]?.kind === 'enum' || body?.kind === 'primitive' || body?.kind === 'union'
  );
}

/** Counts one more step from an alias to what it stands for. Aliases may form a loop, so the steps run out. */
export function expandedOnce(slot: Slot): Slot | undefined {
  const { expansions = 0 } = slot;
  return expansions < MOST_EXPANSIONS ? { ...slot, expansions: expansions + 1 } : undefined;
}

/** The `T` of `Promise<T>`, `() => T` or `() => Promise<T>`. */
export function unwrapForm(type: Type, types: Types): { type: Type; form: Form } | undefined {
  const promised = argumentOf(type, 'Promise', 'PromiseLike');
  if (promised) return { type: promised, form: 'promise' };
  if (type.kind !== 'function' || type.signature.parameters.length > 0 || !type.signature.returns)
    return undefined;
  const result = types.resolve(type.signature.returns, types.within(type.signature, type.context));
  const awaited = argumentOf(result, 'Promise', 'PromiseLike');
  return awaited ? { type: awaited, form: 'lazyAsync' } : { type: result, form: 'lazy' };
}
