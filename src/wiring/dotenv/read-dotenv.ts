import { statSync } from 'node:fs';
import { getOwn } from '../../data/plain-data.js';
import { readText } from '../../data/read-text.js';
import { displayPath } from '../../errors/diagnostic.js';
import { nearPathHint } from '../../errors/near-path.js';
import type { Report } from '../../errors/report.js';
import { DotenvExpander, type DotenvLine } from './expand-dotenv.js';
import { type DotenvEntry, parseDotenv } from './parse-dotenv.js';

export interface DotenvSettings {
  path: string | URL;
  /** The file need not exist. */
  optional?: boolean;
  /** Replaces `${NAME}` in values that are not in single quotes. */
  expand?: boolean;
}

/** The variables that these files set and `real` does not. A later line wins. `keyOf` gives the key of a name. */
export function readDotenvFiles(
  files: readonly (DotenvSettings & { path: string })[],
  real: Readonly<Record<string, string | undefined>>,
  keyOf: (name: string) => string,
  report: Report,
): Record<string, string> {
  const lines = new Map<string, DotenvLine>();
  for (const { path: file, optional, expand } of files) {
    for (const entry of optional && isMissing(file) ? [] : readDotenv(file, report)) {
      const name = keyOf(entry.name);
      lines.set(name, { ...entry, name, file, expand, replaces: lines.get(name) });
    }
  }
  const expander = new DotenvExpander(
    {
      find: (name) => getOwn(real, keyOf(name)) ?? lines.get(keyOf(name)),
      all: () => [...lines.keys(), ...Object.keys(real)],
    },
    report,
  );
  const winning = [...lines.values()].filter(({ name }) => !Object.hasOwn(real, name));
  return Object.fromEntries(winning.map((line) => [line.name, expander.valueOf(line)]));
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
