import type { Disposer } from '../hooks/disposer.js';
import type { Result } from '../state/box.js';
import { type Build, isUnfinished } from '../state/build.js';
import type { Holder } from '../state/lifetime.js';
import type { Resolution } from '../state/resolution.js';
import type { Shared } from './shared.js';

/** Runs `build` as `resolution`. On success, now or later, what it opened goes to `keeper`; on failure it is released. */
export function runResolution(
  { context, disposer }: Shared,
  resolution: Resolution,
  build: () => Result,
  keeper: Holder | undefined,
): Result {
  let result: Result;
  try {
    result = context.enter(resolution, build);
  } catch (thrown) {
    disposer.discard(resolution);
    throw thrown;
  }
  if (isUnfinished(result)) closeLater(result, resolution, keeper, disposer);
  else resolution.close(keeper);
  return result;
}

// Apart from its caller, where the closure would cost every resolution an allocation.
function closeLater(
  build: Build,
  resolution: Resolution,
  keeper: Holder | undefined,
  disposer: Disposer,
): void {
  build.onSettled(() => (build.failure ? disposer.discard(resolution) : resolution.close(keeper)));
}
