import { Order } from '../../domain/order.js';
import type { Pricing } from '../../domain/pricing.js';
import type { Clock, Ids } from '../../ports/index.js';
import type { Catalog } from '../catalog.js';
import type { Checkout } from '../checkout.js';
import type { Command, Handler } from '../command-bus.js';

export class PlaceOrder implements Handler {
  readonly type = 'place-order';

  constructor(
    private readonly catalog: Catalog,
    private readonly pricing: Pricing,
    private readonly checkout: Checkout,
    private readonly ids: Ids,
    private readonly clock: Clock,
  ) {}

  async handle({ email, items }: Command & { email: string; items: Record<string, number> }): Promise<void> {
    const lines = await this.catalog.linesOf(items);
    const total = this.pricing.totalOf(lines);
    await this.checkout.complete(new Order(this.ids.next(), email, lines, total, this.clock.now()));
  }
}
