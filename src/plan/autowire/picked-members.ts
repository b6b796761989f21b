import { argumentOf } from '../../source/follow/type.js';
import { isDottedName } from '../../targets/names.js';
import { type AutowiredCall, failed, filled, type Filling, leftOut } from './filling.js';
import { referenceTree } from './references.js';
import type { Slot } from './slot.js';

/**
 * A member of a destructured `Pick<T, K>` that nothing else fills is read from the service that is a `T`.
 * `own` is what the member gets by its own type. The result is `undefined` if that stands.
 */
export function fromPickedService(call: AutowiredCall, slot: Slot, own: Filling): Filling | undefined {
  const { pickedBy, name = '' } = slot;
  if (!pickedBy || call.mode !== 'type' || !isDottedName(name) || name.includes('.')) return undefined;
  // An empty list, `null` or an object with no service in it would hide what the service has.
  const hasService = own.problems.length === 0 && own.reasons.some(([, { ids }]) => ids.length > 0);
  if (own.isNamed === true || hasService || (slot.isInOptional && argumentOf(pickedBy, 'Partial')))
    return undefined;

  const choice = call.chooser.byType({ ...slot, name: undefined, isOptional: false }, pickedBy);
  if ('code' in choice) {
    // If the member's own type is ambiguous or unreadable, that error says more.
    const hasOwnError = own.problems.some(({ isUnmatched }) => !isUnmatched);
    if (choice.isUnmatched === true || slot.hasDefault === true || hasOwnError) return undefined;
    const keys = `bind: { ${name}: '@${choice.candidates?.[0] ?? 'id'}#${name}' }`;
    return failed({ ...choice, keys, fix: undefined, isTentative: true });
  }
  const [id] = choice.ids;
  if (id === undefined || choice.form !== 'service') return undefined;
  if (slot.hasDefault) return leftOut(call, slot, { step: 'default', unusedMember: `@?${id}#${name}` });
  // The service need not have a member that is optional.
  const value = referenceTree(`${id}#${name}`, 'service', call.at, slot.isOptional);
  if (slot.isOptional) call.markTentative(value);
  return filled(call, slot, value, { step: 'member', ids: [id], search: choice.search });
}
