import type { EventEmitter } from 'node:events';
import { ignore, isPromise } from '../../data/promises.js';
import type { DecoratorHook } from '../../inversify/decorators/decorator-hooks.js';
import type { Callable } from '../../targets/call-target.js';
import type { Hook } from '../../plan/plan.js';
import type { Linked } from '../../wiring/wiring.js';
import { Failure } from '../state/failure.js';
import { findMember, type Inputs, materializeArguments } from '../state/inputs.js';

/** Calls a hook. Gives a promise only if there is something to wait for. */
export function runHook(
  hook: Hook<Linked> | DecoratorHook,
  instance: unknown,
  inputs: Inputs,
): Promise<unknown> | undefined {
  const result = callHook(hook, instance, inputs);
  return isPromise(result) ? result : undefined;
}

/** Calls a hook, and gives what its method returned. With `until`, that is a promise of the event. */
export function callHook(hook: Hook<Linked> | DecoratorHook, instance: unknown, inputs: Inputs): unknown {
  const { node } = inputs;
  const { value: method, owner } =
    'key' in hook
      ? { value: (instance as Record<PropertyKey, unknown>)[hook.key], owner: instance }
      : findMember(node, instance, hook.method.split('.'), node.id);
  if (typeof method !== 'function') {
    throw new Failure('build-failed', node, `is wired wrongly: its "${hook.method}" is not a method`);
  }
  const args = materializeArguments(hook.args, inputs);
  const call = (): unknown => Reflect.apply(method as Callable, owner, args);
  return hook.until === undefined ? call() : callUntil(call, hook.until, instance, inputs);
}

/** Listens before it calls, because the event may come at once. */
function callUntil(
  call: () => unknown,
  event: string,
  instance: unknown,
  { node }: Inputs,
): Promise<unknown> {
  const listen = listenerFor(instance);
  if (!listen) {
    throw new Failure(
      'build-failed',
      node,
      `is wired wrongly: it emits no events, so "until: ${event}" cannot end`,
    );
  }
  const removers: (() => void)[] = [];
  const emitted = new Promise<void>((resolve, reject) => {
    removers.push(
      listen(event, () => resolve()),
      listen('error', reject),
    );
  });
  const stopListening = (): void => removers.forEach((remove) => remove());
  try {
    const result = call();
    return Promise.all([emitted, isPromise(result) ? result.then(ignore) : undefined]).finally(stopListening);
  } catch (error) {
    emitted.catch(ignore);
    stopListening();
    throw error;
  }
}

type Listen = (event: string, listener: (payload: unknown) => void) => () => void;

function listenerFor(instance: unknown): Listen | undefined {
  const emitter = Object(instance) as Partial<EventEmitter & EventTarget>;
  if (typeof emitter.on === 'function') {
    return (event, listener) => {
      emitter.on?.(event, listener);
      return () => (emitter.removeListener ?? emitter.off)?.call(emitter as EventEmitter, event, listener);
    };
  }
  if (typeof emitter.addEventListener !== 'function') return undefined;
  return (event, listener) => {
    emitter.addEventListener?.(event, listener);
    return () => emitter.removeEventListener?.(event, listener);
  };
}
