import type { MergedConfig } from '../../config/merge/merge-layers.js';
import type { Span, Tree } from '../../config/tree.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Binds } from './binds.js';
import type { Chooser } from './choose.js';
import type { AutowireProblem } from './problems.js';
import type { Omissions, Reason } from './reason.js';
import type { Slot } from './slot.js';

/** What a parameter gets. It is left out if it has neither `value` nor `problems`. */
export interface Filling {
  value?: Tree;
  problems: readonly AutowireProblem[];
  reasons: readonly (readonly [Tree, Reason])[];
  /** `args` or `bind` gives it, or one of its members. */
  isNamed?: boolean;
  /** The value comes from a tentative choice. */
  isTentative?: boolean;
}

export const STAYS_EMPTY = 'The parameter is optional, so it stays empty';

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
  /** Notes a parameter that gets nothing, though a service may fit it. `outcome` is a sentence that says why. */
  tolerate: (problem: AutowireProblem, outcome: string) => void;
  /** Notes a value that is to be withdrawn if it turns out to cause an error. */
  markTentative: (value: Tree) => void;
}

type Why = Pick<Reason, 'step' | 'ids' | 'search' | 'boundTo' | 'isLoose' | 'unusedMember'>;

/** The parameter gets `value`. */
export function filled(
  { service, chooser, mode }: AutowiredCall,
  slot: Slot,
  value: Tree,
  why: Why,
): Filling {
  const { step, ids, boundTo, isLoose, unusedMember } = why;
  // Nothing was sought for a parameter that is bound or has a default, but `explain` lists what it could have got.
  const unsought = step === 'bind' || step === 'default' ? (slot.nonNull ?? slot.type) : undefined;
  const search = why.search ?? (unsought && { type: unsought, consumer: chooser.consumer, isList: false });
  const { label: parameter, at } = slot;
  const type = slot.type?.text;
  const reason = { service, parameter, type, at, step, ids, boundTo, slot, search, isLoose, unusedMember };
  const isUnfilled = mode === 'type' && (step === 'default' || step === 'optional');
  const unfilledFor = isUnfilled ? chooser.consumer : undefined;
  return { value, problems: [], reasons: [[value, { ...reason, unfilledFor }]] };
}

/** The parameter gets nothing. Its reason is kept under a placeholder, which stands in `args` if a later one has a value. */
export function leftOut(call: AutowiredCall, slot: Slot, why: Omit<Why, 'ids'>): Filling {
  const placeholder: Tree = { kind: 'scalar', value: undefined, at: call.at };
  return { ...filled(call, slot, placeholder, { ...why, ids: [] }), value: undefined };
}

export function failed(problem: AutowireProblem): Filling {
  return { problems: [problem], reasons: [] };
}
