import { posix } from 'node:path';
import { portablePath } from '../data/file-paths.js';
import { asOutputName } from '../project/module-files.js';
import { ModuleError } from '../targets/module-error.js';
import { findSource, type SearchRoot, type SearchRootOptions } from './find-source.js';
import {
  type ExcludesOption,
  type IndexOption,
  listFiles,
  type ListOptions,
  type ModuleFile,
  type SideOption,
} from './list-files.js';

type GlobOptions = ListOptions & IndexOption & SearchRootOptions & SideOption & ExcludesOption;

export interface Listing {
  source: SearchRoot;
  files: ModuleFile[];
}

/** The modules that `from` names. If it is no existing path, it may be a glob of files or folders. */
export function listFrom(
  from: string,
  dir: string,
  options: GlobOptions,
  callers: readonly (string | undefined)[],
): Listing {
  let source: SearchRoot;
  try {
    source = findSource(from, dir, options);
  } catch (error) {
    if (!(error instanceof ModuleError) || !/[*?[{(]/.test(from)) throw error;
    return listMatches(from, dir, options, callers);
  }
  return { source, files: withoutTwins(listFiles(source, options, callers), options) };
}

function listMatches(
  from: string,
  dir: string,
  options: GlobOptions,
  callers: readonly (string | undefined)[],
): Listing {
  const picomatch = require('picomatch') as typeof import('picomatch');
  const { prefix, base, glob } = picomatch.scan(from, { unescape: true });
  const source = findSource(`${prefix + base || '.'}/`, dir, options);
  const matches = glob === '' ? () => false : picomatch(glob.replace(/\/$/, ''));
  const files = listFiles(source, { ...options, recursive: true }, callers).filter(({ path }) => {
    const rest = portablePath(source.path, path);
    const folders = foldersOf(rest).slice(0, options.recursive ? undefined : 1);
    return [...spellingsOf(rest), ...folders].some((form) => matches(form));
  });
  if (files.length > 0) return { source, files: withoutTwins(files, options) };
  throw new ModuleError(
    'file-not-found',
    `"${from}" matches no module`,
    `Check the pattern. Paths start at ${dir}.`,
  );
}

/** A module that was found both as source and as output is listed once, by the path of its source. */
function withoutTwins(files: ModuleFile[], { sides }: SideOption): ModuleFile[] {
  if (!sides) return files;
  const sources = files.map(({ path }) => sides.sourceOf(path));
  if (files.every(({ path }, index) => sources[index] === path)) return files;
  const listed = new Set(files.map(({ path }) => asOutputName(path)));
  return files.filter(
    ({ path }, index) => sources[index] === path || !listed.has(asOutputName(sources[index] ?? '')),
  );
}

/** The folders above a relative path, nearest first. */
function foldersOf(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === '.' ? [] : [folder, ...foldersOf(folder)];
}

/** A pattern means the same modules before and after they are compiled. */
function spellingsOf(path: string): string[] {
  const [, stem = path, kind = ''] = /^(.*)\.([cm]?)[jt]sx?$/.exec(path) ?? [];
  return [
    path,
    stem,
    `${stem}.${kind}js`,
    `${stem}.${kind}ts`,
    ...(/\.jsx?$/.test(path) ? [`${stem}.tsx`] : []),
  ];
}
