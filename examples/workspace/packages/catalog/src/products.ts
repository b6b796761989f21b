import { NotFound } from '@acme/platform';
import type { Product, Repository } from './repository.js';

export class Products {
  constructor(private readonly repository: Repository) {}

  list(): Promise<Product[]> {
    return this.repository.all();
  }

  async find(id: string): Promise<Product> {
    const product = (await this.list()).find((one) => one.id === id);
    if (!product) throw new NotFound('such product');
    return product;
  }
}
