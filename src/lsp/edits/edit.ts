import type { WorkspaceEdit } from 'vscode-languageserver';
import { addToGroup } from '../../data/plain-data.js';
import type { Files } from '../workspace/files.js';
import type { OffsetRange, TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';

/** New text for one part of a file. Nothing is ever printed anew, so comments, quotes and layout stay. */
export interface Edit extends OffsetRange {
  path: string;
  text: string;
}

/** One way to mend a problem. */
export interface QuickFix {
  title: string;
  edits: readonly Edit[];
  isPreferred?: true;
}

/** By file, in order, and each once. */
function grouped(edits: readonly Edit[]): Map<string, Edit[]> {
  const byFile = new Map<string, Edit[]>();
  const distinct = new Map(edits.map((edit) => [`${edit.path}\0${edit.start}`, edit]));
  for (const edit of [...distinct.values()].sort((a, b) => a.start - b.start))
    addToGroup(byFile, edit.path, edit);
  return byFile;
}

export function toWorkspaceEdit(edits: readonly Edit[], { documents, files }: Workspace): WorkspaceEdit {
  const changes = [...grouped(edits)].map(([path, inFile]) => {
    const file = files.get(path);
    const textEdits = inFile.map((edit) => ({
      range: file.rangeOf(edit),
      newText: edit.text.replaceAll('\n', file.lineEnd),
    }));
    return [documents.uriOf(path), textEdits] as const;
  });
  return { changes: Object.fromEntries(changes) };
}

/** The files as they would be after `edits`. */
export function withEdits(files: Files, edits: readonly Edit[]): Files {
  const texts = [...grouped(edits)].map(([path, inFile]) => {
    const { text } = files.get(path);
    const pieces = inFile.map((edit, index) => text.slice(inFile[index - 1]?.end, edit.start) + edit.text);
    return [path, pieces.join('') + text.slice(inFile.at(-1)?.end)] as const;
  });
  return files.with(new Map(texts));
}

const PLAIN = /^[\p{L}_./$][\p{L}\p{M}\p{N}_./#$@+-]*$/u;
const KEYWORD = /^(true|false|null|\.(inf|nan|\d.*))$/i;

/** Text as a key or value of this file, in quotes where it needs them. */
export function spell(text: string, file: TextFile): string {
  if (file.isJson) return JSON.stringify(text);
  return PLAIN.test(text) && !KEYWORD.test(text) ? text : `'${text.replaceAll("'", "''")}'`;
}

/** Replaces `part` of the key or value at `whole`, in the quotes that it has. It gains some only if it must. */
export function replaceWithin(file: TextFile, whole: OffsetRange, part: OffsetRange, text: string): Edit {
  const edit = { path: file.path, start: part.start, end: part.end };
  const first = file.text.charAt(whole.start);
  if (first === '"') return { ...edit, text: JSON.stringify(text).slice(1, -1) };
  if (first === "'") return { ...edit, text: text.replaceAll("'", "''") };
  const isSafe = whole.start === part.start ? spell(text, file) === text : PLAIN.test(`_${text}`);
  if (isSafe || '|>*'.includes(first) || file.slice(whole).includes('\n')) return { ...edit, text };
  const changed = file.text.slice(whole.start, part.start) + text + file.text.slice(part.end, whole.end);
  return { ...edit, start: whole.start, end: whole.end, text: spell(changed, file) };
}
