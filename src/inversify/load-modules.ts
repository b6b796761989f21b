import type {
  BindingIdentifier,
  Container,
  ContainerModule,
  ContainerModuleLoadOptions,
  ServiceIdentifier,
} from 'inversify';
import { isObjectLike } from '../data/plain-data.js';
import { hasThen, ignore } from '../data/promises.js';
import { waitFor, type Waiting } from '../data/waiting.js';
import { describeId } from './crossing.js';
import { upgradeMetadata } from './decorators/upgrade-metadata.js';

/** Told when a binding first gives an instance, with the way to deactivate that. */
export type OnActivated = (name: string, deactivate: () => Promise<void>) => void;

type ActivationListener = (id: ServiceIdentifier, binding: BindingIdentifier) => void;
type Activation = (context: unknown, instance: unknown) => unknown;

/**
 * Loads modules of Inversify 7 or 8, in order.
 * Inversify deactivates dependencies first, so each activation is passed on, to be disposed in our order.
 */
export function* loadModules(
  inversify: Container,
  modules: readonly ContainerModule[],
  onActivated: OnActivated,
): Waiting<void> {
  const listener: ActivationListener = (id, binding) =>
    onActivated(describeId(id), () => inversify.unbindAsync(binding));
  for (const [index, module] of modules.entries()) {
    // Inversify's `load` refuses an async module, and its `loadAsync` hides whether there was one.
    let loading: unknown;
    const load: ContainerModule['load'] = (options) =>
      void (loading = module.load(watched(options, listener)));
    // `unload` needs the same id.
    inversify.load({ id: module.id, load } as never);
    if (!hasThen(loading)) continue;
    const loaded = Promise.resolve(loading);
    loaded.catch(ignore);
    yield* waitFor(`The Inversify module at modules[${index}]`, () => loaded);
  }
}

function watched(
  options: ContainerModuleLoadOptions,
  listener: ActivationListener,
): ContainerModuleLoadOptions {
  const rebind: typeof options.rebind = (id) => watchBinding(options.rebind(id), id, listener);
  const namesOfVersion7 = { rebindSync: rebind, unbindSync: options.unbind };
  return {
    ...options,
    ...namesOfVersion7,
    bind: (id) => watchBinding(options.bind(id), id, listener),
    rebind,
    rebindAsync: async (id) => watchBinding(await options.rebindAsync(id), id, listener),
  };
}

/**
 * The same syntax, except that `listener` is told when the binding first gives an instance.
 * Inversify's container-wide handlers do not say which of an id's bindings that was, and a binding has room
 * for only one handler of its own. So this sets that handler, and wraps the module's if it sets one too.
 */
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
          if (name === 'to' || name === 'toSelf') upgradeMetadata(args[0] ?? id);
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
