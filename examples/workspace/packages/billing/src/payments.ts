import type { Logger } from '@acme/platform';

/** Writes each charge to the log, so that the example needs no payment provider. */
export class Payments {
  constructor(
    private readonly key: string,
    private readonly logger: Logger,
  ) {}

  async charge(cents: number): Promise<void> {
    this.logger.info({ cents, isTest: this.key.startsWith('test_') }, 'charged');
  }
}
