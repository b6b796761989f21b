import { NotFound, Refused } from '../../domain/errors.js';
import type { Order } from '../../domain/order.js';
import type { Repository } from '../../ports/index.js';
import type { Checkout } from '../checkout.js';
import type { Command, Handler } from '../command-bus.js';

export class CancelOrder implements Handler {
  readonly type = 'cancel-order';

  constructor(
    private readonly orders: Repository<Order>,
    private readonly checkout: Checkout,
  ) {}

  async handle({ id }: Command & { id: string }): Promise<void> {
    const order = await this.orders.find(id);
    if (!order) throw new NotFound(`order "${id}"`);
    if (order.status === 'cancelled') throw new Refused(`${id} is cancelled already`);
    await this.checkout.undo(order);
  }
}
