import type { Database } from './database.js';

export interface Note {
  id: number;
  text: string;
}

export class NoteRepository {
  /** It reads from `db`. `transaction` gives the current request's, which begins when it is first asked for. */
  constructor(
    private readonly db: Database,
    private readonly transaction: () => Promise<Database>,
  ) {}

  async createTable(): Promise<void> {
    await this.db.query('create table if not exists notes (id serial primary key, text text not null)');
  }

  async add(text: string): Promise<Note> {
    const writer = await this.transaction();
    const { rows } = await writer.query('insert into notes (text) values ($1) returning id, text', [text]);
    return rows[0] as Note;
  }

  async find(id: number): Promise<Note | undefined> {
    const { rows } = await this.db.query('select id, text from notes where id = $1', [id]);
    return rows[0] as Note | undefined;
  }

  async list(): Promise<Note[]> {
    const { rows } = await this.db.query('select id, text from notes order by id');
    return rows as Note[];
  }
}
