import { z } from 'zod';

/** Every variable of the app. wirefile checks them before it builds anything. */
export const Env = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  PAYMENT_KEY: z.string().regex(/^(test|live)_/, 'It must start with test_ or live_'),
});
