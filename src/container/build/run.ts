import type { ServiceNode } from '../../wiring/wiring.js';
import type { Disposer } from '../hooks/disposer.js';
import { box, type Result } from '../state/box.js';
import { Build, isUnfinished, type Steps } from '../state/build.js';
import { Failure } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Owner } from '../state/owner.js';
import type { Resolution } from '../state/resolution.js';
import type { Shared } from './shared.js';

/** Builds an instance that `lifetime` will own, together with the transients that are made for it. */
export function buildFor(shared: Shared, lifetime: Lifetime, node: ServiceNode, build: () => Result): Result {
  if (lifetime.isClosed)
    throw new Failure('disposed', node, 'cannot be built: its container or scope is disposed.');
  return runResolution(shared, shared.context.open(node, lifetime), build, lifetime);
}

/** Runs `build` as `resolution`. What it opens goes to `owner` when it succeeds, and is released when it fails. */
export function runResolution(
  { context, disposer }: Shared,
  resolution: Resolution,
  build: () => Result,
  owner: Owner | undefined,
): Result {
  let result: Result;
  try {
    result = context.enter(resolution, build);
  } catch (thrown) {
    disposer.discard(resolution);
    throw thrown;
  }
  if (isUnfinished(result)) endWhenSettled(result, resolution, owner, disposer);
  else disposer.complete(resolution, owner);
  return result;
}

// This is a function of its own because its closure would otherwise be allocated for every resolution.
function endWhenSettled(
  build: Build,
  resolution: Resolution,
  owner: Owner | undefined,
  disposer: Disposer,
): void {
  build.onSettled(() =>
    build.failure ? disposer.discard(resolution) : disposer.complete(resolution, owner),
  );
}

/**
 * Runs `steps` for the current resolution, as far as they go without waiting.
 * With `hasLazyDependencies`, a `get` that they make after an `await` still counts as part of that resolution.
 */
export function runBuild(
  { context, failures }: Shared,
  node: ServiceNode,
  hasLazyDependencies: boolean,
  steps: (build: Build, resolution: Resolution) => Steps<unknown>,
): Result {
  const resolution = context.current as Resolution;
  const build = new Build(node, resolution, (step) => {
    try {
      return context.enter(resolution, step);
    } catch (thrown) {
      throw failures.from(thrown, node);
    }
  });
  const start = (): void => build.run(steps(build, resolution));
  if (hasLazyDependencies) context.follow(build, resolution, start);
  else start();
  if (build.failure) throw build.failure;
  if (build.state === 'pending') {
    resolution.track(build);
    return build;
  }
  return box(build.value);
}
