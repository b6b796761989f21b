export interface Line {
  sku: string;
  quantity: number;
  /** Of one item, in cents. */
  price: number;
}

export class Order {
  status: 'paid' | 'cancelled' = 'paid';

  constructor(
    readonly id: string,
    readonly email: string,
    readonly lines: readonly Line[],
    readonly total: number,
    readonly placedAt: Date,
  ) {}
}
