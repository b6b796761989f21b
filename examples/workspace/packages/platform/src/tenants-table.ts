import type { Migration } from './migrator.js';

export class TenantsTable implements Migration {
  readonly database = 'shared';
  readonly sql = `
    create table if not exists tenants (id text primary key);
    insert into tenants values ('north'), ('south') on conflict do nothing`;
}
