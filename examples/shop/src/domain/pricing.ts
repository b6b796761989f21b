import type { Discount } from './discounts.js';
import type { Line } from './order.js';

export class Tax {
  constructor(private readonly taxRate: number) {}

  addTo(net: number): number {
    return Math.round(net * (1 + this.taxRate));
  }
}

export class Pricing {
  constructor(
    private readonly discounts: readonly Discount[],
    private readonly tax: Tax,
  ) {}

  /** Each line gets the best of the discounts. */
  totalOf(lines: readonly Line[]): number {
    const net = lines.map((line) => {
      const rate = Math.max(0, ...this.discounts.map((discount) => discount.rateFor(line)));
      return line.price * line.quantity * (1 - rate);
    });
    return this.tax.addTo(net.reduce((sum, amount) => sum + amount, 0));
  }
}
