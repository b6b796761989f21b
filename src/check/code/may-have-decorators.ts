import type { LoadedConfig } from '../../load-config.js';
import { type ServiceNode, targetOf } from '../../wiring/wiring.js';

/** Whether Inversify's decorators may wire any of the services, as far as can be told without importing them. */
export function mayHaveDecorators(loaded: LoadedConfig): boolean {
  return loaded.wiring.nodes.some((node) => mayBeDecorated(node, loaded));
}

function mayBeDecorated(node: ServiceNode, { source, plan }: LoadedConfig): boolean {
  const { args, partial, kind = 'class', unwired } = node.definition;
  const target = targetOf(node);
  if (!target || args !== undefined || partial || unwired || kind !== 'class') return false;
  // The options module has imported these, and Inversify with them if they have its decorators.
  if (target.kind !== 'module') return target.kind !== 'global' && 'getOwnMetadata' in Reflect;
  if (!target.url.startsWith('file:')) return false;
  const text = target.member.length === 0 ? target.url : `${target.url}#${target.member.join('.')}`;
  const instance = source().calleeOf(text, plan.base)?.instance;
  // A decorator that the project declares itself may apply Inversify's.
  const decorators = instance ? source().decoratorsOf(instance) : [];
  return decorators.some(({ from = 'inversify' }) => from.includes('inversify'));
}
