import { findService } from '../../config/merge/find-service.js';
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Origin, type Span, textOf, type Tree } from '../../config/tree.js';
import { isServiceId } from '../../targets/names.js';

/** How a parameter takes a service: as it is, or as `() => T`, `() => Promise<T>` or `Promise<T>`. */
export type Form = 'service' | 'lazy' | 'lazyAsync' | 'promise';

/** The service that `name` means where `written` stands. */
export function findId(config: MergedConfig, name: string, written: Tree): string | undefined {
  return findService(config, name, written.at.origin);
}

/** The name in a value that is only `'@name'`. */
export function referenceIn(value: Tree | undefined): string | undefined {
  const text = textOf(value);
  return text?.startsWith('@') && isServiceId(text.slice(1)) ? text.slice(1) : undefined;
}

/** The service that one value refers to, as `'@id'`, `'@?id#member'` or the id under a `$lazy`. `key` is the value's key. */
export function referredBy(config: MergedConfig, value: Tree, key?: string): string | undefined {
  const text = textOf(value);
  const name = isLazyKey(key) ? text : /^@\??([^@#]+)/.exec(text ?? '')?.[1];
  return name === undefined ? undefined : findId(config, name, value);
}

export function isLazyKey(key: string | undefined): boolean {
  return key === '$lazy' || key === '$lazyAsync';
}

/** The service that these settings are only another name for. */
export function aliasedBy(config: MergedConfig, settings: Tree | undefined): string | undefined {
  const value = child(settings, 'value');
  const name = referenceIn(value);
  return value && name !== undefined ? findId(config, name, value) : undefined;
}

/** The id, then each that it is an alias of. */
export function aliasChain(config: MergedConfig, id: string): string[] {
  if (!child(config.services.get(id)?.settings, 'value')) return [id];
  const chain = new Set([id]);
  for (const link of chain) chain.add(aliasedBy(config, config.services.get(link)?.settings) ?? id);
  return [...chain];
}

const EXACT_ORIGINS = new WeakMap<Origin, Origin>();

/**
 * The same position, marked so that the full id which autowiring writes there is not looked up again.
 * `'@container'` there is the container of `namespace`.
 */
export function withFullIds({ origin, start, end }: Span, namespace: string): Span {
  const known = EXACT_ORIGINS.get(origin);
  const exact: Origin = known?.namespace === namespace ? known : { ...origin, namespace, hasFullIds: true };
  EXACT_ORIGINS.set(origin, exact);
  return { origin: exact, start, end };
}

/** The value that gives the service `id` in this form. */
export function referenceTree(id: string, form: Form, at: Span, mayBeAbsent = false): Tree {
  const text = (value: string): Tree => ({ kind: 'scalar', value, at });
  if (form === 'service') return text(`@${mayBeAbsent ? '?' : ''}${id}`);
  const entries = new Map([[form === 'lazy' ? '$lazy' : '$lazyAsync', text(id)]]);
  if (form === 'promise') entries.set('as', text('promise'));
  return { kind: 'map', entries, at };
}

/** The same value as YAML. */
export function referenceText(id: string, form: Form): string {
  if (form === 'service') return `'@${id}'`;
  return form === 'promise' ? `{ $lazyAsync: ${id}, as: promise }` : `{ $${form}: ${id} }`;
}
