import type { Clock } from '../ports/index.js';
import type { Line } from './order.js';

export interface Discount {
  /** The share that is taken off a line. */
  rateFor(line: Line): number;
}

export class BulkDiscount implements Discount {
  rateFor({ quantity }: Line): number {
    return quantity >= 10 ? 0.1 : 0;
  }
}

export class SundayDiscount implements Discount {
  constructor(private readonly clock: Clock) {}

  rateFor(): number {
    return this.clock.now().getUTCDay() === 0 ? 0.05 : 0;
  }
}
