import type { TenantDatabase } from '@acme/platform';

export interface Invoice {
  id: number;
  product: string;
  cents: number;
}

export class Repository {
  constructor(private readonly db: TenantDatabase) {}

  async add(product: string, cents: number): Promise<Invoice> {
    const sql = 'insert into invoices (product, cents) values ($1, $2) returning id, product, cents';
    return (await this.db.query<Invoice>(sql, [product, cents])).rows[0];
  }

  async all(): Promise<Invoice[]> {
    return (await this.db.query<Invoice>('select id, product, cents from invoices order by id')).rows;
  }
}
