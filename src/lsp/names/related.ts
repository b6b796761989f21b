import type { Span } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import type { Mention } from './mentions.js';
import type { MentionInView, View } from './view.js';

export function spanKey({ origin, start }: Span): string {
  return `${origin.file ?? ''}\0${start}`;
}

/**
 * All that must change together with `start`. One line of a file may name something in several environments,
 * namespaces and apps, and each of those has mentions of its own.
 */
export function relatedTo(start: Mention, views: readonly View[]): MentionInView[] {
  const byName = new Map<string, MentionInView[]>();
  const namesAt = new Map<string, string[]>();
  for (const [index, view] of views.entries()) {
    for (const mention of view.mentions) {
      if (mention.kind !== start.kind) continue;
      const name = `${index}\0${view.nameOf(mention)}`;
      addToGroup(byName, name, { view, mention });
      addToGroup(namesAt, spanKey(mention.at), name);
    }
  }
  const names = new Set(namesAt.get(spanKey(start.at)));
  for (const name of names) {
    for (const { mention } of byName.get(name) ?? []) {
      for (const other of namesAt.get(spanKey(mention.at)) ?? []) names.add(other);
    }
  }
  return [...names].flatMap((name) => byName.get(name) ?? []);
}
