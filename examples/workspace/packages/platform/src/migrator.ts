import type { Database, SharedDatabase } from './database.js';
import type { Tenants } from './tenants.js';

/** SQL that is safe to run again, for the shared database or for each tenant's. */
export interface Migration {
  readonly database: 'shared' | 'tenant';
  readonly sql: string;
}

export class Migrator {
  constructor(
    private readonly db: SharedDatabase,
    private readonly tenants: Tenants,
    private readonly migrations: Migration[],
  ) {}

  /** Returns the ids of the tenants that it has migrated. */
  async run(): Promise<string[]> {
    await this.#apply('shared', this.db);
    const ids = await this.tenants.ids();
    for (const id of ids) {
      const db = await this.tenants.openDatabase(id);
      await this.#apply('tenant', db).finally(() => db.close());
    }
    return ids;
  }

  async #apply(kind: Migration['database'], db: Database): Promise<void> {
    for (const { database, sql } of this.migrations) if (database === kind) await db.exec(sql);
  }
}
