import { type CodeAction, CodeActionKind, type Command } from 'vscode-languageserver';
import { type AppDiagnostic, toDiagnostic } from '../findings/problem.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { offerBinds } from './bind.js';
import { offerDeclarations } from './declare.js';
import { toWorkspaceEdit } from './edit.js';
import { offerExport } from './export.js';
import { offerPatch } from './patch.js';
import { offerSpelling } from './respell.js';

/** Each turns one kind of problem into edits, and gives none for the others. */
const OFFERS = [offerSpelling, offerPatch, offerExport, offerBinds, offerDeclarations];

// A selection may cover a whole file, and each problem may cost a load of its app.
const MOST_PROBLEMS = 10;

/** The command that applies a fix, for an editor that does not know code actions. */
export const APPLY_FIX = 'wirefile.applyFix';

export function offerFixes(
  workspace: Workspace,
  file: TextFile,
  problems: readonly AppDiagnostic[],
): CodeAction[] | Command[] {
  const { fixes: form, preferredFixes } = workspace.forms;
  if (form === 'none') return [];
  const actions = problems.slice(0, MOST_PROBLEMS).flatMap((problem) =>
    OFFERS.flatMap((offer) => offer(problem, file, workspace)).map(({ title, edits, isPreferred }) => ({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [toDiagnostic(problem, file)],
      isPreferred: preferredFixes ? isPreferred : undefined,
      edit: toWorkspaceEdit(edits, workspace),
    })),
  );
  const distinct = [...new Map(actions.map((action) => [JSON.stringify(action.edit), action])).values()];
  if (form === 'actions') return distinct;
  return distinct.map(({ title, edit }) => ({ title, command: APPLY_FIX, arguments: [edit] }));
}
