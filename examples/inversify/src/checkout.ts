import { inject, injectable, multiInject, postConstruct } from 'inversify';
import type { Discount } from './discounts.js';
import { Ledger } from './ledger.js';

@injectable()
export class Checkout {
  constructor(
    @inject(Ledger) private readonly ledger: Ledger,
    @multiInject('discount') private readonly discounts: Discount[],
  ) {}

  @postConstruct()
  announce(): void {
    console.log(`Checkout has ${this.discounts.length} discounts`);
  }

  buy(quantity: number, price: number): number {
    const percent = Math.max(0, ...this.discounts.map((discount) => discount.percentFor(quantity)));
    const amount = (quantity * price * (100 - percent)) / 100;
    this.ledger.record(amount);
    return amount;
  }
}
