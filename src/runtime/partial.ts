import { copyData, isObjectLike, isPlainObject, mergeData } from '../data/plain-data.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { joinArguments } from '../modules/call-target.js';
import { isUnfinished } from './build.js';
import { type Inputs, materialize } from './materialize.js';
import { Holder, type Owner, type Resource } from './owner.js';
import type { Recipe } from './recipe.js';

export interface PartialHost {
  /** Runs the target once with these arguments. `keeper` takes what must be disposed, or else the caller does. */
  call(makeArguments: () => unknown[], keeper: Holder | undefined): unknown;
  /** Gives the caller the instance that `produce` carries, or a promise of it. */
  deliver(produce: () => unknown): unknown;
}

/** The function that a `partial: true` service is. With `cache`, `owner` disposes what it builds. */
export function createPartial(recipe: Recipe, inputs: Inputs, owner: Owner, host: PartialHost): unknown {
  const { node, reachesBack } = recipe;
  const { args, cache } = node.definition;
  const instances = new Map<string, unknown>();
  const keys = new ArgumentKeys(inputs.dependencies);
  const resource: Resource = { node, inputs, disposeHooks: [], reachesBack, state: 'built' };
  if (cache) resource.members = new Holder();
  if (cache) owner.add(resource);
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
    return host.deliver(() => (cache ? callCached(makeArguments) : host.call(makeArguments, undefined)));
  };

  const callCached = (makeArguments: (from?: Inputs) => unknown[]): unknown => {
    const key = keys.of(makeArguments({ ...inputs, leavesUnbound: true }));
    if (!instances.has(key)) {
      const carried = host.call(makeArguments, resource.members);
      instances.set(key, carried);
      if (isUnfinished(carried)) carried.onFailed(() => instances.delete(key));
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
      if (Array.isArray(value)) return `[${value.map(inner).join()}]`;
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
