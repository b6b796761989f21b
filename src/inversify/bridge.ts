import { waitFor, type Waiting } from '../data/waiting.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import { Kernel } from '../runtime/kernel/kernel.js';
import type { RuntimeOptions } from '../runtime/options.js';
import { UserBindings } from './user-bindings.js';

export type Bridge = UserBindings;

/** It comes before the checks, because `'@id'` may name a binding from `modules` or `parent`. */
export function* openBridge({ modules = [], parent }: RuntimeOptions): Waiting<Bridge> {
  const { Container } = yield* waitFor('Inversify', () => import('inversify'));
  const bridge = new UserBindings(new Kernel(Container, parent), parent);
  try {
    yield* waitFor('An Inversify module', () => bridge.load(modules));
  } catch (cause) {
    throw new WirefileError('build-failed', `An Inversify module failed to load: ${describeThrown(cause)}`, {
      cause,
    });
  }
  return bridge;
}

/** For a caller that makes no container: what to ask Inversify for, if `modules` or `parent` binds an id. */
export function* externalFinder(options: RuntimeOptions): Waiting<((id: string) => unknown) | undefined> {
  if (!options.modules && !options.parent) return undefined;
  const bridge = yield* openBridge(options);
  return (id) => bridge.find(id);
}
