import type { WirefileError } from '../../errors/wirefile-error.js';
import type { Shared } from '../build/shared.js';
import { inDependencyOrder } from '../hooks/dependency-order.js';
import type { Errors } from '../hooks/disposer.js';
import { Failure } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resource } from '../state/owner.js';

/**
 * Runs `onSuccess` or `onFailure` for each service of a scope that has had neither, dependents first, one at a time.
 * The scope stays open for them. `afterwards` is called in the very tick in which no hook is due and nothing is being built.
 * A failure of `onFailure` goes to `errors`, and one of `onSuccess` to the scope's outcome.
 */
export async function runOutcomeHooks(
  shared: Shared,
  scope: Lifetime,
  errors: Errors,
  afterwards?: () => Promise<void> | undefined,
): Promise<void> {
  let due: Resource[] = [];
  let seen = { list: scope.resources, count: 0 };
  for (;;) {
    while (scope.isBusy) await shared.disposer.drain(scope);
    const resources = scope.resources ?? [];
    const added = resources === seen.list ? resources.slice(seen.count) : resources;
    // Sorting is costly, so it is repeated only when a hook has built another service with an outcome hook.
    if (added.some(awaitsOutcome)) due = inDependencyOrder(resources, scope).filter(awaitsOutcome);
    seen = { list: resources, count: resources.length };
    let next = due.pop();
    // An overlapping call may have run some of them.
    while (next && !next.awaitsOutcome) next = due.pop();
    if (!next) return afterwards?.();
    // Tracked before it begins, so that an overlapping call waits for it.
    const running = Promise.resolve().then(() => runOne(shared, scope, next, errors));
    scope.track(running);
    await running;
  }
}

function awaitsOutcome(resource: Resource): boolean {
  return resource.awaitsOutcome;
}

async function runOne(
  { disposer, failures }: Shared,
  scope: Lifetime,
  resource: Resource,
  errors: Errors,
): Promise<void> {
  const outcome = scope.ensureOutcome();
  const { node } = resource;
  if (outcome.hasSucceeded) {
    const thrown: WirefileError[] = [];
    await disposer.conclude(resource, 'onSuccess', thrown);
    outcome.successError ??= thrown[0];
    if (thrown[0]) outcome.fail(thrown[0].cause);
    else if (node.definition.onSuccess) outcome.hasCommitted = true;
    return;
  }
  if (outcome.isCutShort && node.definition.onSuccess) {
    const problem = 'did not run onSuccess, because the container was disposed before its scope had ended';
    outcome.successError ??= failures.toError(new Failure('disposed', node, problem));
  }
  outcome.wasUndecided ||= !outcome.failure && outcome.awaitsSuccess;
  // Once anything has been undone, it is too late to succeed.
  outcome.fail(undefined);
  await disposer.conclude(resource, 'onFailure', errors, outcome.failure?.reason);
}
