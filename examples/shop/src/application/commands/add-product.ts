import { Product } from '../../domain/product.js';
import type { Repository } from '../../ports/index.js';
import type { Command, Handler } from '../command-bus.js';

export class AddProduct implements Handler {
  readonly type = 'add-product';

  constructor(private readonly products: Repository<Product>) {}

  handle({ sku, name, price }: Command & Product): Promise<void> {
    return this.products.save(new Product(sku, name, price));
  }
}
