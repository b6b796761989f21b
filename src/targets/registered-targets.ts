import { getOwn } from '../data/plain-data.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { parseTarget } from './parse-target.js';

/** A `targets` entry that is imported only when needed. Made by {@link lazy}. */
export class LazyTarget {
  constructor(
    readonly load: () => Promise<unknown>,
    readonly exportName: string | undefined,
  ) {}
}

/**
 * A `targets` entry that bundlers can follow and split: `lazy(() => import('./mailer.js'), 'Mailer')`.
 * With no name, it is the module's default export, else its only one.
 */
export function lazy(load: () => Promise<unknown>, exportName?: string): LazyTarget {
  if (typeof load !== 'function' || !['string', 'undefined'].includes(typeof exportName)) {
    const message =
      "lazy() takes a function and an export's name: lazy(() => import('./mailer.js'), 'Mailer').";
    throw new WirefileError('bad-value', message);
  }
  return new LazyTarget(load, exportName);
}

/** Classes, functions and {@link lazy} entries, by the name that a config uses as a target. */
export type Targets = Readonly<Record<string, unknown>>;

/** The entry that a target names: by its whole text, or else by what stands before the `#`. */
export function findRegistered(
  targets: Targets | undefined,
  text: string,
): { entry: unknown; member: readonly string[] } | undefined {
  if (!targets) return undefined;
  const whole = getOwn(targets, text);
  if (whole !== undefined) return { entry: whole, member: [] };
  const { specifier, member } = parseTarget(text);
  const entry = getOwn(targets, specifier);
  return entry === undefined ? undefined : { entry, member };
}
