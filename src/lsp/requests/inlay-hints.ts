import { type InlayHint, InlayHintKind, type Range } from 'vscode-languageserver';
import { child, textOf } from '../../config/tree.js';
import { choicesFor } from '../names/autowired.js';
import { closest, isEdit, type ConfigNode, nodesOf } from '../names/config-nodes.js';
import { type View, viewsAround } from '../names/view.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';

interface OffsetInlayHint extends Omit<InlayHint, 'position'> {
  offset: number;
}

/** As the first environment that has the file sees it. */
export function listInlayHints(workspace: Workspace, file: TextFile, range: Range): InlayHint[] {
  const [from, to] = [file.offsetAt(range.start), file.offsetAt(range.end)];
  for (const view of viewsAround(workspace, file.path)) {
    const root = view.trees.find(({ at }) => at.origin.file === file.path);
    if (!root) continue;
    return nodesOf(root)
      .filter(({ tree: { at, keyAt = at } }) => keyAt.start <= to && from <= at.end)
      .flatMap((node) => [...showChoices(view, node, file), ...nameArguments(view, node, file)])
      .filter(({ offset }) => from <= offset && offset <= to)
      .map(({ offset, ...hint }) => ({
        ...hint,
        position: file.rangeOf({ start: offset, end: offset }).start,
      }));
  }
  return [];
}

/** After a service's key, what autowiring gave it. */
function showChoices(view: View, node: ConfigNode, { text }: TextFile): OffsetInlayHint[] {
  const { role, key, tree } = node;
  const id = role === 'service' && !isEdit(key) ? view.idAround(node) : undefined;
  if (id === undefined || !tree.keyAt) return [];
  const offset = text.indexOf(':', tree.keyAt.end) + 1;
  return choicesFor(view.loaded, id, view.settingsAround(node)).map((label) => ({
    offset,
    label,
    kind: InlayHintKind.Type,
    paddingLeft: true,
  }));
}

/** The parameter that each item of a list of `args` fills. */
function nameArguments(view: View, node: ConfigNode, file: TextFile): OffsetInlayHint[] {
  const { tree } = node;
  const { key, parent } = closest(node, (outer) => outer.key !== '$replace') ?? node;
  const owner = closest(parent, (outer) => !isEdit(outer.key));
  const isCall = key === 'args' && (owner?.role === 'service' || owner?.role === 'hook');
  // The list behind a YAML alias may fill other parameters too.
  if (!isCall || tree.kind !== 'list' || file.text[tree.at.start] === '*') return [];
  const { code } = view;
  const settings = view.settingsAround(node);
  const method = textOf(child(parent?.tree, 'method'))?.split('.') ?? [];
  const callee = owner.role === 'hook' ? code.methodOf(settings, method) : code.calleeOf(settings);
  const parameters = code.parametersOf(callee, tree.items.length);
  return tree.items.flatMap(({ at }, index) => {
    const { name, isRest } = parameters[index] ?? {};
    const isWrittenHere = owner.tree.at.start <= at.start;
    if (name === undefined || !isWrittenHere) return [];
    return {
      offset: at.start,
      label: `${isRest ? '...' : ''}${name}:`,
      kind: InlayHintKind.Parameter,
      paddingRight: true,
    };
  });
}
