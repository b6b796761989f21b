/** What one parameter, argument or key of a service is given: one service, or a list of them in order. */
export type GivenIds = string | readonly string[];

/** One service, as a lock file describes it. */
export interface LockedService {
  /** Its class or function, or a word in brackets for a service that has none, such as `(value)`. */
  target: string;
  /** An alias and a `select` have none of their own. */
  scope?: string;
  /** It has a `when`, or `never` for `when: false`. Any other condition is left out, since it may hold a secret. */
  conditional: boolean | 'never';
  gets: ReadonlyMap<string, GivenIds>;
  /** The name that each entry of `gets` would have if it were written out, such as `args[0]`. The file does not hold this. */
  places?: ReadonlyMap<string, string>;
}

/** The services of one environment, by id. */
export type LockedServices = ReadonlyMap<string, LockedService>;

/** The services of each environment, by its name. The base comes first. */
export type Lock = ReadonlyMap<string, LockedServices>;

export function listGiven(given: GivenIds | undefined): readonly string[] {
  return typeof given === 'string' ? [given] : (given ?? []);
}
