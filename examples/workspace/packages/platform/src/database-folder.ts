import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import type { Database } from './database.js';

/** Keeps embedded PostgreSQL databases in a folder. With a database server, `open` would return a `pg` Pool. */
export class DatabaseFolder {
  /** For each database, a promise that its last user has closed it. An embedded database takes one user at a time. */
  readonly #closed = new Map<string, Promise<void>>();

  constructor(private readonly path: string) {}

  async open(name: string): Promise<Database> {
    const turn = this.#closed.get(name);
    let endTurn = (): void => undefined;
    this.#closed.set(name, new Promise((resolve) => (endTurn = resolve)));
    await turn;
    try {
      await mkdir(this.path, { recursive: true });
      const db = await PGlite.create(join(this.path, name));
      return {
        query: (sql, values) => db.query(sql, values),
        exec: (sql) => db.exec(sql),
        close: () => db.close().finally(endTurn),
      };
    } catch (error) {
      endTurn();
      throw error;
    }
  }
}
