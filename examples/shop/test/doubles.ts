// A double answers to the types of the service that it replaces, so none of these needs `implements`.

export class RecordingMailer {
  readonly sent: string[] = [];

  async send(to: string, subject: string): Promise<void> {
    this.sent.push(`${to}: ${subject}`);
  }
}

export class DecliningPayments {
  async charge(): Promise<void> {
    throw new Error('The card was declined');
  }
}

export const clockAt = (time: string): { now(): Date } => ({ now: () => new Date(time) });
