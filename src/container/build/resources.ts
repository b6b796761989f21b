import { ignore } from '../../data/promises.js';
import { HOOK_KEYS } from '../../data/service-keys.js';
import type { Hook } from '../../plan/plan.js';
import { type Linked, outsideNode, type ServiceNode } from '../../wiring/wiring.js';
import { type Claims, findDisposeMethod } from '../hooks/claims.js';
import { runHook } from '../hooks/run-hook.js';
import type { Inputs } from '../state/inputs.js';
import type { Lifetime } from '../state/lifetime.js';
import { Resource } from '../state/owner.js';
import type { Service } from '../state/service.js';

/** Whether the config gives a service a hook that runs after its build. */
export function hasLaterHooks({ definition }: ServiceNode): boolean {
  return HOOK_KEYS.some((key) => definition[key]);
}

/** Gives a resource if the instance has a hook to run or something to release, and decides how to dispose it. */
export function resourceOf(
  service: Service,
  instance: unknown,
  inputs: Inputs,
  lifetime: Lifetime,
  claims: Claims,
): Resource | undefined {
  if (instance === undefined || instance === null) return undefined;
  const { node, target, disposeHooks, hasLazyDependencies } = service;
  const { implementation, kind, start, stop, dispose, onSuccess, onFailure } = node.definition;
  const isCalled =
    implementation.kind === 'method' ? kind !== 'value' : target !== undefined && target.kind !== 'value';
  const method =
    isCalled && !inputs.dependencies.includes(instance) ? findDisposeMethod(instance) : undefined;
  const isClaimed = method !== undefined && claims.claim(instance, node, lifetime);
  const awaitsOutcome = (onSuccess ?? onFailure) !== undefined;
  if (!isClaimed && disposeHooks.length === 0 && !hasLaterHooks(node)) return undefined;

  const resource = new Resource(instance, inputs, hasLazyDependencies);
  resource.isClaimed = isClaimed;
  resource.awaitsOutcome = awaitsOutcome;
  if (awaitsOutcome) resource.scope = lifetime;
  if (stop && !start) resource.state = 'started';
  if (disposeHooks.length > 0) {
    resource.dispose = () => runInTurn(disposeHooks, resource);
  } else if (isClaimed && dispose !== false) {
    resource.dispose = () => method.call(instance);
    resource.isReleasedByStop = true;
  }
  return resource;
}

/** The resource for an instance that one of the application's Inversify bindings has made. */
export function externalResource(name: string, deactivate: () => unknown): Resource {
  const inputs = { node: outsideNode(name, 'external'), dependencies: [], lazyOf: ignore };
  const resource = new Resource(undefined, inputs, false);
  resource.dispose = deactivate;
  return resource;
}

function runInTurn([hook, ...rest]: readonly Hook<Linked>[], resource: Resource): unknown {
  if (!hook) return undefined;
  const next = (): unknown => runInTurn(rest, resource);
  return runHook(hook, resource.instance, resource.inputs)?.then(next) ?? next();
}
