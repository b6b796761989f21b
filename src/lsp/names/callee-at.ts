import { textOf } from '../../config/tree.js';
import { parseTarget } from '../../targets/parse-target.js';
import type { Callee } from '../../source/follow/callees.js';
import type { MentionInView } from './view.js';

/** What a target, a hook or the member of a reference names in source. */
export function calleeAt({ view, mention: { kind, name, at, node } }: MentionInView): Callee | undefined {
  const { code } = view;
  if (kind === 'module') return code.source.calleeOf(name, at.origin.dir);
  if (kind !== 'method') return undefined;
  if (node.role === 'hook') return code.methodOf(view.settingsAround(node), name.split('.'));
  const { specifier } = parseTarget(textOf(node.tree) ?? '');
  return code.methodOf(code.settingsOf(specifier.replace(/^@\??/, ''), at), [name]);
}
