export type { Logger } from 'pino';
export type { SharedDatabase, TenantDatabase } from './database.js';
export { type Migration, Migrator } from './migrator.js';
export { NotFound } from './not-found.js';
