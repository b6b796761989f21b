import type { Location } from 'vscode-languageserver';
import { relatedTo } from '../names/related.js';
import { mentionsAt, viewsOf } from '../names/view.js';
import type { Cursor, Workspace } from '../workspace/workspace.js';

/** Each mention of an id, a param or a tag, in every app that shares it. */
export function findReferences(
  workspace: Workspace,
  cursor: Cursor,
  withSettings: boolean,
): Location[] | null {
  const views = viewsOf(workspace, workspace.apps.allAfresh(cursor.file.path));
  const start = mentionsAt(views, cursor)[0]?.mention;
  if (!start || !['service', 'param', 'tag'].includes(start.kind)) return null;
  const related = relatedTo(start, views).filter(({ mention }) => withSettings || !mention.isDefinition);
  return workspace.locationsOf(related.map(({ mention }) => mention.at));
}
