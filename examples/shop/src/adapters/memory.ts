import type { Order } from '../domain/order.js';
import type { Product } from '../domain/product.js';
import type { Repository, Stock } from '../ports/index.js';

export abstract class MemoryRepository<Item> implements Repository<Item> {
  readonly #items = new Map<string, Item>();

  protected abstract keyOf(item: Item): string;

  async find(key: string): Promise<Item | undefined> {
    return this.#items.get(key);
  }

  async save(item: Item): Promise<void> {
    this.#items.set(this.keyOf(item), item);
  }
}

export class MemoryProducts extends MemoryRepository<Product> {
  protected keyOf({ sku }: Product): string {
    return sku;
  }
}

export class MemoryOrders extends MemoryRepository<Order> {
  protected keyOf({ id }: Order): string {
    return id;
  }
}

export class MemoryStock implements Stock {
  readonly #counts = new Map<string, number>();

  async countOf(sku: string): Promise<number> {
    return this.#counts.get(sku) ?? 0;
  }

  async add(sku: string, quantity: number): Promise<void> {
    this.#counts.set(sku, (this.#counts.get(sku) ?? 0) + quantity);
  }
}
