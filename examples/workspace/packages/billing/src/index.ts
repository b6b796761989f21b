export { Invoices } from './invoices.js';
export type { Invoice } from './repository.js';
