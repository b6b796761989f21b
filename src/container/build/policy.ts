import { isObjectLike } from '../../data/plain-data.js';
import type { Policy } from '../../plan/plan.js';

/** Whether the policy covers `thrown`: by code, name or base class, of it or of anything that caused it. */
export function covers({ errors }: Policy, thrown: unknown): boolean {
  if (!errors) return true;
  const causes = new Set([thrown]);
  for (const cause of causes) {
    if (namesOf(cause).some((name) => errors.includes(name))) return true;
    if (!isObjectLike(cause)) continue;
    if ('cause' in cause) causes.add(cause.cause);
    // Node reports a refused connection to "localhost" as one error for each of its addresses.
    if (Array.isArray(cause.errors)) for (const inner of cause.errors) causes.add(inner);
  }
  return false;
}

function namesOf(error: unknown): string[] {
  if (!isObjectLike(error)) return typeof error === 'string' ? [error] : [];
  const names = [error.code, error.name];
  for (
    let level: unknown = Object.getPrototypeOf(error);
    isObjectLike(level);
    level = Object.getPrototypeOf(level)
  ) {
    names.push((level.constructor as { name?: unknown } | undefined)?.name);
  }
  return names.flatMap((name) => (typeof name === 'string' || typeof name === 'number' ? String(name) : []));
}

/** How long to wait after `attempt` has failed, or `undefined` if that was the last. */
export function retryDelay({ retry }: Policy, attempt: number): number | undefined {
  if (!retry || attempt >= retry.attempts) return undefined;
  return retry.delay && Math.min(retry.delay * retry.factor ** (attempt - 1), retry.maxDelay);
}
