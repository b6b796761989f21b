import type { Order } from '../domain/order.js';
import type { Mailer, Stock } from '../ports/index.js';
import type { OrderListener } from './events.js';

export class CustomerMail implements OrderListener {
  constructor(private readonly mailer: Mailer) {}

  changed({ email, id, status }: Order): Promise<void> {
    return this.mailer.send(email, `${id} is ${status}`);
  }
}

export class LowStockAlert implements OrderListener {
  constructor(
    private readonly stock: Stock,
    private readonly mailer: Mailer,
    private readonly buyer: string,
    private readonly threshold = 3,
  ) {}

  async changed({ lines }: Order): Promise<void> {
    for (const { sku } of lines) {
      const count = await this.stock.countOf(sku);
      if (count < this.threshold) await this.mailer.send(this.buyer, `${count} of ${sku} left`);
    }
  }
}

export class Revenue implements OrderListener {
  cents = 0;

  async changed({ status, total }: Order): Promise<void> {
    this.cents += status === 'paid' ? total : -total;
  }
}
