import type { Parameter } from '../../source/follow/parameters.js';

/** A place that autowiring fills: a parameter, or a member of one. */
export interface Slot extends Parameter {
  /** `options.db` for a member, and `#2` for a second parameter that has no name. */
  label: string;
  /** It is a member of an optional parameter, which is left out as a whole if this member cannot be filled. */
  isInOptional?: boolean;
  /** How many aliases have been expanded in the search for its value. */
  expansions?: number;
}
