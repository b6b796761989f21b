import type { Logger } from 'pino';
import type { Note, NoteRepository } from './note-repository.js';
import type { Outbox } from './outbox.js';

export class NoteService {
  constructor(
    private readonly repository: NoteRepository,
    private readonly outbox: Outbox,
    private readonly logger: Logger,
    private readonly editor: string,
  ) {}

  /** Stores a note and tells the editor. */
  async create(text: string): Promise<Note> {
    const note = await this.repository.add(text);
    this.logger.info({ noteId: note.id }, 'note stored');
    this.outbox.add({ to: this.editor, subject: `New note ${note.id}`, text });
    return note;
  }

  find(id: number): Promise<Note | undefined> {
    return this.repository.find(id);
  }

  list(): Promise<Note[]> {
    return this.repository.list();
  }
}
