import type { Migration } from '@acme/platform';

export class ProductsTable implements Migration {
  readonly database = 'shared';
  readonly sql = `
    create table if not exists products (id text primary key, cents integer not null);
    insert into products values ('anvil', 4900), ('rope', 750) on conflict do nothing`;
}
