import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { child, entriesOf, itemsOf, mapTree, textOf, type Tree } from '../../config/tree.js';

/** The tags that scans would have given each class that a target names: by module, and then by the class's declaration. */
export type WithheldTags = ReadonlyMap<string, ReadonlyMap<string, readonly Tree[]>>;

/**
 * Writing a class or a factory out as a service must not take it out of the tags of its `autoload` entry.
 * `declarationsOf` gives a service's class, and its factory.
 */
export function restoreTags(
  { services, modules }: MergedConfig,
  withheld: WithheldTags,
  declarationsOf: (settings: Tree) => (string | undefined)[],
): void {
  const tagsOf = (service: MergedService): readonly Tree[] =>
    [service, ...(service.replaced ?? [])].flatMap(({ settings, cases }) => {
      const module = modules.around(settings.at.origin.namespace)?.namespace ?? '';
      if (!cases)
        return declarationsOf(settings).flatMap((one) => withheld.get(module)?.get(one ?? '') ?? []);
      const [first = [], ...others] = [...cases.values()].map(tagsOf);
      return first.filter((tag) => others.every((tags) => tags.includes(tag)));
    });
  for (const service of withheld.size > 0 ? services.values() : []) {
    const added = (service.caseOf ?? child(service.settings, 'decorates')) ? [] : tagsOf(service);
    for (const one of added.length > 0 ? [service, ...(service.cases?.values() ?? [])] : [])
      addTags(one, added);
  }
}

function addTags(service: MergedService, added: readonly Tree[]): void {
  const own = child(service.settings, 'tags');
  const byName = new Map([...added, ...itemsOf(own)].map((tag) => [textOf(child(tag, 'name') ?? tag), tag]));
  const tags: Tree = {
    at: (own ?? service.settings).at,
    keyAt: own?.keyAt,
    kind: 'list',
    items: [...byName.values()],
  };
  service.settings = mapTree(service.settings, [...entriesOf(service.settings), ['tags', tags]]);
}
