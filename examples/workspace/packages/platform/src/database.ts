export interface Database {
  query<Row>(sql: string, values?: unknown[]): Promise<{ rows: Row[] }>;
  exec(sql: string): Promise<unknown>;
  close(): Promise<void>;
}

// Autowiring matches types by declaration, so a class says which database it wants by naming one of these two.
/* eslint-disable @typescript-eslint/no-empty-object-type */
export interface SharedDatabase extends Database {}
export interface TenantDatabase extends Database {}
