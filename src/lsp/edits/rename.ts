import { LSPErrorCodes, type Range, ResponseError, type WorkspaceEdit } from 'vscode-languageserver';
import { hasImplementation } from '../../config/merge/merge-trees.js';
import { isInstalled } from '../../data/file-paths.js';
import { displayPath } from '../../errors/diagnostic.js';
import { isServiceId } from '../../targets/names.js';
import { allEdges } from '../../wiring/wiring.js';
import type { Mention } from '../names/mentions.js';
import { relatedTo } from '../names/related.js';
import { type MentionInView, mentionsAt, View, viewsOf } from '../names/view.js';
import { readTrees } from '../workspace/read-trees.js';
import type { Cursor, Workspace } from '../workspace/workspace.js';
import { replaceWithin, toWorkspaceEdit, withEdits } from './edit.js';

interface Renaming {
  start: Mention;
  related: MentionInView[];
  /** The part that changes: an id less its namespaces, or a param's own key. */
  old: string;
}

const PARAM_KEY = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_-]*$/u;

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

export function prepareRename(
  workspace: Workspace,
  cursor: Cursor,
): { range: Range; placeholder: string } | null {
  const renaming = findRenaming(workspace, cursor);
  if (!renaming) return null;
  const { end } = renaming.start.at;
  return { range: cursor.file.rangeOf({ start: end - renaming.old.length, end }), placeholder: renaming.old };
}

/** Renames an id or a param in every file that has it. It is refused unless each app would be wired as before. */
export function rename(workspace: Workspace, cursor: Cursor, given: string): WorkspaceEdit | null {
  const renaming = findRenaming(workspace, cursor);
  if (!renaming) return null;
  const { start, related, old } = renaming;
  // An editor that does not ask what will be renamed offers all of `eu.label`.
  const prefix = start.name.slice(0, -old.length);
  const name = given.startsWith(prefix) ? given.slice(prefix.length) : given;
  if (name === old) return { changes: {} };
  if (start.kind === 'service' && !isServiceId(name))
    refuse(
      `"${given}" is not a valid id. Start with a letter or "_", then use letters, digits, "_", "-" and ".".`,
    );
  if (start.kind === 'param' && !PARAM_KEY.test(name))
    refuse(`"${given}" cannot be the key of a param. Use letters, digits, "_" and "-".`);

  const edits = related.map(({ view, mention: { at, within } }) =>
    replaceWithin(view.fileOf(at), within, { start: at.end - old.length, end: at.end }, name),
  );
  const edited = withEdits(workspace.files, edits);
  for (const view of new Set(related.map((seen) => seen.view))) {
    const names = related.flatMap((seen) => (seen.view === view ? view.nameOf(seen.mention) : []));
    for (const full of new Set(names)) checkFree(view, start.kind, full.slice(0, -old.length) + name);
    checkSameWiring(view, new View(workspace, readTrees(view.entry, view.env, edited), edited), name);
  }
  return toWorkspaceEdit(edits, workspace);
}

function findRenaming(workspace: Workspace, cursor: Cursor): Renaming | undefined {
  const views = viewsOf(workspace, workspace.apps.allAfresh(cursor.file.path));
  const start = mentionsAt(views, cursor)[0]?.mention;
  if (start?.kind !== 'service' && start?.kind !== 'param') return undefined;
  const related = relatedTo(start, views);
  const { name } = start;
  const entries = new Set(related.map(({ view }) => view.entry));
  for (const view of views) if (entries.has(view.entry)) checkReadable(view);
  if (start.kind === 'param') checkNotPassedWhole(related);
  else checkNotFound(related);
  if (!related.some(({ mention }) => mention.isDefinition))
    refuse(`No config file declares "${name}", so it cannot be renamed.`);

  const spellings = related.map(({ mention: { at, isExact, name: written } }) => {
    const path = at.origin.file ?? '';
    if (isInstalled(path)) refuse(`"${name}" is in an installed package: ${displayPath(path)}.`);
    if (!isExact) refuse(`${displayPath(path)} writes "${name}" with escapes. Spell it out there first.`);
    return written.slice(at.start - at.end);
  });
  const old = spellings.reduce((shortest, next) => (next.length < shortest.length ? next : shortest));
  if (
    start.kind === 'param' &&
    related.some(({ view, mention }) => isStructure(view, view.nameOf(mention), old))
  )
    refuse(`"${name}" is a namespace or a place in a list, and no key of a param.`);
  return { start, related, old };
}

