import type { Database } from './database.js';

export interface Note {
  id: number;
  text: string;
}

export class NoteRepository {
  /** It reads from `db`. `writer` gives what to write to: in production, the current request's transaction. */
  constructor(
    private readonly db: Database,
    private readonly writer: () => Promise<Database>,
  ) {}

  async createTable(): Promise<void> {
    await this.db.query('create table if not exists notes (id serial primary key, text text not null)');
  }

  async add(text: string): Promise<Note> {
    const writer = await this.writer();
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
