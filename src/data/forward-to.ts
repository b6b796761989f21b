import type { Method } from './method.js';

// Promises and containers look for these in whatever they are given, and that must not count as a use.
const NEVER_FORWARDED = new Set<PropertyKey>(['then', Symbol.dispose, Symbol.asyncDispose]);

/** An object that stands for whatever `find` gives at the time of each use. It is never awaited or disposed. */
export function forwardTo(find: () => unknown): object {
  const current = (): object => Object(find()) as object;
  // A method runs on the real object, where its #private fields are, even if it was put aside for later.
  const forwardMethod = (method: Method, key: PropertyKey): Method =>
    new Proxy(method, {
      apply(_method, _self, args: unknown[]) {
        const object = current();
        return Reflect.apply(Reflect.get(object, key) as Method, object, args);
      },
    });
  return new Proxy(
    {},
    {
      get(_target, key) {
        if (NEVER_FORWARDED.has(key)) return undefined;
        const value: unknown = Reflect.get(current(), key);
        return typeof value === 'function' && key !== 'constructor'
          ? forwardMethod(value as Method, key)
          : value;
      },
      set: (_target, key, value) => Reflect.set(current(), key, value),
      has: (_target, key) => !NEVER_FORWARDED.has(key) && Reflect.has(current(), key),
      deleteProperty: (_target, key) => Reflect.deleteProperty(current(), key),
      defineProperty: (_target, key, descriptor) => Reflect.defineProperty(current(), key, descriptor),
      ownKeys: () => Reflect.ownKeys(current()),
      getOwnPropertyDescriptor(_target, key) {
        const descriptor = Reflect.getOwnPropertyDescriptor(current(), key);
        // A proxy may not call a property fixed that its own target lacks.
        return descriptor && { ...descriptor, configurable: true };
      },
      getPrototypeOf: () => Reflect.getPrototypeOf(current()),
    },
  );
}
