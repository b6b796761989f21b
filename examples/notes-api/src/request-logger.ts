import type { Logger } from 'pino';

export function createRequestLogger(logger: Logger, requestId: string): Logger {
  return logger.child({ requestId });
}
