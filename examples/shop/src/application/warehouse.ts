import { Refused } from '../domain/errors.js';
import type { Line } from '../domain/order.js';
import type { Stock } from '../ports/index.js';

export class Warehouse {
  constructor(private readonly stock: Stock) {}

  async take(lines: readonly Line[]): Promise<void> {
    for (const { sku, quantity } of lines) {
      if ((await this.stock.countOf(sku)) < quantity) throw new Refused(`too few of ${sku} are in stock`);
    }
    for (const { sku, quantity } of lines) await this.stock.add(sku, -quantity);
  }

  async putBack(lines: readonly Line[]): Promise<void> {
    for (const { sku, quantity } of lines) await this.stock.add(sku, quantity);
  }
}
