import type { Logger } from 'pino';
import type { Mailer } from './mailer.js';
import type { Note, NoteRepository } from './note-repository.js';

export class NoteService {
  constructor(
    private readonly repository: NoteRepository,
    private readonly mailer: Mailer,
    private readonly logger: Logger,
    private readonly editor: string,
  ) {}

  /** Stores a note and tells the editor. The note stands even if the mail fails. */
  async create(text: string): Promise<Note> {
    const note = await this.repository.add(text);
    this.logger.info({ noteId: note.id }, 'note stored');
    try {
      await this.mailer.send({ to: this.editor, subject: `New note ${note.id}`, text });
    } catch (err) {
      this.logger.error({ err }, 'mail failed');
    }
    return note;
  }

  find(id: number): Promise<Note | undefined> {
    return this.repository.find(id);
  }

  list(): Promise<Note[]> {
    return this.repository.list();
  }
}
