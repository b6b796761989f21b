import type { Tree } from '../../config/tree.js';
import type { Place } from '../../errors/diagnostic.js';
import type { SourcePlace } from '../../source/follow/scope.js';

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
  /** Every service that answers to it. */
  | 'all'
  | 'name'
  | 'container'
  | 'inner'
  /** It is left out. */
  | 'default'
  | 'optional';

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
}

/** An entry of a `bind` in `defaults`. Only all environments together tell whether it is needless. */
export interface DefaultBind {
  key: string;
  at: Place;
  isUsed: boolean;
}

/** What autowiring has to tell, beside the `args` that it wrote. */
export interface Autowiring {
  /** By the value in `args`. That of a parameter which is left out may be in no `args`. */
  reasons: ReadonlyMap<Tree, Reason>;
  defaultBinds: readonly DefaultBind[];
}
