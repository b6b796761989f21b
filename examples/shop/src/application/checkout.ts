import type { Order } from '../domain/order.js';
import type { Payments, Repository } from '../ports/index.js';
import type { OrderEvents } from './events.js';
import type { Warehouse } from './warehouse.js';

export class Checkout {
  constructor(
    private readonly warehouse: Warehouse,
    private readonly payments: Payments,
    private readonly orders: Repository<Order>,
    private readonly events: OrderEvents,
  ) {}

  async complete(order: Order): Promise<void> {
    await this.warehouse.take(order.lines);
    try {
      await this.payments.charge(order.id, order.total);
    } catch (error) {
      await this.warehouse.putBack(order.lines);
      throw error;
    }
    await this.orders.save(order);
    await this.events.publish(order);
  }

  async undo(order: Order): Promise<void> {
    await this.payments.refund(order.id);
    await this.warehouse.putBack(order.lines);
    order.status = 'cancelled';
    await this.orders.save(order);
    await this.events.publish(order);
  }
}
