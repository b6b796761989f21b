import type { ServiceNode } from '../../wiring/wiring.js';
import { box, type Result } from '../state/box.js';
import { Build, type Steps } from '../state/build.js';
import type { Resolution } from '../state/resolution.js';
import type { Shared } from './shared.js';

/**
 * Runs `steps` for the current resolution, as far as they go without waiting.
 * With `asksLater`, a `get` that they make after an `await` still counts as part of that resolution.
 */
export function runBuild(
  { context, failures }: Shared,
  node: ServiceNode,
  asksLater: boolean,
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
  if (asksLater) context.follow(build, resolution, start);
  else start();
  if (build.failure) throw build.failure;
  if (build.state === 'pending') {
    resolution.track(build);
    return build;
  }
  return box(build.value);
}
