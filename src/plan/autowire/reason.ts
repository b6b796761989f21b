import type { Tree } from '../../config/tree.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { SourcePlace } from '../../source/follow/scope.js';
import type { Type } from '../../source/follow/type.js';
import type { Consumer } from './candidates.js';
import type { Slot } from './slot.js';

/** Which rule gave a parameter its value. */
export type AutowireStep =
  | 'bind'
  /** The service's `type` is the parameter's. */
  | 'type'
  /** Its class, or its factory's return type, is exactly that. */
  | 'class'
  /** It is the one written-out service that answers to it, or else the one scanned class. */
  | 'written'
  | 'scanned'
  /** Of several equal candidates, it is the one whose id is the parameter's name. */
  | 'id'
  /** It is a generic service, and no other fits. */
  | 'generic'
  /** It is a member of the service that the parameter's `Pick` is taken from. */
  | 'member'
  /** No service fits, and the parameter takes `null`. */
  | 'null'
  /** Every service that answers to it. */
  | 'all'
  | 'name'
  | 'container'
  | 'inner'
  /** It is left out. */
  | 'default'
  | 'optional'
  /** It is optional, and is left out because filling it would be an error. */
  | 'withdrawn';

/** What was looked for, on behalf of one parameter. */
export interface Search {
  /** The type of the service. For a list, the type of its items. */
  type: Type;
  consumer: Consumer;
  isList: boolean;
}

/** A service that was not given to a parameter. */
export interface Loser {
  id: string;
  /** Worded to follow a colon. */
  why: string;
}

/** A service that does not have a parameter's type, but nearly does. */
export interface NearMiss extends Loser {
  /**
   * - `copy`: it has a type of that name from another copy of the package.
   * - `narrower`: it has the same generic type, with a narrower argument.
   * - `generic`: it is generic, and so fills no list or optional parameter.
   * - `list`: it is a whole list of that type, and not one item.
   * - `missing`: its type comes from a package that is not installed, as one that production has pruned.
   * - `unreadable`: its type cannot be read, and what can be seen suggests that it fits.
   * - `untyped`: its type cannot be read, and nothing speaks for or against it.
   */
  kind: 'copy' | 'narrower' | 'generic' | 'list' | 'missing' | 'unreadable' | 'untyped';
}

/** Why a parameter gets what it does. */
export interface Reason {
  /** For an inline service, its owner. */
  service: string;
  /** `options.db` for a member. */
  parameter: string;
  type?: string;
  at: SourcePlace;
  step: AutowireStep;
  /** The services that were chosen. */
  ids: readonly string[];
  /** For `bind`, the services that its value refers to. */
  boundTo?: readonly string[];
  slot: Slot;
  /** Set if the parameter has a type that services can be looked up by. */
  search?: Search;
  /** The services have the parameter's type only if type arguments are ignored, so the compiler is not asked. */
  isLoose?: boolean;
  /** For a member of a `Pick` that keeps its default, the reference that would give it the service's member. */
  unusedMember?: string;
  /** Set if autowiring by type gave the parameter nothing. It is the service that has the parameter. */
  unfilledFor?: Consumer;
}

/** A parameter or a member that holds many of one type, and that got none of the services which have that type. */
export interface UnfilledCollection {
  slot: Slot;
  ids: string[];
  /** It is a plain array of services, so autowiring could fill it. */
  isList: boolean;
  /** The member of `slot` that is the collection, where `bind` can name only the whole parameter. */
  member?: string;
}

/** The second look at the choices, which `check` and `explain` take. */
export interface AutowiringReview {
  /** The services that have the parameter's type, or nearly have it, and were not given to it. */
  losersOf(reason: Reason): Loser[];
  collectionsOf(reason: Reason): UnfilledCollection[];
  /** Warns of each list and optional parameter that leaves out a service which nearly fits. */
  warnOfNearMisses(reasons: Iterable<Reason>, report: Report): void;
}

/** Where the `args` that autowiring wrote are right, though the compiler would not accept them as they stand. */
export interface Omissions {
  /** By target, how many arguments a call needs when its last parameter is `T | undefined` and gets nothing. */
  argumentCounts: Map<Tree, number>;
  /** The objects that hold only the members that are destructured, or that have a value, each with its type. */
  partialObjects: Map<Tree, Type>;
}

/** An entry of a `bind` in `defaults`. Only all environments together tell whether it is needless. */
export interface DefaultBind {
  key: string;
  at: Place;
  isUsed: boolean;
}

/** A service that the list `parameter` of `service` would have taken, if it were not private to another module. */
export interface PrivateMember {
  id: string;
  service: string;
  parameter: string;
  /** Where the list's service looks from. */
  namespace: string;
}

/** What autowiring has to tell, beside the `args` that it wrote. */
export interface Autowiring {
  /** By the value in `args`. That of a parameter which is left out may be in no `args`. */
  reasons: ReadonlyMap<Tree, Reason>;
  defaultBinds: readonly DefaultBind[];
  review?: AutowiringReview;
  privateMembers?: readonly PrivateMember[];
  omissions?: Omissions;
}
