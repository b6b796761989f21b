import type { Hover } from 'vscode-languageserver';
import { BASE } from '../../check/findings.js';
import { child, type Span, textOf } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import { parseTarget } from '../../targets/parse-target.js';
import type { Callee } from '../../source/follow/callees.js';
import { allEdges, type ServiceNode, type Wiring } from '../../wiring/wiring.js';
import { hasSchemaElsewhere } from '../findings/told-elsewhere.js';
import { choicesFor } from '../names/autowired.js';
import { calleeAt } from '../names/callee-at.js';
import { keysAt } from '../names/schema.js';
import { keysOf } from '../names/config-nodes.js';
import { keyAt, type MentionInView, mentionsAt, type View, viewsAround } from '../names/view.js';
import type { Cursor, Workspace } from '../workspace/workspace.js';
import { MARKDOWN, type Markup, PLAIN_TEXT } from './markup.js';

const MOST_LISTED = 20;

/** It shows no value of any kind: only names, targets, types and descriptions. */
export function hover(workspace: Workspace, cursor: Cursor): Hover | null {
  const { file } = cursor;
  const markup = workspace.forms.markdownHover ? MARKDOWN : PLAIN_TEXT;
  const views = viewsAround(workspace, file.path);
  const shown = (value: string | undefined, at: Span): Hover | null =>
    value ? { contents: { kind: markup.kind, value }, range: file.rangeOf(at) } : null;
  const seen = mentionsAt(views, cursor);
  if (seen[0]) return shown(describeAll(seen, markup), seen[0].mention.at);

  const node = views.map((view) => keyAt(view, cursor)).find(Boolean);
  if (!node?.tree.keyAt || hasSchemaElsewhere(file, workspace.checkedElsewhere)) return null;
  return shown(keysAt(node.parent ? keysOf(node.parent) : []).get(String(node.key)), node.tree.keyAt);
}

/** Environments that differ each get their own part. */
function describeAll(seen: readonly MentionInView[], markup: Markup): string {
  const byText = new Map<string, string[]>();
  for (const one of seen) addToGroup(byText, describe(one, markup).join('\n\n'), one.view.env || BASE);
  const parts = [...byText].flatMap(([text, environments]) => {
    if (text === '') return [];
    return environments.includes(BASE) || byText.size === 1
      ? text
      : `In ${listOf(environments, markup)}:\n\n${text}`;
  });
  return parts.join('\n\n---\n\n');
}

function describe(seen: MentionInView, markup: Markup): string[] {
  const { view, mention } = seen;
  if (mention.kind === 'service') return describeService(view, view.nameOf(mention), markup);
  if (mention.kind !== 'tag') return signatureBlock(view, calleeAt(seen), mention.name, markup);
  const ids = view.loaded?.wiring.tags.get(mention.name);
  return ids ? [`On ${listOf(ids, markup)}`] : [];
}

function describeService(view: View, id: string, markup: Markup): string[] {
  const { config, wiring } = view.loaded ?? {};
  const { settings, cases } = config?.services.get(id) ?? config?.templates.get(id) ?? {};
  if (!settings || !wiring) return [];
  const node = wiring.nodes.find((candidate) => candidate.id === id);
  const target = textOf(child(settings, 'target'));
  const description = textOf(child(settings, 'description'));
  const module = wiring.modules.ownerOf(id)?.namespace;
  const [choices, users] = [choicesFor(view.loaded, id, settings), usersOf(id, wiring)];
  return [
    [
      markup.code(id),
      ...(node ? natureOf(node, markup) : ['abstract']),
      ...(module
        ? [`${wiring.modules.isPublic(id) ? 'exported by' : 'private to'} ${markup.code(module)}`]
        : []),
      ...(target === undefined ? [] : [markup.code(target)]),
    ].join(' · '),
    ...signatureBlock(view, view.code.calleeOf(settings), target ?? '', markup),
    ...(description === undefined ? [] : [markup.text(description)]),
    ...(choices.length > 0 ? [`Autowired with ${listOf(choices, markup)}`] : []),
    ...(cases ? [`Cases: ${listOf([...cases.keys()], markup)}`] : []),
    ...(users.length > 0 ? [`Needed by ${listOf(users, markup)}`] : []),
  ];
}

function natureOf(
  { definition: { implementation, scope }, injected }: ServiceNode,
  markup: Markup,
): string[] {
  const { kind } = implementation;
  if (kind === 'target' || kind === 'method') return [scope];
  if (kind === 'alias' && injected[0]) return [`alias of ${markup.code(injected[0].to.id)}`];
  return kind === 'provided' ? [kind, scope] : [kind];
}

/** The declared services that need it, themselves or by way of an inline service, whatever decorates it. */
function usersOf(id: string, { nodes, byId }: Wiring): string[] {
  const needs = (node: ServiceNode): boolean =>
    allEdges(node).some(
      ({ to }) => to.id === id || to === byId.get(id) || (to.origin === 'inline' && needs(to)),
    );
  const users = nodes.filter((node) => node.origin === 'declared' && needs(node));
  return users.map((node) => node.definition.caseOf?.id ?? node.id).filter((user) => user !== id);
}

function signatureBlock(view: View, callee: Callee | undefined, written: string, markup: Markup): string[] {
  const signature = view.code.signatureOf(callee)?.replace(/\s+/g, ' ');
  if (!callee || signature === undefined) return [];
  const exported = parseTarget(written).member.join('.') || (/^[\w$.]+$/.test(written) ? written : 'default');
  const name = callee.instance ? `new ${callee.instance.name}` : exported;
  return [markup.typeScript(name + signature)];
}

function listOf(names: readonly string[], markup: Markup): string {
  const distinct = [...new Set(names)];
  const more = distinct.length > MOST_LISTED ? ` and ${distinct.length - MOST_LISTED} more` : '';
  return distinct.slice(0, MOST_LISTED).map(markup.code).join(', ') + more;
}
