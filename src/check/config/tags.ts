import { withoutEdit } from '../../config/edits.js';
import { child, entriesOf, itemsOf, placeOf, textOf, type Tree } from '../../config/tree.js';
import type { PatchFix } from '../../errors/advice.js';
import { quoteList } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import { writtenEntry } from '../../plan/autoload/patches.js';
import { placeOfService, withKeys } from '../../plan/autowire/report-problems.js';

/** A list replaces a list, so a patch with `tags: [health]` takes a service out of the tags that `autoload` gave it. */
export function warnOfLostTags({ layers, config, report }: LoadedConfig): void {
  const given = new Map<string, string[]>();
  for (const { tree, isAutoloaded } of layers) {
    const section = child(tree, 'services');
    for (const [key, keys] of entriesOf(section && withoutEdit(section))) {
      const id = config.modules.fullKey(key, tree.at.origin.namespace);
      const tags = child(keys, 'tags');
      if (!tags) continue;
      if (isAutoloaded) given.set(id, namesOf(tags));
      // An edit, or an empty list, says plainly what is meant.
      if (isAutoloaded || itemsOf(tags).length === 0 || !config.services.has(id)) continue;
      const kept = namesOf(child(config.services.get(id)?.settings, 'tags')).concat(namesOf(tags));
      const lost = given.get(id)?.filter((name) => !kept.includes(name)) ?? [];
      given.delete(id);
      if (lost.length === 0) continue;
      const list = `[${namesOf(tags).join(', ')}]`;
      report.warn(
        'bad-value',
        placeOf(tags.at, `services.${id}.tags`),
        `These tags take "${id}" out of ${quoteList(lost)}, which "autoload" put it in`,
        `To add to its tags, write tags: { $append: ${list} }. To replace them, write tags: { $replace: ${list} }.`,
      );
    }
  }
}

function namesOf(tags: Tree | undefined): string[] {
  return itemsOf(tags && withoutEdit(tags)).flatMap((tag) => textOf(child(tag, 'name') ?? tag) ?? []);
}

/** A tag gives a decorated service as its decorator. If the decorator has the tag too, it is in the list twice. */
export function warnOfDoubledDecorators({ wiring, config, report }: LoadedConfig): void {
  for (const { id, definition } of wiring.inner.keys()) {
    const service = config.services.get(id);
    const wrapped = definition.decorates?.id ?? '';
    const doubled = definition.tags?.filter(({ name }) => wiring.tags.get(name)?.includes(wrapped)) ?? [];
    if (!service || doubled.length === 0) continue;
    const names = [...new Set(doubled.map(({ name }) => name))];
    const wired = { id, service, written: writtenEntry(service) };
    const title = `Take "${id}" out of ${quoteList(names)}`;
    const fix: PatchFix = { kind: 'patch', title, service: id, keys: ['tags'], value: { $remove: names } };
    const text = child(wired.written, 'tags')
      ? 'Remove the tag from the decorator.'
      : `Take the decorator out of the tag: ${withKeys(wired, `tags: { $remove: [${names.join(', ')}] }`)}`;
    const message = `"${id}" is in ${quoteList(names)} twice: as itself, and in place of "${wrapped}", which it decorates`;
    report.warn('bad-value', placeOfService(wired), message, { text, fix });
  }
}
