import { keysWhere, type KeysWith } from '../data/service-keys.js';
import { type Evaluated, mapDefinition, type ServiceDefinition, type Value } from './plan.js';
import { type LeafOf, someLeaf } from './value.js';

const REFERENCE_KEYS = keysWhere(
  ({ form, isAppliedEarly }) => !isAppliedEarly && (form === 'id' || form === 'ids' || form === 'reference'),
) as Exclude<KeysWith<{ form: 'id' | 'ids' | 'reference' }>, 'extends'>[];

/** What a service refers to, itself or through its inline services. */
export interface ReferredNames {
  ids: string[];
  tags: string[];
  inlineIds: string[];
}

/** A reference that stands in a param is found only once the service has been evaluated. */
export function referredNames(
  service: ServiceDefinition<Value | Evaluated>,
  names: ReferredNames = { ids: [], tags: [], inlineIds: [] },
): ReferredNames {
  for (const reference of [
    ...REFERENCE_KEYS.flatMap((key) => service[key]),
    service.scopeKey,
    service.policy?.fallback,
  ])
    if (reference) names.ids.push(reference.id);
  mapDefinition(service, (value) =>
    someLeaf<LeafOf<Value | Evaluated>>(value, (leaf) => {
      if (leaf.kind === 'inline') referredNames(leaf.service, names).inlineIds.push(leaf.service.id);
      else if (leaf.kind === 'tagged' || leaf.kind === 'taggedMap') names.tags.push(leaf.tag);
      else if (leaf.kind === 'service' || leaf.kind === 'lazy' || leaf.kind === 'lazyAsync')
        names.ids.push(leaf.id);
      return false;
    }),
  );
  return names;
}
