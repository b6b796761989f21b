import { Product } from '../domain/product.js';
import type { Cache, Repository } from '../ports/index.js';

export class CachedProducts implements Repository<Product> {
  constructor(
    private readonly products: Repository<Product>,
    private readonly cache: Cache,
  ) {}

  async find(sku: string): Promise<Product | undefined> {
    const cached = await this.cache.get(sku);
    if (cached === undefined) return this.products.find(sku);
    const { name, price } = JSON.parse(cached) as Product;
    return new Product(sku, name, price);
  }

  async save(product: Product): Promise<void> {
    await this.products.save(product);
    await this.cache.set(product.sku, JSON.stringify(product));
  }
}
