import type { Pool, PoolClient, QueryResult } from 'pg';

/** One request's transaction. The config says when to begin, commit, roll back and release it. */
export class Transaction {
  readonly #pool: Pool;
  #client: PoolClient | undefined;
  #isOpen = false;
  #isClean = false;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  async begin(): Promise<void> {
    // With `await pool.connect()`, the connection could fail before it has a listener.
    this.#client = await new Promise<PoolClient>((resolve, reject) =>
      this.#pool.connect((error, client) => (client ? resolve(client.on('error', ignore)) : reject(error))),
    );
    this.#isOpen = true;
    await this.query('begin');
  }

  async query(sql: string, values?: unknown[]): Promise<QueryResult> {
    // A handler can outlive its scope. Its query would then be stored at once, or be part of another request's work.
    if (!this.#client || !this.#isOpen) throw new Error('The transaction has ended');
    return this.#client.query(sql, values);
  }

  async commit(): Promise<void> {
    // After a failed query, PostgreSQL answers a commit with a rollback, and no error.
    if ((await this.#end('commit')) !== 'COMMIT') throw new Error('A query failed, so nothing was stored');
  }

  async rollback(): Promise<void> {
    // If this fails, `release` closes the connection, and PostgreSQL then rolls back by itself.
    await this.#end('rollback').catch(ignore);
  }

  /** A connection whose transaction did not end cleanly is closed, and not reused. */
  release(): void {
    this.#isOpen = false;
    this.#client?.off('error', ignore).release(!this.#isClean);
  }

  async #end(sql: string): Promise<string | undefined> {
    this.#isOpen = false;
    const result = await this.#client?.query(sql);
    this.#isClean = true;
    return result?.command;
  }
}

/** A lost connection fails its queries. It is an `error` event too, which would end the process if nothing listened. */
function ignore(): void {}
