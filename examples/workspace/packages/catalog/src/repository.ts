import type { SharedDatabase } from '@acme/platform';

export interface Product {
  id: string;
  cents: number;
}

/** Private to this package. Billing has a `Repository` too, and neither can replace the other. */
export class Repository {
  constructor(private readonly db: SharedDatabase) {}

  async all(): Promise<Product[]> {
    return (await this.db.query<Product>('select id, cents from products order by id')).rows;
  }
}
