import { withoutEdit } from '../../config/edits.js';
import { child, itemsOf, type Tree } from '../../config/tree.js';
import { isInstalled } from '../../data/file-paths.js';
import type { AppDiagnostic } from '../findings/problem.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { type Edit, type QuickFix, spell } from './edit.js';

/** Adds a private service to the `exports` of its module, unless that module is an installed package. */
export function offerExport({ fix }: AppDiagnostic, _: TextFile, workspace: Workspace): QuickFix[] {
  if (fix?.kind !== 'export' || isInstalled(fix.file)) return [];
  const file = workspace.files.get(fix.file);
  const { tree: root } = file.parse();
  const edit = root && addExport(file, root, spell(fix.name, file));
  return edit ? [{ title: `Export "${fix.name}" from its module`, edits: [edit] }] : [];
}

function addExport(file: TextFile, root: Tree, name: string): Edit | undefined {
  const insert = (offset: number, text: string): Edit => ({
    path: file.path,
    start: offset,
    end: offset,
    text,
  });
  const written = child(root, 'exports');
  if (!written) {
    const module = child(root, 'module');
    if (!module?.keyAt) return undefined;
    const entry = `${spell('exports', file)}: [${name}]`;
    if (file.text[root.at.start] === '{') return insert(module.at.end, `, ${entry}`);
    const indent = ' '.repeat(module.keyAt.start - file.lineAround(module.keyAt.start).start);
    return insert(file.lineAround(module.at.end).end, `\n${indent}${entry}`);
  }
  const list = withoutEdit(written);
  // A YAML alias would carry the change elsewhere.
  if (!list || file.text[list.at.start] === '*') return undefined;
  if (list.kind !== 'list') {
    const start = file.text.indexOf(':', written.keyAt?.end) + 1;
    return { ...insert(start, ` [${name}]`), end: list.at.start === list.at.end ? start : list.at.end };
  }
  const last = itemsOf(list).at(-1);
  if (!last) return insert(list.at.start + 1, name);
  if (file.text[list.at.start] === '[') return insert(last.at.end, `, ${name}`);
  const bullet = file.text.slice(file.lineAround(last.at.start).start, last.at.start);
  return insert(file.lineAround(last.at.end).end, `\n${bullet}${name}`);
}
