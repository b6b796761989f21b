import {
  argumentOf,
  mappedFrom,
  type NamedType,
  partsOf,
  type Type,
  whyUnreadable,
} from '../../source/follow/type.js';
import type { Consumer } from './candidates.js';
import type { ChooserContext, ChosenServices } from './choice.js';
import * as problems from './problems.js';
import type { AutowireProblem } from './problems.js';
import { expandedOnce, isPlainData, isSearchable } from './searchable-types.js';
import type { Slot } from './slot.js';

/** Picks the services for a parameter that is a list of `item`. */
export function chooseMembers(
  slot: Slot,
  item: Type,
  consumer: Consumer,
  context: ChooserContext,
): ChosenServices | AutowireProblem {
  const { types, generics } = context.source;
  const body = types.bodyOf(item);
  // Such a list holds data, such as rows to insert.
  if (argumentOf(body ?? item, 'Partial')) return problems.neverGuessed(slot, 'a list of Partials');
  const whole = mappedFrom(body ?? item);
  const expanded = expandedOnce(slot);
  if (!isSearchable(item))
    return whole && expanded
      ? chooseMembers(expanded, whole, consumer, context)
      : problems.unsearchable(slot, item);
  if (isPlainData(item, types)) return problems.neverGuessed(slot, 'a list of plain values');

  const type = item.kind === 'named' ? generics.withoutConstraints(item) : item;
  const found = context.candidates().members(type, consumer);
  const isTentative = item.kind === 'intersection';
  const unsure = found.find(({ uncertainty }) => uncertainty);
  if (unsure) return { ...problems.uncertainCandidate(slot, unsure, found), isTentative };
  if (found.length === 0 && item.kind === 'named') {
    const meaning = whole ?? (body?.kind === 'intersection' || item.returned ? body : undefined);
    if (meaning && expanded) return chooseMembers(expanded, meaning, consumer, context);
    const problem = whyNotEmpty(slot, item, consumer, context);
    if (problem) return problem;
  }
  const isLoose = partsOf(type).some((arg, index) => arg !== partsOf(item)[index]);
  return {
    step: 'all',
    ids: found.map(({ id }) => id),
    search: { type, consumer, isList: true },
    isLoose,
    isTentative,
  };
}

/** A list may be empty, but not merely because its type is not understood. */
function whyNotEmpty(
  slot: Slot,
  item: NamedType,
  consumer: Consumer,
  { source: { shapes, types }, candidates }: ChooserContext,
): AutowireProblem | undefined {
  const body = types.bodyOf(item);
  if (whyUnreadable(item) !== undefined) return problems.unsearchable(slot, item);
  if (body && body.kind !== 'object') return problems.unsearchable(slot, body);
  if (item.from === 'global') return problems.neverGuessed(slot, 'a list of a global type');
  if (item.isMissing) return problems.cannotTell(slot, `"${item.from ?? ''}" is not installed`);
  const covers = (wanted: Type | undefined, offered: Type): boolean => {
    const union = wanted && (types.bodyOf(wanted) ?? wanted);
    const keys = union?.kind === 'union' ? union.members.map(({ key }) => key) : [wanted?.key];
    return shapes.ancestorsOf(offered).some(({ type }) => keys.includes(type.key));
  };
  // `Handler[]` and `Handler<Command>[]` are likely meant to hold a `Handler<Create>`.
  const narrower = candidates()
    .relatives(item, consumer)
    .find(
      ({ type }) =>
        !item.text.includes('<') || partsOf(type).every((arg, index) => covers(item.args[index], arg)),
    );
  return narrower && problems.narrowerMembers(slot, item, narrower);
}
