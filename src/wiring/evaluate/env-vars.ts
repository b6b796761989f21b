import { existsSync } from 'node:fs';
import { readText } from '../../data/read-text.js';
import { toPath } from '../../data/to-path.js';
import { displayPath } from '../../errors/diagnostic.js';
import { nearPathHint } from '../../errors/near-path.js';
import type { Report } from '../../errors/report.js';
import { parseDotenv } from './parse-dotenv.js';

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
    if (typeof text === 'string') {
      const { entries, problems } = parseDotenv(text);
      for (const { severity, line, message, hint } of problems)
        report.add(severity, 'syntax', { file, line, column: 1 }, message, hint);
      return entries;
    }
    const hint = existsSync(file) ? text.hint : nearPathHint(file, text.hint);
    report.error(text.code, { file, line: text.line }, `${displayPath(file)} ${text.message}`, hint);
    return [];
  });
  const set = [...entries, ...Object.entries(envVars).filter(([, value]) => value !== undefined)];
  return Object.fromEntries(set.map(([name, value]) => [variableKey(name), value]));
}

/** The key of a variable in what {@link readEnvVars} gives. On Windows `Path` and `PATH` are one, as in `process.env`. */
export function variableKey(name: string): string {
  return process.platform === 'win32' ? name.toUpperCase() : name;
}
