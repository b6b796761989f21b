import { BASE } from '../../check/findings.js';
import { qualify } from '../../data/namespaces.js';
import type { PatchFix } from '../../errors/advice.js';
import type { AppDiagnostic } from '../findings/problem.js';
import { type View, viewsAround } from '../names/view.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { addEntry } from './add-entry.js';
import { type Edit, type QuickFix, withEdits } from './edit.js';

export function offerPatch(problem: AppDiagnostic, file: TextFile, workspace: Workspace): QuickFix[] {
  return problem.fix?.kind === 'patch' ? toQuickFixes([problem.fix], problem, file, workspace) : [];
}

/**
 * Each patch goes into the file where the problem is shown. If it would break another environment there, it goes into
 * the file of the environment that has the problem.
 */
export function toQuickFixes(
  patches: readonly PatchFix[],
  { entry, onlyIn }: AppDiagnostic,
  file: TextFile,
  workspace: Workspace,
): QuickFix[] {
  const views = viewsAround(workspace, file.path);
  const view = views.find((one) => one.entry === entry && (one.env || BASE) === (onlyIn?.[0] ?? BASE));
  if (!view) return [];
  const paths = new Set([file.path, view.loaded?.layers.at(-1)?.tree.at.origin.file]);
  const doesNoHarm = (edit: Edit): boolean => {
    if (views.length === 1) return true;
    const after = viewsAround(workspace, file.path, withEdits(workspace.files, [edit]));
    return views.every((before, index) => errorsOf(after[index]) <= errorsOf(before));
  };
  return patches.flatMap((patch) => {
    const edit = [...paths].flatMap((path) => patchIn(view, path, patch) ?? []).find(doesNoHarm);
    return edit ? { title: patch.title, edits: [edit] } : [];
  });
}

function errorsOf(view: View | undefined): number {
  return view?.loaded?.report.errorCount ?? Infinity;
}

/** Patches a service in the file at `path`, whether or not that file mentions the service yet. */
function patchIn(view: View, path: string | undefined, { service, keys, value }: PatchFix): Edit | undefined {
  const { caseOf } = view.loaded?.config.services.get(service) ?? {};
  const id = caseOf?.id ?? service;
  const root = view.trees.find(
    ({ at: { origin } }) => origin.file === path && id.startsWith(qualify(origin.namespace, '')),
  );
  if (!root) return undefined;
  const name = id.slice(qualify(root.at.origin.namespace, '').length);
  const inCase = caseOf ? ['cases', caseOf.name] : [];
  return addEntry(view.fileOf(root.at), root, ['services', name, ...inCase, ...keys], value);
}
