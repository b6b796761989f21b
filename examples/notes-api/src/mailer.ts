import type { Logger } from 'pino';

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

export interface Mailer {
  send(mail: Mail): Promise<void>;
}

/** Writes mail to the log, so that the example needs no mail server. */
export class LogMailer implements Mailer {
  constructor(private readonly logger: Logger) {}

  async send({ to, subject }: Mail): Promise<void> {
    this.logger.info({ to, subject }, 'mail sent');
  }
}
