/** Stands in for a real connection: it opens asynchronously, and is of no use once it is closed. */
export class Database {
  #isOpen = true;

  static async open(name: string): Promise<Database> {
    console.log(`Opened the database "${name}"`);
    return new Database();
  }

  insert(row: string): void {
    if (!this.#isOpen) throw new Error('The database is closed');
    console.log(`Stored: ${row}`);
  }

  close(): void {
    this.#isOpen = false;
    console.log('Closed the database');
  }
}
