import { isPlainObject } from '../../data/plain-data.js';
import { toPath } from '../../data/to-path.js';
import type { Report } from '../../errors/report.js';
import type { DotenvSettings } from '../dotenv/read-dotenv.js';

export type EnvVars = Readonly<Record<string, string | undefined>>;

/** An entry of the `dotenv` option. */
export type DotenvFile = string | URL | DotenvSettings;

export interface EnvOptions {
  envVars?: EnvVars;
  dotenv?: DotenvFile | readonly DotenvFile[];
}

/** The variables as they are now. Later dotenv files win over earlier ones, and real variables over both. */
export function readEnvVars({ envVars = process.env, dotenv }: EnvOptions, report: Report): EnvVars {
  const set = Object.entries(envVars).filter(([, value]) => value !== undefined);
  const real = Object.fromEntries(set.map(([name, value]) => [variableKey(name), value]));
  if (dotenv === undefined) return real;
  const { readDotenvFiles } =
    require('../dotenv/read-dotenv.js') as typeof import('../dotenv/read-dotenv.js');
  return { ...readDotenvFiles(dotenvFiles(dotenv), real, variableKey, report), ...real };
}

/** The entries of the `dotenv` option in their long form, with absolute paths. */
export function dotenvFiles(dotenv: EnvOptions['dotenv'] = []): (DotenvSettings & { path: string })[] {
  return [dotenv].flat().map((entry) => {
    const settings = isPlainObject(entry) ? (entry as DotenvSettings) : { path: entry as string | URL };
    return { ...settings, path: toPath(settings.path) };
  });
}

/** The key of a variable in what {@link readEnvVars} gives. On Windows `Path` and `PATH` are one, as in `process.env`. */
export function variableKey(name: string): string {
  return process.platform === 'win32' ? name.toUpperCase() : name;
}
