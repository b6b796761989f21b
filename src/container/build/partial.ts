import { copyData, isObjectLike, isPlainArray, isPlainObject, mergeData } from '../../data/plain-data.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import { joinArguments } from '../../targets/call-target.js';
import { type Result, unbox } from '../state/box.js';
import { Build, isUnfinished } from '../state/build.js';
import { type Inputs, materialize } from '../state/inputs.js';
import { Owner, Resource } from '../state/owner.js';
import { Resolution } from '../state/resolution.js';
import type { Service } from '../state/service.js';
import { runBuild, runResolution } from './run.js';
import type { Shared } from './shared.js';
import type { TargetRun } from './target-run.js';

/** The function that a `partial: true` service is. With `cache`, what it builds is disposed with `owner`. */
export function createPartial(
  shared: Shared,
  service: Service,
  inputs: Inputs,
  owner: Resolution,
  run: TargetRun,
): unknown {
  const { context } = shared;
  const { node, hasLazyDependencies } = service;
  const { args, cache } = node.definition;
  const instances = new Map<string, Result>();
  const keys = new ArgumentKeys(inputs.dependencies);
  const resource = new Resource(undefined, inputs, hasLazyDependencies);
  if (cache) {
    resource.members = new Owner();
    owner.add(resource);
  }
  let patch: unknown;

  const partial = (...given: unknown[]): unknown => {
    if (resource.state === 'disposed' || (cache && owner.lifetime.isClosed)) {
      throw new WirefileError('disposed', `"${node.id}" has been disposed with its owner.`, {
        serviceId: node.id,
      });
    }
    const updates = patch;
    const makeArguments = (from = inputs): unknown[] => {
      const stored = materialize(args, from);
      return joinArguments(updates === undefined ? stored : applyPatch(stored, copyData(updates)), given);
    };
    return deliver(shared, service, () => (cache ? callCached(makeArguments) : call(makeArguments)));
  };

  const call = (makeArguments: () => unknown[]): Result => {
    const build = (): Result =>
      runBuild(shared, node, hasLazyDependencies, (build, resolution) =>
        run.steps({ build, resolution, makeArguments }),
      );
    const resolution = new Resolution(node, owner.lifetime, context.caller());
    const resolve = (): Result => runResolution(shared, resolution, build, resource.members);
    // What a singleton or a named scope caches outlives the request that first asks for it.
    return cache && !owner.lifetime.slots ? context.outsideScope(resolve) : resolve();
  };

  const callCached = (makeArguments: (from?: Inputs) => unknown[]): Result => {
    const key = keys.of(makeArguments({ ...inputs, leavesUnbound: true }));
    if (!instances.has(key)) {
      const result = call(makeArguments);
      instances.set(key, result);
      if (isUnfinished(result)) result.onFailed(() => instances.delete(key));
    }
    return instances.get(key);
  };

  const update = (options: unknown): void => {
    if (!isPlainObject(options)) {
      throw new WirefileError('bad-value', `update() of "${node.id}" takes an object of options.`);
    }
    patch = mergeData(patch, copyData(options));
  };
  return Object.assign(partial, { update });
}

/** The instance or a promise of it, with failures as the errors that callers see. */
function deliver({ context, failures }: Shared, { node }: Service, call: () => Result): unknown {
  const fail = (thrown: unknown): never => {
    throw failures.errorFor(thrown, node);
  };
  try {
    const result = call();
    // A cached build that has finished still gives a promise, as it did the first time.
    return result instanceof Build ? context.waitFor(result).then(unbox, fail) : unbox(result);
  } catch (thrown) {
    return fail(thrown);
  }
}

/** With a list of arguments, the options are the last one, or a new last one. */
function applyPatch(stored: unknown, patch: unknown): unknown {
  if (!Array.isArray(stored)) return mergeData(stored, patch);
  const list = stored as unknown[];
  return isPlainObject(list.at(-1))
    ? [...list.slice(0, -1), mergeData(list.at(-1), patch)]
    : [...list, patch];
}

/** Gives equal arguments equal keys: plain data by value, and everything else by identity. */
class ArgumentKeys {
  readonly #objects = new WeakMap<object, number>();
  readonly #symbols = new Map<symbol, number>();
  #count = 0;

  /** `services` are never data, even as plain objects: their state may change between calls. */
  constructor(private readonly services: readonly unknown[]) {}

  of(value: unknown, ancestors: readonly unknown[] = []): string {
    const inner = (item: unknown): string => this.of(item, [...ancestors, value]);
    if (!ancestors.includes(value) && !this.services.includes(value)) {
      if (isPlainArray(value)) return `[${value.map(inner).join()}]`;
      if (isPlainObject(value)) {
        const keys = Object.keys(value).sort();
        return `{${keys.map((key) => `${JSON.stringify(key)}:${inner(value[key])}`).join()}}`;
      }
    }
    if (typeof value === 'symbol') return this.#identify(this.#symbols, value);
    if (isObjectLike(value)) return this.#identify(this.#objects, value);
    return typeof value === 'string' ? JSON.stringify(value) : `${typeof value} ${String(value)}`;
  }

  #identify<Key>(
    known: { get(key: Key): number | undefined; set(key: Key, id: number): unknown },
    value: Key,
  ): string {
    const id = known.get(value) ?? this.#count++;
    known.set(value, id);
    return `#${id}`;
  }
}
