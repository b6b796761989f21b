import { isAbsolute, relative } from 'node:path';

export type DiagnosticCode =
  | 'syntax'
  | 'encoding'
  | 'schema'
  | 'file-not-found'
  | 'unknown-service'
  | 'private-service'
  | 'unknown-param'
  | 'unknown-target'
  | 'ambiguous'
  | 'cycle'
  | 'captive'
  | 'missing-env'
  | 'missing-value'
  | 'bad-value'
  | 'unused-override'
  | 'not-allowed'
  | 'limit'
  | 'type-mismatch'
  | 'stale-lock';

/** A position in a config. A config object has only a `path`. */
export interface Place {
  file?: string;
  /** Lines and columns count from 1. */
  line?: number;
  column?: number;
  /** How many characters the position covers. */
  length?: number;
  /** The keys that lead to it, as in `services.users.args[0]`. */
  path?: string;
}

/** One mistake in a config. */
export interface Diagnostic extends Place {
  code: DiagnosticCode;
  severity: 'error' | 'warning';
  message: string;
  /** What to do about it. */
  hint: string;
  /** The source lines at the position, with secrets masked. */
  excerpt?: string;
}

/** A file as people read it: from the working directory, when it lies there. */
export function displayPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const short = relative(process.cwd(), file);
  return short.startsWith('..') ? file : short || '.';
}

export function formatPlace({ file, line, column, path }: Place): string {
  if (file === undefined) return path || 'config';
  return [displayPath(file), line, column].filter((part) => part !== undefined).join(':');
}

/** Orders places by their file's position in `files`, with other files last, and then by line and column. */
export function byPlace(files: Iterable<string | undefined>): (a: Place, b: Place) => number {
  const ranks = new Map([...new Set(files)].map((file, rank) => [file, rank]));
  const rankOf = ({ file }: Place): number => ranks.get(file) ?? ranks.size;
  return (a, b) =>
    rankOf(a) - rankOf(b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);
}

/** Where, what, and what to do, in that order. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { code, severity, message, excerpt, hint } = diagnostic;
  const heading = `${formatPlace(diagnostic)}  ${severity === 'warning' ? 'warning  ' : ''}${code}  ${message}`;
  return [heading, ...(excerpt === undefined ? [] : ['', excerpt]), `  ${hint}`].join('\n');
}

export function childPath(path: string, key: string | number): string {
  if (typeof key === 'number') return `${path}[${key}]`;
  return path === '' ? key : `${path}.${key}`;
}

const LONGEST_CHAIN_SHOWN = 20;

export function formatChain(ids: readonly string[]): string {
  const half = LONGEST_CHAIN_SHOWN / 2;
  const shown = ids.length > LONGEST_CHAIN_SHOWN ? [...ids.slice(0, half), '…', ...ids.slice(-half)] : ids;
  return shown.join(' → ');
}
