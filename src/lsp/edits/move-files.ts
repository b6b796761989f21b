import { existsSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FileRename, WorkspaceEdit } from 'vscode-languageserver';
import { textOf } from '../../config/tree.js';
import {
  isPathLike,
  pathWithin,
  portablePath,
  realPath,
  relativeSpecifier,
  stemOf,
} from '../../data/file-paths.js';
import { findSource, type SearchRoot } from '../../discover/find-source.js';
import { Locator } from '../../targets/locate/locate.js';
import { ModuleError } from '../../targets/module-error.js';
import { parseTarget } from '../../targets/parse-target.js';
import { MODULE_EXTENSION } from '../../targets/paths.js';
import { asImported } from '../../source/exported-names.js';
import type { Mention } from '../names/mentions.js';
import { viewsOf } from '../names/view.js';
import { spelledPath } from '../workspace/documents.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { type Edit, replaceWithin, spell, toWorkspaceEdit } from './edit.js';

/** Where a path will be once the files have moved. */
type Move = (path: string) => string;

const SCHEMA_PATH = /(?<=\$schema(?:=|["']? *: *["']?))\.\.?\/[^\s"']+/;

/** Keeps the paths in configs pointing at the same files, whether those move, or the configs, or their folders. */
export function followMoves(workspace: Workspace, renames: readonly FileRename[]): WorkspaceEdit | null {
  const moves = renames.flatMap(({ oldUri, newUri }) => {
    const [from, to] = [spelledPath(oldUri), spelledPath(newUri)];
    // The last name is kept as spelt: it may be a link, or differ from the old one only in letter case.
    return from && to ? { from: inRealFolder(from), to: inRealFolder(to) } : [];
  });
  const move: Move = (path) => {
    const found = moves.find(({ from }) => pathWithin(from, path) !== undefined);
    return found ? join(found.to, pathWithin(found.from, path) ?? '') : path;
  };
  const apps = workspace.apps.allAfresh(...moves.map(({ from }) => from));
  const locator = new Locator({ dir: '.', prefersSource: true });
  const edits: Edit[] = [];
  for (const mention of new Set(viewsOf(workspace, apps).flatMap(({ mentions }) => mentions))) {
    const written = mention.kind === 'module' ? parseTarget(mention.name).specifier : mention.name;
    const text = respell(mention, written, move, locator);
    if (text === undefined || text === written) continue;
    const { at, within, isExact } = mention;
    const file = workspace.files.get(at.origin.file ?? '');
    const part = { start: at.start, end: at.start + written.length };
    if (isExact) edits.push(replaceWithin(file, within, part, text));
    else edits.push(replaceEscaped(file, mention, text + mention.name.slice(written.length)));
  }
  for (const path of new Set(apps.flatMap(({ files }) => [...files])))
    edits.push(...schemaEdit(workspace.files.get(path), move));
  return edits.length === 0 ? null : toWorkspaceEdit(edits, workspace);
}

function inRealFolder(path: string): string {
  return join(realPath(dirname(path)), basename(path));
}

function replaceEscaped(file: TextFile, { at, name, node }: Mention, text: string): Edit {
  const whole = (textOf(node.tree) ?? name).replace(name, () => text);
  return { path: file.path, start: at.start, end: at.end, text: spell(whole, file) };
}

/** How a path must be written after the move, if the move touches it. */
function respell(
  { kind, at, node }: Mention,
  written: string,
  move: Move,
  locator: Locator,
): string | undefined {
  const { dir, file = '' } = at.origin;
  const newDir = dirname(move(file));
  if (kind === 'module') {
    const url = locator.locateModule(written, dir);
    const isFile = typeof url === 'string' && url.startsWith('file:');
    return isFile ? respellModule(written, fileURLToPath(url), { dir, newDir }, move) : undefined;
  }
  if (kind !== 'import' && kind !== 'path') return undefined;
  if (node.role === 'folder') {
    const source = sourceOf(written, dir);
    if (source && !source.isFolder) return respellModule(written, source.real, { dir, newDir }, move);
    if (source && source.path !== resolve(dir, written))
      return respellPath(relativeSpecifier(dir, source.path), dir, newDir, move);
  }
  const isPackage =
    kind === 'import' &&
    !isPathLike(written) &&
    !/[*?[{]/.test(written) &&
    !existsSync(resolve(dir, written));
  return isPackage || written.startsWith('file:') ? undefined : respellPath(written, dir, newDir, move);
}

function sourceOf(written: string, dir: string): SearchRoot | undefined {
  try {
    return findSource(written, dir);
  } catch (error) {
    if (error instanceof ModuleError) return undefined;
    throw error;
  }
}

/** A glob is a path like any other here: the folders before its first `*` may move. */
function respellPath(written: string, dir: string, newDir: string, move: Move): string | undefined {
  const moved = move(resolve(dir, written));
  if (resolve(newDir, written) === moved) return undefined;
  return isAbsolute(written) ? moved : relativeSpecifier(newDir, moved);
}

/** Keeps the user's spelling: `.js` for a `.ts` file, no extension, a folder for its index, or an alias. */
function respellModule(
  written: string,
  file: string,
  { dir, newDir }: Record<'dir' | 'newDir', string>,
  move: Move,
): string | undefined {
  const moved = move(file);
  const isRelative = isPathLike(written) && !written.startsWith('file:');
  if (moved === file && (!isRelative || newDir === dir)) return undefined;
  const styled = (path: string): string => {
    const bare = path.slice(0, -extname(path).length || undefined);
    if (extname(written) === extname(file)) return path;
    if (MODULE_EXTENSION.test(written)) return asImported(path);
    return stemOf(path) === 'index' && basename(written) !== 'index' ? dirname(path) : bare;
  };
  if (isRelative) {
    const meant = moved === file ? resolve(dir, written) : styled(moved);
    if (resolve(newDir, written) === meant) return undefined;
    return isAbsolute(written) ? meant : relativeSpecifier(newDir, meant);
  }
  // In `@/users/repo.js`, what does not spell the end of the file's path stands for a folder.
  let [alias, root] = [written, styled(file)];
  while (alias.includes('/') && basename(alias) === basename(root))
    [alias, root] = [dirname(alias), dirname(root)];
  const keepsAlias = alias !== written && pathWithin(root, moved) !== undefined;
  if (keepsAlias) return `${alias}/${portablePath(root, styled(moved))}`;
  // A name for one whole file, such as `#db`, shows no style to keep.
  return relativeSpecifier(newDir, written.includes('/') ? styled(moved) : asImported(moved));
}

function schemaEdit({ path, text }: TextFile, move: Move): Edit[] {
  const { 0: written = '', index: start = 0 } = SCHEMA_PATH.exec(text) ?? {};
  const respelt = written && respellPath(written, dirname(path), dirname(move(path)), move);
  return respelt ? [{ path, start, end: start + written.length, text: respelt }] : [];
}
