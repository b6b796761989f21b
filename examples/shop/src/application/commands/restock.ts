import type { Stock } from '../../ports/index.js';
import type { Catalog } from '../catalog.js';
import type { Command, Handler } from '../command-bus.js';

export class Restock implements Handler {
  readonly type = 'restock';

  constructor(
    private readonly catalog: Catalog,
    private readonly stock: Stock,
  ) {}

  async handle({ sku, quantity }: Command & { sku: string; quantity: number }): Promise<void> {
    const product = await this.catalog.get(sku);
    await this.stock.add(product.sku, quantity);
  }
}
