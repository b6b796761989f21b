import { addToGroup } from '../../data/plain-data.js';
import type { Report } from '../../errors/report.js';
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

/** What `$taggedMap` calls a service that has `tag`. */
export function keyInTag({ definition }: ServiceNode, tag: string): string {
  return (
    definition.tags?.findLast(({ name, key }) => name === tag && key !== undefined)?.key ?? definition.id
  );
}

/** A map has room for one service under each key. `mayBeAbsent` tells of a `when` that has not been decided. */
export function checkTagKeys(
  tags: Wiring['tags'],
  declared: ReadonlyMap<string, ServiceNode>,
  mayBeAbsent: (id: string) => boolean,
  report: Report,
): void {
  for (const [tag, ids] of tags) {
    const firsts = new Map<string, string>();
    for (const id of ids) {
      const node = declared.get(id) as ServiceNode;
      const key = keyInTag(node, tag);
      const first = firsts.get(key);
      if (first === undefined) firsts.set(key, id);
      else if (!mayBeAbsent(first) || !mayBeAbsent(id)) {
        const message = `"${first}" and "${id}" both have the key "${key}" in the tag "${tag}"`;
        report.error('bad-value', node.definition.at, message, 'Give one of them another "key".');
      }
    }
  }
}

export function casesWithTag(cases: ReadonlyMap<string, ServiceNode>, tag: string): ServiceNode[] {
  return [...cases.values()].filter(({ definition }) => definition.tags?.some(({ name }) => name === tag));
}
