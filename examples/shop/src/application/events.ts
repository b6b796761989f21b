import type { Order } from '../domain/order.js';

export interface OrderListener {
  /** It has been paid, or cancelled. */
  changed(order: Order): Promise<void>;
}

export class OrderEvents {
  constructor(private readonly listeners: readonly OrderListener[]) {}

  async publish(order: Order): Promise<void> {
    for (const listener of this.listeners) await listener.changed(order);
  }
}
