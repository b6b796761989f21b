import type { DatabaseFolder } from './database-folder.js';
import type { SharedDatabase, TenantDatabase } from './database.js';
import { NotFound } from './not-found.js';

export class Tenants {
  constructor(
    private readonly db: SharedDatabase,
    private readonly folder: DatabaseFolder,
  ) {}

  async ids(): Promise<string[]> {
    const { rows } = await this.db.query<{ id: string }>('select id from tenants order by id');
    return rows.map(({ id }) => id);
  }

  /** The id comes from a request, so it names a database only once it is known to be a tenant's. */
  async openDatabase(id: string): Promise<TenantDatabase> {
    const { rows } = await this.db.query('select id from tenants where id = $1', [id]);
    if (rows.length === 0) throw new NotFound('such tenant');
    return this.folder.open(`tenant-${id}`);
  }
}
