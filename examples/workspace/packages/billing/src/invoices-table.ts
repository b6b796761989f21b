import type { Migration } from '@acme/platform';

export class InvoicesTable implements Migration {
  readonly database = 'tenant';
  readonly sql =
    'create table if not exists invoices (id serial primary key, product text not null, cents integer not null)';
}
