import { builtinModules } from 'node:module';
import { extname, join, resolve } from 'node:path';
import { CompletionItemKind } from 'vscode-languageserver';
import { isConfigFile } from '../../config/find-files.js';
import { isDirectory, isPathLike, namesIn } from '../../data/file-paths.js';
import { Tsconfigs } from '../../project/tsconfigs.js';
import { isDottedName } from '../../targets/names.js';
import { MODULE_EXTENSION } from '../../targets/paths.js';
import { isDeclarationFile } from '../../source/follow/scope.js';
import { asImported, staticsOf } from '../../source/exported-names.js';
import type { ConfigNode } from '../names/config-nodes.js';
import type { View } from '../names/view.js';
import type { Completion } from './offer.js';

/** The methods of the service `id`, or of the one around `node`. A value may name any member. */
export function offerMethods(
  view: View,
  node: ConfigNode,
  id: string | undefined,
  replaces: string,
): Completion[] {
  const { code } = view;
  const settings = id === undefined ? view.settingsAround(node) : code.settingsOf(id, node.tree.at);
  const takesAny = node.role !== 'hook' && node.role !== 'target';
  return code.membersOf(settings).flatMap(({ name, callee }) => {
    const isMethod = callee?.kind === 'function';
    if (!isDottedName(name) || !(isMethod || takesAny)) return [];
    const kind = isMethod ? CompletionItemKind.Method : CompletionItemKind.Field;
    return { label: name, kind, replaces, detail: code.signatureOf(callee) };
  });
}

/** A key of `bind` is a parameter's name, or a type that is written like a target. */
export function offerBindNames(view: View, node: ConfigNode, typed: string): Completion[] {
  if (/[#/]/.test(typed)) return offerModules(view, node, typed);
  return view.bindableAt(node).flatMap(({ name, type }) => {
    return name === undefined
      ? []
      : { label: name, kind: CompletionItemKind.Field, replaces: typed, detail: type?.text };
  });
}

/** The next part of a path, or after its `#` an export. */
export function offerModules(view: View, node: ConfigNode, typed: string): Completion[] {
  const hash = typed.lastIndexOf('#');
  if (hash > 0) return offerExports(view, node, typed.slice(0, hash), typed.slice(hash + 1));
  if (!typed.startsWith('node:')) return offerPaths(node, typed);
  const names = builtinModules.filter((name) => !name.startsWith('_'));
  return names.map((name) => ({
    label: name.replace(/^(node:)?/, 'node:'),
    kind: CompletionItemKind.Module,
    replaces: typed,
  }));
}

function offerExports({ code }: View, node: ConfigNode, specifier: string, typed: string): Completion[] {
  const { dir } = node.tree.at.origin;
  const dot = typed.lastIndexOf('.');
  const replaces = typed.slice(dot + 1);
  if (dot !== -1) {
    const names = staticsOf(code.source, `${specifier}#${typed.slice(0, dot)}`, dir);
    return names.map((label) => ({ label, kind: CompletionItemKind.Method, replaces }));
  }
  const unfit = node.role === 'target' ? ['interface', 'alias'] : ['function', 'value'];
  return code.source.exportsOf(specifier, dir).exports.flatMap(({ name, kind = 'value' }) => {
    if (unfit.includes(kind) || !isDottedName(name)) return [];
    const icon =
      kind === 'function' || kind === 'value' ? CompletionItemKind.Function : CompletionItemKind.Class;
    return { label: name, kind: icon, replaces, detail: kind };
  });
}

function offerPaths({ role, tree }: ConfigNode, typed: string): Completion[] {
  const { dir, file } = tree.at.origin;
  const written = typed.slice(0, typed.lastIndexOf('/') + 1);
  if (written === '' && !/^\.?$/.test(typed)) return [];
  const isAlias = written !== '' && !isPathLike(written);
  const aliased = isAlias ? (new Tsconfigs().of(dir)?.pathsOf(`${written}x`) ?? []) : [];
  const folders = isAlias ? aliased.map((path) => resolve(path, '..')) : [resolve(dir, written)];
  const [start, replaces] = written === '' ? ['./', typed] : ['', typed.slice(written.length)];
  return folders.flatMap((folder) =>
    namesIn(folder).flatMap((name): Completion | [] => {
      const path = join(folder, name);
      if (name.startsWith('.') || name === 'node_modules' || path === file) return [];
      if (isDirectory(path)) return { label: `${start}${name}/`, kind: CompletionItemKind.Folder, replaces };
      const isModule = MODULE_EXTENSION.test(extname(name)) && !isDeclarationFile(name);
      const fits = role === 'import' ? isConfigFile(name) : isModule;
      return fits ? { label: start + asImported(name), kind: CompletionItemKind.File, replaces } : [];
    }),
  );
}
