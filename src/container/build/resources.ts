import { type Claims, findDisposeMethod } from '../hooks/claims.js';
import type { Inputs } from '../state/inputs.js';
import type { Lifetime, Resource } from '../state/lifetime.js';
import type { Service } from '../state/service.js';

/** One resource if the instance has a hook to run or something to release, and otherwise none. */
export function resourcesOf(
  service: Service,
  instance: unknown,
  inputs: Inputs,
  lifetime: Lifetime,
  claims: Claims,
): Resource[] {
  if (instance === undefined || instance === null) return [];
  const { node, target, disposeHooks, asksLater } = service;
  const { implementation, kind, start, stop, dispose, onSuccess, onFailure } = node.definition;
  const isCalled =
    implementation.kind === 'method' ? kind !== 'value' : target !== undefined && target.kind !== 'value';
  const method =
    isCalled && !inputs.dependencies.includes(instance) ? findDisposeMethod(instance) : undefined;
  const isClaimed = method !== undefined && claims.claim(instance, node, lifetime);
  const awaitsOutcome = (onSuccess ?? onFailure) !== undefined;
  if (!isClaimed && !awaitsOutcome && disposeHooks.length === 0 && !start && !stop) return [];
  const release = isClaimed && dispose !== false ? () => method.call(instance) : undefined;
  const state = stop && !start ? 'started' : 'built';
  return [{ node, instance, inputs, disposeHooks, release, isClaimed, asksLater, awaitsOutcome, state }];
}
