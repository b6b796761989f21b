import { BASE } from '../../check/findings.js';
import { child, toData } from '../../config/tree.js';
import { qualify } from '../../errors/namespaces.js';
import type { AppDiagnostic } from '../findings/problem.js';
import { type View, viewsAround } from '../names/view.js';
import { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { addEntry } from './add-entry.js';
import { type Edit, type QuickFix, withEdits } from './edit.js';

const MOST_OFFERED = 8;

/**
 * A `bind` for each service that a parameter might get. It goes where the problem is shown, or, if that would be a
 * mistake in another environment, into the file of the one that has the problem.
 */
export function offerBinds(problem: AppDiagnostic, file: TextFile, workspace: Workspace): QuickFix[] {
  const { detail, onlyIn } = problem;
  if (detail?.kind !== 'unwired' || detail.candidates.length === 0) return [];
  const { service, bindKey, candidates, values } = detail;
  const views = viewsAround(workspace, file.path);
  const view = views.find(
    ({ entry, env }) => entry === problem.entry && (env || BASE) === (onlyIn?.[0] ?? BASE),
  );
  if (!view) return [];
  const paths = new Set([file.path, view.loaded?.layers.at(-1)?.tree.at.origin.file]);
  const doesNoHarm = (edit: Edit): boolean => {
    if (views.length === 1) return true;
    const after = viewsAround(workspace, file.path, withEdits(workspace.files, [edit]));
    return views.every((before, index) => errorsOf(after[index]) <= errorsOf(before));
  };
  return candidates.slice(0, MOST_OFFERED).flatMap((id, index) => {
    const edits = [...paths].flatMap(
      (path) => addBind(view, path, service, bindKey, values[index] ?? '') ?? [],
    );
    const edit = edits.find(doesNoHarm);
    return edit ? { title: `Bind "${bindKey}" of "${service}" to "${id}"`, edits: [edit] } : [];
  });
}

function errorsOf(view: View | undefined): number {
  return view?.loaded?.report.errorCount ?? Infinity;
}

/** Patches a service in the file at `path`, whether that has it yet or not. */
function addBind(
  view: View,
  path: string | undefined,
  service: string,
  key: string,
  yaml: string,
): Edit | undefined {
  const { caseOf } = view.loaded?.config.services.get(service) ?? {};
  const id = caseOf?.id ?? service;
  const root = view.trees.find(
    ({ at: { origin } }) => origin.file === path && id.startsWith(qualify(origin.namespace, '')),
  );
  const value = child(new TextFile('bind.yaml', `value: ${yaml}`).parse().tree, 'value');
  if (!root || !value) return undefined;
  const name = id.slice(qualify(root.at.origin.namespace, '').length);
  const keys = ['services', name, ...(caseOf ? ['cases', caseOf.name] : []), 'bind', key];
  return addEntry(view.fileOf(root.at), root, keys, toData(value));
}
