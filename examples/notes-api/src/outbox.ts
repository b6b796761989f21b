import type { Logger } from 'pino';
import type { Mail, Mailer } from './mailer.js';

/** Keeps a request's mail until its work is stored, since mail cannot be rolled back. */
export class Outbox {
  readonly #waiting: Mail[] = [];

  constructor(
    private readonly mailer: Mailer,
    private readonly logger: Logger,
  ) {}

  add(mail: Mail): void {
    this.#waiting.push(mail);
  }

  /** The work stands even if the mail fails. */
  async send(): Promise<void> {
    for (const mail of this.#waiting) {
      await this.mailer.send(mail).catch((err: unknown) => this.logger.error({ err }, 'mail failed'));
    }
  }
}
