/* eslint-disable @typescript-eslint/no-implied-eval -- the source is built from numbers alone */
import { Box, type Result } from '../state/box.js';
import type { ImportedTarget } from '../state/service.js';

/** False where the process forbids `new Function`. Everything works there, but transients are slower. */
export function canGenerateCode(): boolean {
  try {
    return typeof new Function('') === 'function';
  } catch {
    return false;
  }
}

/** The builder's general code, for everything but a plain call with a plain result. */
export interface General {
  /** A dependency is a box or a build. */
  build: (dependencies: Result[]) => Result;
  /** The instance may be a promise, or have something to release. */
  finish: (dependencies: Result[], instance: unknown) => Result;
  /** The target threw. Gives what to throw instead. */
  fail: (thrown: unknown) => Error;
}

let count = 0;

/**
 * Resolves a target's dependencies and calls it with them. It does nothing that the general code does not.
 * V8 learns shapes and callees for each piece of source, so with a copy for each service it compiles a whole tree
 * of them into one function.
 */
export function generateCall(
  target: ImportedTarget,
  resolvers: readonly (() => Result)[],
  general: General,
): () => Result {
  const names = resolvers.map((_, index) => `d${index}`);
  const list = names.join();
  const call = target.kind === 'class' ? `new target(${list})` : `Reflect.apply(target, owner, [${list}])`;
  // Equal sources would share what V8 has learnt, so each is numbered.
  const source = `return function build${count++}() {
    ${names.map((name) => `const ${name} = resolve_${name}();`).join(' ')}
    if (${names.map((name) => `${name} instanceof Box`).join(' || ') || 'false'}) return general.build([${list}]);
    let instance;
    try { instance = ${call}; } catch (thrown) { throw general.fail(thrown); }
    try {
      if (instance != null && (instance.then ?? instance[asyncDispose] ?? instance[dispose]) === undefined) return instance;
    } catch {}
    return general.finish([${list}], instance);
  }`;
  const { asyncDispose, dispose } = Symbol;
  const resolve = Object.fromEntries(names.map((name, index) => [`resolve_${name}`, resolvers[index]]));
  const scope = {
    target: target.value,
    owner: target.owner,
    Box,
    general,
    asyncDispose,
    dispose,
    ...resolve,
  };
  const link = new Function(...Object.keys(scope), source) as (...values: unknown[]) => () => Result;
  return link(...Object.values(scope));
}
