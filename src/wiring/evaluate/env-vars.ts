import { statSync } from 'node:fs';
import { isPlainObject } from '../../data/plain-data.js';
import { readText } from '../../data/read-text.js';
import { toPath } from '../../data/to-path.js';
import { displayPath } from '../../errors/diagnostic.js';
import { nearPathHint } from '../../errors/near-path.js';
import type { Report } from '../../errors/report.js';
import { DotenvExpander, type DotenvLine } from './expand-dotenv.js';
import { type DotenvEntry, parseDotenv } from './parse-dotenv.js';

export type EnvVars = Readonly<Record<string, string | undefined>>;

/** An entry of the `dotenv` option. */
export type DotenvFile = string | URL | DotenvSettings;

export interface DotenvSettings {
  path: string | URL;
  /** The file need not exist. */
  optional?: boolean;
  /** Replaces `${NAME}` in values that are not in single quotes. */
  expand?: boolean;
}

export interface EnvOptions {
  envVars?: EnvVars;
  dotenv?: DotenvFile | readonly DotenvFile[];
}

/** The variables as they are now. Later dotenv files win over earlier ones, and real variables over both. */
export function readEnvVars({ envVars = process.env, dotenv }: EnvOptions, report: Report): EnvVars {
  const variables = new Map<string, string | DotenvLine>();
  const lines = new Map<string, DotenvLine>();
  for (const { path: file, optional, expand } of dotenvFiles(dotenv)) {
    for (const entry of optional && isMissing(file) ? [] : readDotenv(file, report)) {
      const name = variableKey(entry.name);
      const line = { ...entry, name, file, expand, replaces: lines.get(name) };
      lines.set(name, line);
      variables.set(name, line);
    }
  }
  for (const [name, value] of Object.entries(envVars))
    if (value !== undefined) variables.set(variableKey(name), value);
  if (lines.size === 0) return Object.fromEntries(variables) as EnvVars;

  const expander = new DotenvExpander(
    { find: (name) => variables.get(variableKey(name)), all: () => variables.keys() },
    report,
  );
  return Object.fromEntries(
    [...variables].map(([name, value]) => [
      name,
      value === lines.get(name) ? expander.valueOf(value) : value,
    ]),
  ) as EnvVars;
}

/** The entries of the `dotenv` option in their long form, with absolute paths. */
export function dotenvFiles(dotenv: EnvOptions['dotenv'] = []): (DotenvSettings & { path: string })[] {
  return [dotenv].flat().map((entry) => {
    const settings = isPlainObject(entry) ? (entry as DotenvSettings) : { path: entry as string | URL };
    return { ...settings, path: toPath(settings.path) };
  });
}

/** A file that is there but cannot be read is an error, even if it is optional. */
function isMissing(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false }) === undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR';
  }
}

function readDotenv(file: string, report: Report): DotenvEntry[] {
  const text = readText(file);
  if (typeof text !== 'string') {
    const otherwise = `${text.hint} If it need not exist, list it as { path, optional: true } in the "dotenv" option.`;
    const hint = isMissing(file) ? nearPathHint(file, otherwise) : text.hint;
    report.error(text.code, { file, line: text.line }, `${displayPath(file)} ${text.message}`, hint);
    return [];
  }
  const { entries, problems } = parseDotenv(text);
  for (const { severity, line, message, hint } of problems)
    report.add(severity, 'syntax', { file, line, column: 1 }, message, hint);
  return entries;
}

/** The key of a variable in what {@link readEnvVars} gives. On Windows `Path` and `PATH` are one, as in `process.env`. */
export function variableKey(name: string): string {
  return process.platform === 'win32' ? name.toUpperCase() : name;
}
