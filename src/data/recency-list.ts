/** An item that a {@link RecencyList} can hold. Only the list sets these. */
export interface Linkable<Item> {
  older: Item | undefined;
  newer: Item | undefined;
}

/** Items in the order in which they were last used. Moving one costs far less than deleting and adding it in a `Map`. */
export class RecencyList<Item extends Linkable<Item>> {
  oldest: Item | undefined;
  #newest: Item | undefined;

  /** Makes an item the newest, and adds it if need be. */
  use(item: Item): void {
    if (item === this.#newest) return;
    this.remove(item);
    item.older = this.#newest;
    if (this.#newest) this.#newest.newer = item;
    this.#newest = item;
    this.oldest ??= item;
  }

  remove(item: Item): void {
    const { older, newer } = item;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    if (item === this.oldest) this.oldest = newer;
    if (item === this.#newest) this.#newest = older;
    item.older = item.newer = undefined;
  }
}
