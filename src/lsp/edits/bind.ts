import { child, toData } from '../../config/tree.js';
import type { PatchFix } from '../../errors/advice.js';
import type { AppDiagnostic } from '../findings/problem.js';
import { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import type { QuickFix } from './edit.js';
import { toQuickFixes } from './patch.js';

const MOST_OFFERED = 8;

/** Offers a `bind` for each service that a parameter might get. */
export function offerBinds(problem: AppDiagnostic, file: TextFile, workspace: Workspace): QuickFix[] {
  const { detail } = problem;
  if (detail?.kind !== 'unwired' || detail.candidates.length === 0) return [];
  const { service, bindKey, candidates, values } = detail;
  const patches = candidates.slice(0, MOST_OFFERED).flatMap((id, index): PatchFix | [] => {
    const value = child(new TextFile('bind.yaml', `value: ${values[index] ?? ''}`).parse().tree, 'value');
    const title = `Bind "${bindKey}" of "${service}" to "${id}"`;
    return value ? { kind: 'patch', title, service, keys: ['bind', bindKey], value: toData(value) } : [];
  });
  return toQuickFixes(patches, problem, file, workspace);
}
