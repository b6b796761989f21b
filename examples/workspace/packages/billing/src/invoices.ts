import type { Products } from '@acme/catalog';
import type { Logger } from '@acme/platform';
import type { Payments } from './payments.js';
import type { Invoice, Repository } from './repository.js';

export class Invoices {
  constructor(
    private readonly repository: Repository,
    private readonly products: Products,
    private readonly payments: Payments,
    private readonly logger: Logger,
  ) {}

  async create(productId: string): Promise<Invoice> {
    const { id, cents } = await this.products.find(productId);
    const invoice = await this.repository.add(id, cents);
    this.logger.info({ invoice: invoice.id }, 'invoice stored');
    await this.payments.charge(cents);
    return invoice;
  }

  list(): Promise<Invoice[]> {
    return this.repository.all();
  }
}
