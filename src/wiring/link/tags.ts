import { addToGroup } from '../../data/plain-data.js';
import type { ServiceNode, Wiring } from '../wiring.js';

/** Members come in ascending `order`, and then those with none in file order. */
export function collectTags(services: Iterable<ServiceNode>): Wiring['tags'] {
  const members = new Map<string, { id: string; order: number }[]>();
  for (const { definition } of services) {
    const { id, tags } = definition;
    if (!tags) continue;
    const orders = new Map(tags.map(({ name, order = Number.MAX_VALUE }) => [name, order]));
    for (const [name, order] of orders) addToGroup(members, name, { id, order });
  }
  return new Map(
    [...members].map(([name, list]) => [name, list.sort((a, b) => a.order - b.order).map(({ id }) => id)]),
  );
}

export function casesWithTag(cases: ReadonlyMap<string, ServiceNode>, tag: string): ServiceNode[] {
  return [...cases.values()].filter(({ definition }) => definition.tags?.some(({ name }) => name === tag));
}
