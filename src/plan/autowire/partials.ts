import { quoteList } from '../../errors/suggest.js';
import { type AutowiredCall, failed, type Filling } from './filling.js';
import { type AutowireProblem, cannotTell } from './problems.js';
import { referenceText } from './references.js';
import type { Slot } from './slot.js';

/**
 * A partial's caller passes data such as `user: User | null` or `changes: Partial<User>`. If a scanned `User` filled
 * that parameter, each of the caller's arguments would move one place. So a partial takes no indirect or tentative choice.
 * The result is `undefined` if `filling` stands.
 */
export function leftToCaller(
  call: AutowiredCall,
  slot: Slot,
  filling: Filling,
  isIndirect: boolean,
): Filling | undefined {
  const { problems, reasons, isNamed, isTentative } = filling;
  const isUnsure = isIndirect || isTentative === true || problems.some((problem) => problem.isTentative);
  if (isNamed === true || slot.hasDefault === true || !isUnsure) return undefined;
  const ids = [...reasons.flatMap(([, reason]) => reason.ids), ...problems.flatMap(blockingCandidates)];
  const [first] = ids;
  if (first !== undefined) {
    const isMember = reasons.some(([, { step }]) => step === 'member');
    const value = referenceText(isMember ? `${first}#${slot.name ?? ''}` : first, 'service');
    const problem = {
      ...cannotTell(slot, `${quoteList(ids)} may fit`),
      hint: 'If the caller is to pass it, write "autowire: bind" and bind the other parameters. Or say what it gets',
      keys: slot.name === undefined ? 'args: […]' : `bind: { ${slot.name}: ${value} }`,
      fix: undefined,
    };
    call.tolerate(problem, 'The service is a partial, so its caller passes that argument');
  }
  return failed({ ...cannotTell(slot, 'it is left to the caller'), isUnmatched: true });
}

function blockingCandidates({ isUnmatched, candidates = [] }: AutowireProblem): readonly string[] {
  return isUnmatched ? [] : candidates;
}
