import { inject, injectable, preDestroy } from 'inversify';
import type { Database } from './database.js';

@injectable()
export class Ledger {
  #total = 0;

  constructor(@inject('database') private readonly database: Database) {}

  record(amount: number): void {
    this.#total += amount;
  }

  @preDestroy()
  flush(): void {
    this.database.insert(`takings of ${this.#total}`);
  }
}
