import { child, entriesOf, itemsOf, mapTree, type Tree } from '../tree.js';
import type { MergedConfig } from './merge-layers.js';

/** The name of the tag that stands for an autowired list. The lists of a config are numbered from 1. */
export function internalTag(number: number): string {
  return `autowired-${number}`;
}

/** Such a tag means nothing to users, so the tools do not show it among a service's tags. */
export function isInternalTag(name: string): boolean {
  return /^autowired-\d+$/.test(name);
}

/**
 * A value that gives the services `ids` as a list, at the file position of `like`. The list must leave out a service
 * whose `when` is false, which only a tag does. So if any of them has a `when`, they all get the tag `name`, and the
 * value is a `$tagged`.
 */
export function listOfServices(config: MergedConfig, ids: readonly string[], name: string, like: Tree): Tree {
  const { at, keyAt } = like;
  const text = (value: string): Tree => ({ kind: 'scalar', value, at, keyAt });
  const members = ids.flatMap((id) => config.services.get(id) ?? []);
  if (!members.some(({ settings }) => child(settings, 'when'))) {
    return { kind: 'list', items: ids.map((id) => text(`@${id}`)), at, keyAt };
  }
  for (const service of members.flatMap((member) => [member, ...(member.cases?.values() ?? [])])) {
    const own = child(service.settings, 'tags');
    const tags: Tree = { at, keyAt, ...own, kind: 'list', items: [...itemsOf(own), text(name)] };
    service.settings = mapTree(service.settings, [...entriesOf(service.settings), ['tags', tags]]);
  }
  return mapTree(like, [['$tagged', text(name)]]);
}
