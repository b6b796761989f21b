/* eslint-disable @typescript-eslint/no-implied-eval -- the source is built from numbers alone */
import type { Dependency, ServiceNode } from '../../wiring/wiring.js';
import { Box, type Result } from '../state/box.js';
import type { Events } from '../state/events.js';
import type { ImportedTarget, Resolve } from '../state/service.js';

let allowsCode: boolean | undefined;

/** Whether {@link generateCall} can build this service: its arguments are exactly its dependencies, in order. */
export function canInline(
  { definition: { args = [] }, injected }: ServiceNode,
  { kind }: ImportedTarget,
): boolean {
  const isDependency = (arg: unknown, index: number): boolean => {
    const leaf = Object(arg) as Partial<Dependency>;
    return leaf.kind === 'dependency' && leaf.index === index && !leaf.member;
  };
  if (kind === 'value' || !Array.isArray(args) || args.length !== injected.length) return false;
  return args.every(isDependency) && (allowsCode ??= canGenerateCode());
}

/** False where the process forbids `new Function`. Everything works there, but transients are slower. */
function canGenerateCode(): boolean {
  try {
    return typeof new Function('') === 'function';
  } catch {
    return false;
  }
}

/** What generated code hands back to the builder: everything but a plain call with a plain result. */
export interface General {
  id: string;
  /** Set only if there is a listener. */
  events: Events | undefined;
  /** A dependency is a box or a build. */
  build: (dependencies: Result[]) => Result;
  /** The instance may be a promise, or have something to release. */
  finish: (dependencies: Result[], instance: unknown, since?: number) => Result;
  /** The target threw. Gives what to throw instead. */
  fail: (thrown: unknown) => Error;
}

let count = 0;

/**
 * The builder's plain call, written out for one service. It behaves exactly as the general code does.
 * V8 optimises each piece of source for the callees that it has seen, so with a copy for each service it compiles
 * a whole tree of transients into one function.
 */
export function generateCall(
  target: ImportedTarget,
  resolvers: readonly Resolve[],
  general: General,
): Resolve {
  const names = resolvers.map((_, index) => `d${index}`);
  const list = names.join();
  const call = target.kind === 'class' ? `new target(${list})` : `Reflect.apply(target, owner, [${list}])`;
  // Equal sources would share what V8 has learnt, so each is numbered.
  const source = `return function build${count++}() {
    ${names.map((name) => `const ${name} = resolve_${name}();`).join(' ')}
    if (${names.map((name) => `${name} instanceof Box`).join(' || ') || 'false'}) return general.build([${list}]);
    ${general.events ? 'const since = general.events.now();' : ''}
    let instance;
    try { instance = ${call}; } catch (thrown) { throw general.fail(thrown); }
    try {
      if (instance != null && (instance.then ?? instance[asyncDispose] ?? instance[dispose]) === undefined) {
        ${general.events ? "general.events.emit('built', general.id, since);" : ''}
        return instance;
      }
    } catch {}
    return general.finish([${list}], instance${general.events ? ', since' : ''});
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
  const link = new Function(...Object.keys(scope), source) as (...values: unknown[]) => Resolve;
  return link(...Object.values(scope));
}
