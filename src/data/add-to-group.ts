// A file of its own, because the graph page uses it in a browser.

/** Adds `item` to the list that `groups` holds under `key`. */
export function addToGroup<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
