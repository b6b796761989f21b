import type { CommandBus } from './application/command-bus.js';
import type { Revenue } from './application/listeners.js';
import type { Logger } from './ports/index.js';

export class Demo {
  constructor(
    private readonly bus: CommandBus,
    private readonly revenue: Revenue,
    private readonly logger: Logger,
  ) {}

  async run(): Promise<void> {
    await this.bus.send({ type: 'add-product', sku: 'tea', name: 'Green tea', price: 450 });
    await this.bus.send({ type: 'restock', sku: 'tea', quantity: 12 });
    await this.bus.send({ type: 'place-order', email: 'ada@example.com', items: { tea: 10 } });
    this.logger.info(`Revenue: ${this.revenue.cents} cents`);
  }
}
