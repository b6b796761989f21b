import type { Hook } from '../plan/plan.js';
import type { Linked, ServiceNode } from '../wiring/wiring.js';
import type { MemberName } from './class-metadata.js';
import type { Decorated } from './read-decorators.js';

/** A hook that a decorator names. Its method is one key, which may be a symbol or hold a dot, and never a path. */
export interface DecoratorHook extends Hook<Linked> {
  key: MemberName;
}

const toHook = (key: MemberName): DecoratorHook => ({ method: String(key), key });

/** A service's `calls` with its `@postConstruct` methods first, and its `@preDestroy` hooks. Each runs once. */
export function hooksOf({ node, decorated }: { node: ServiceNode; decorated: Decorated }): {
  calls: Hook<Linked>[];
  preDestroy: Hook<Linked>[];
} {
  const { calls = [], start, stop } = node.definition;
  const added = decorated.postConstruct.filter((name) => !calls.some(({ method }) => method === name));
  // A `stop` with no `start` always runs.
  const stopped = start ? undefined : stop?.method;
  return {
    calls: [...added.map(toHook), ...calls],
    preDestroy: decorated.preDestroy.filter((name) => name !== stopped).map(toHook),
  };
}
