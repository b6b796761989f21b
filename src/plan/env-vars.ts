import { parseEnv } from 'node:util';
import { readText } from '../data/read-text.js';
import { toPath } from '../data/to-path.js';
import { displayPath } from '../errors/diagnostic.js';
import type { Report } from '../errors/report.js';

export type EnvVars = Readonly<Record<string, string | undefined>>;

export interface EnvOptions {
  envVars?: EnvVars;
  dotenv?: string | URL | readonly (string | URL)[];
}

/** The variables as they are now. Later dotenv files win over earlier ones, and real variables over both. */
export function readEnvVars({ envVars = process.env, dotenv = [] }: EnvOptions, report: Report): EnvVars {
  const entries = [dotenv].flat().flatMap((location) => {
    const file = toPath(location);
    const text = readText(file);
    if (typeof text === 'string') return Object.entries(parseEnv(text.replace(/\r\n?/g, '\n')) as EnvVars);
    report.error(text.code, { file, line: text.line }, `${displayPath(file)} ${text.message}`, text.hint);
    return [];
  });
  return Object.fromEntries([
    ...entries,
    ...Object.entries(envVars).filter(([, value]) => value !== undefined),
  ]);
}
