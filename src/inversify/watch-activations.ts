import type { BindingIdentifier, ContainerModule, ServiceIdentifier } from 'inversify';
import { isObjectLike } from '../data/plain-data.js';
import { hasThen } from '../data/promises.js';

export type ActivationListener = (id: ServiceIdentifier, binding: BindingIdentifier) => void;

type Activation = (context: unknown, instance: unknown) => unknown;

/**
 * The same module, except that `listener` is told when each of its bindings first gives an instance.
 * Inversify's container-wide handlers do not say which of an id's bindings that was, and a binding has room
 * for only one handler of its own. So this sets that handler, and wraps the module's if it sets one too.
 */
export function watchActivations(module: ContainerModule, listener: ActivationListener): ContainerModule {
  const load: ContainerModule['load'] = (options) =>
    module.load({
      ...options,
      bind: (id) => watchBinding(options.bind(id), id, listener),
      rebind: (id) => watchBinding(options.rebind(id), id, listener),
      rebindAsync: async (id) => watchBinding(await options.rebindAsync(id), id, listener),
    });
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- `unload` needs the same id
  return { id: module.id, load } as ContainerModule;
}

function watchBinding<Syntax extends object>(
  start: Syntax,
  id: ServiceIdentifier,
  listener: ActivationListener,
): Syntax {
  let unannounced: BindingIdentifier | undefined;
  const announce = (instance: unknown): unknown => {
    if (unannounced) listener(id, unannounced);
    unannounced = undefined;
    return instance;
  };
  const andAnnounce =
    (activation: Activation): Activation =>
    (context, instance) => {
      const result = activation(context, instance);
      return hasThen(result) ? Promise.resolve(result).then(announce) : announce(result);
    };

  const follow = (step: object): object =>
    new Proxy(step, {
      get(target, name) {
        const method: unknown = Reflect.get(target, name);
        if (typeof method !== 'function') return method;
        return (...args: unknown[]): unknown => {
          const passed = name === 'onActivation' ? [andAnnounce(args[0] as Activation)] : args;
          const next: unknown = Reflect.apply(method, target, passed);
          if (!takesActivation(next)) return next;
          if (target === start) {
            unannounced = next.getIdentifier();
            next.onActivation((_context, instance) => announce(instance));
          }
          return follow(next);
        };
      },
    });
  return follow(start) as Syntax;
}

function takesActivation(
  step: unknown,
): step is { getIdentifier(): BindingIdentifier; onActivation(activation: Activation): unknown } {
  return isObjectLike(step) && typeof step.onActivation === 'function';
}
