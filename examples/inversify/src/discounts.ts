export interface Discount {
  percentFor(quantity: number): number;
}

export class LaunchDiscount implements Discount {
  percentFor(): number {
    return 5;
  }
}

export class BulkDiscount implements Discount {
  constructor(private readonly options: { from: number; percent: number }) {}

  percentFor(quantity: number): number {
    return quantity >= this.options.from ? this.options.percent : 0;
  }
}
