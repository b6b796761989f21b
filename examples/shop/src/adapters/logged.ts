import type { Logger, Mailer, Payments } from '../ports/index.js';

export class LogMailer implements Mailer {
  constructor(private readonly logger: Logger) {}

  async send(to: string, subject: string): Promise<void> {
    this.logger.info(`Mail to ${to}: ${subject}`);
  }
}

export class LogPayments implements Payments {
  constructor(private readonly logger: Logger) {}

  async charge(orderId: string, cents: number): Promise<void> {
    this.logger.info(`Charged ${cents} cents for ${orderId}`);
  }

  async refund(orderId: string): Promise<void> {
    this.logger.info(`Refunded ${orderId}`);
  }
}
