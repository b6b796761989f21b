/* eslint-disable @typescript-eslint/no-implied-eval -- the source is built from numbers alone */
import type { Found } from '../modules/names.js';
import type { Kind } from '../modules/target.js';
import { Box } from './box.js';
import type { Factory } from './kernel/kernel.js';

export function canGenerateCode(): boolean {
  try {
    return typeof new Function('') === 'function';
  } catch {
    return false;
  }
}

/** The general code, for everything but a plain call with a plain result. */
export interface SlowPaths {
  /** A dependency is boxed. */
  build: Factory;
  /** The result may be a promise, or have something to release. */
  finish: (dependencies: unknown[], result: unknown) => unknown;
  /** The target threw. Gives what to throw instead. */
  fail: (thrown: unknown) => Error;
}

let count = 0;

/**
 * A factory for a target that takes exactly its dependencies. It does nothing that the general one does not.
 * V8 learns shapes for each piece of source, so a copy for each service is about three times as fast.
 */
export function generateFactory(
  target: Found & { kind: Kind },
  dependencies: readonly { mayBox: boolean }[],
  slow: SlowPaths,
): Factory {
  const names = dependencies.map((_, index) => `d${index}`);
  const list = names.join();
  const call = target.kind === 'class' ? `new target(${list})` : `Reflect.apply(target, owner, [${list}])`;
  // Equal sources would share what V8 has learnt, so each is numbered.
  const source = `return function build${count++}(${list}) {
    if (${names.map((name) => `(${name}Recipe.mayBox && ${name} instanceof Box)`).join(' || ') || 'false'}) return slow.build(${list});
    let result;
    try { result = ${call}; } catch (thrown) { throw slow.fail(thrown); }
    try {
      if ((result?.then ?? result?.[asyncDispose] ?? result?.[dispose]) === undefined) return result;
    } catch {}
    return slow.finish([${list}], result);
  }`;
  const { asyncDispose, dispose } = Symbol;
  const recipes = Object.fromEntries(names.map((name, index) => [`${name}Recipe`, dependencies[index]]));
  const scope = { target: target.value, owner: target.owner, Box, slow, asyncDispose, dispose, ...recipes };
  return (new Function(...Object.keys(scope), source) as (...values: unknown[]) => Factory)(
    ...Object.values(scope),
  );
}