function isStructure(view: View, name: string, key: string): boolean {
  const isNamespace = view.trees.some(({ at }) => `${at.origin.namespace}.`.startsWith(`${name}.`));
  return isNamespace || (/^\d+$/.test(key) && !view.definedNames('param').has(name));
}

/** A use in a line that cannot be read would be left behind. */
function checkReadable(view: View): void {
  if (view.isComplete) return;
  refuse(
    `${displayPath(view.entry)} or a file of its app cannot be read to the end. Mend that, and rename again.`,
  );
}

function checkNotFound(related: readonly MentionInView[]): void {
  for (const { view, mention } of new Map(related.map((seen) => [seen.view, seen])).values()) {
    const id = view.nameOf(mention);
    if (view.foundAt(id))
      refuse(`"autoload" names "${id}" after its class. Rename the class, or declare an alias.`);
    const { isBroken, settings } = view.loaded?.config.services.get(id) ?? {};
    if (isBroken && !hasImplementation(settings))
      refuse(
        `The config only patches "${id}", so it cannot be renamed here. If "autoload" finds it, rename its class.`,
      );
  }
}

/** Whoever gets a mapping as a whole reads its keys in code. */
function checkNotPassedWhole(related: readonly MentionInView[]): void {
  for (const { view, mention } of related.filter((seen) => seen.mention.isDefinition)) {
    const name = view.nameOf(mention);
    const whole = view.mentions.find(
      (use) => use.name === use.wholePath && name.startsWith(`${view.nameOf(use)}.`),
    );
    if (whole)
      refuse(`\${${whole.name}} passes "${name}" on as part of a whole, so code may read it by this key.`);
  }
}

function checkFree(view: View, kind: Mention['kind'], name: string): void {
  const isTaken = view.definedNames(kind).has(name) || (kind === 'service' && view.foundAt(name));
  if (isTaken) refuse(`There is already a ${kind} "${name}"${where(view)}.`);
}

/** Catches a name that hides another in a namespace, meets an optional reference, or was wired by `autowire: name`. */
function checkSameWiring(before: View, after: View, name: string): void {
  const [had = [], has = []] = [before, after].map(({ loaded }) =>
    loaded?.report.diagnostics.filter(({ severity }) => severity === 'error'),
  );
  const added =
    has.length > had.length &&
    (has.find(({ message }) => !had.some((old) => old.message === message)) ?? has[0]);
  if (added) refuse(`With the name "${name}", the config would be wrong${where(before)}: ${added.message}.`);
  if (shapeOf(before) !== shapeOf(after))
    refuse(
      `With the name "${name}", something would get another service or param than it does now${where(before)}.`,
    );
}

/** Which mentions name the same thing, and what needs what, with no names in it. */
function shapeOf(view: View): string {
  const firsts = new Map<string, number>();
  const groups = view.mentions.map((mention, index) => {
    const key = `${mention.kind} ${view.nameOf(mention)}`;
    if (!firsts.has(key)) firsts.set(key, index);
    return firsts.get(key);
  });
  const nodes = view.loaded?.wiring.nodes ?? [];
  const indexes = new Map(nodes.map((node, index) => [node, index]));
  return JSON.stringify([groups, nodes.map((node) => allEdges(node).map(({ to }) => indexes.get(to)))]);
}

function where({ entry, env }: View): string {
  return ` in ${displayPath(entry)}${env === false ? '' : ` (${env})`}`;
}
