import { NotFound } from '../domain/errors.js';
import type { Line } from '../domain/order.js';
import type { Product } from '../domain/product.js';
import type { Repository } from '../ports/index.js';

export class Catalog {
  constructor(private readonly products: Repository<Product>) {}

  async get(sku: string): Promise<Product> {
    const product = await this.products.find(sku);
    if (!product) throw new NotFound(`product "${sku}"`);
    return product;
  }

  linesOf(items: Readonly<Record<string, number>>): Promise<Line[]> {
    return Promise.all(
      Object.entries(items).map(async ([sku, quantity]) => ({
        sku,
        quantity,
        price: (await this.get(sku)).price,
      })),
    );
  }
}
