import type { Logger } from 'pino';

/** What the app needs of a database. PGlite and pg's Pool both have it. */
export interface Database {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

/** A listener for a pool's `error` event. The pool opens another connection by itself. */
export function logLostConnection(logger: Logger): (error: Error) => void {
  return (error) => logger.warn({ reason: error.message }, 'database connection lost');
}
