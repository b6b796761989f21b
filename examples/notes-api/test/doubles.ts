import type { Mail, Mailer } from '../src/mailer.js';
import type { Note } from '../src/note-repository.js';

export class RecordingMailer implements Mailer {
  readonly sent: Mail[] = [];

  async send(mail: Mail): Promise<void> {
    this.sent.push(mail);
  }
}

export class MemoryRepository {
  readonly notes: Note[] = [];

  async createTable(): Promise<void> {}

  async add(text: string): Promise<Note> {
    const note = { id: this.notes.length + 1, text };
    this.notes.push(note);
    return note;
  }

  async find(id: number): Promise<Note | undefined> {
    return this.notes[id - 1];
  }

  async list(): Promise<Note[]> {
    return this.notes;
  }
}
