import { type CompletionItem, CompletionItemKind } from 'vscode-languageserver';
import { entriesOf } from '../../config/tree.js';
import { spell } from '../edits/edit.js';
import { hasSchemaElsewhere } from '../findings/told-elsewhere.js';
import { choicesAt, keysAt } from '../names/schema.js';
import { isEdit, keysOf, type ConfigNode } from '../names/config-nodes.js';
import { type View, viewsAround } from '../names/view.js';
import type { Cursor, Workspace } from '../workspace/workspace.js';
import { offerBindNames, offerMethods, offerModules } from './offer-code.js';
import { offerIds, offerParams, offerScopes, offerTags } from './offer-names.js';
import type { Completion } from './offer.js';
import { findTyping, MARK, type Typing } from './typing.js';

export function complete(workspace: Workspace, cursor: Cursor): CompletionItem[] | null {
  const { file } = cursor;
  if (workspace.apps.holding(file.path).length === 0) return null;
  const typing = findTyping(cursor, workspace.files);
  if (!typing) return [];
  const views = viewsAround(workspace, file.path, typing.files);
  const fromSchema = hasSchemaElsewhere(file, workspace.checkedElsewhere) ? [] : offerFromSchema(typing);
  const offers = [...views.flatMap((view) => offerFromApp(view, typing)), ...fromSchema];
  const distinct = new Map(offers.map((offer) => [offer.label, offer]));
  return [...distinct.values()]
    .filter(({ label }) => !label.includes(MARK))
    .map((offer) => ({ ...toItem(offer, typing, cursor), kind: workspace.forms.completionKind(offer.kind) }));
}

function offerFromSchema({ node, isKey, typed }: Typing): Completion[] {
  const keys = keysOf(node);
  if (!isKey) {
    return choicesAt(keys).map((choice) => ({
      label: String(choice),
      kind: CompletionItemKind.EnumMember,
      replaces: typed,
    }));
  }
  const taken = entriesOf(node.parent?.tree);
  // Most mappings are data, so directives and edits are offered only once their "$" is there.
  return [...keysAt(keys.slice(0, -1))]
    .filter(
      ([key]) => !taken.has(key) && (typed.startsWith('$') || !key.startsWith('$') || key === '$schema'),
    )
    .map(([label, documentation]) => ({
      label,
      kind: CompletionItemKind.Property,
      replaces: typed,
      documentation,
    }));
}

/** A file that is imported under several names has a node in each. */
function offerFromApp(view: View, typing: Typing): Completion[] {
  return view
    .nodesAt(typing.node)
    .flatMap((node) => (typing.isKey ? offerKeys : offerValues)(view, node, typing.typed));
}

function offerKeys(view: View, node: ConfigNode, typed: string): Completion[] {
  const { parent } = node;
  const isFree = ({ label }: Completion): boolean => !entriesOf(parent?.tree).has(label);
  if (isEdit(node.key)) return [];
  if (parent?.role === 'services') return offerIds(view, node, typed).filter(isFree);
  return parent?.role === 'bind' ? offerBindNames(view, node, typed).filter(isFree) : [];
}

function offerValues(view: View, node: ConfigNode, typed: string): Completion[] {
  switch (node.role) {
    case 'id':
      return offerIds(view, node, typed);
    case 'scope':
      return offerScopes(view, typed);
    case 'tag':
      return offerTags(view, typed);
    case 'hook':
      return offerMethods(view, node, undefined, typed);
    case 'import':
    case 'folder':
    case 'type':
      return offerModules(view, node, typed);
    case 'target':
      return [...offerReferences(view, node, typed), ...offerModules(view, node, typed)];
    case 'service':
    case 'value':
    case 'params': {
      const param = /(?<!\$)\$\{\s*([^:${}]*)$/.exec(typed)?.[1];
      if (param !== undefined) return offerParams(view, node, param);
      if (typed !== '') return offerReferences(view, node, typed);
      return offerIds(view, node, '').map((offer) => ({ ...offer, text: `@${offer.label}` }));
    }
    default:
      return [];
  }
}

function offerReferences(view: View, node: ConfigNode, typed: string): Completion[] {
  const [, id, member] = /^@\??([^\s#/@]*)(?:#(.*))?$/.exec(typed) ?? [];
  if (id === undefined) return [];
  if (member !== undefined) return offerMethods(view, node, id, member);
  const reserved = ['container', ...(view.isDecorator(node) ? ['inner'] : [])];
  const offers = reserved.map((label) => ({ label, kind: CompletionItemKind.Keyword, replaces: id }));
  return [...offerIds(view, node, id), ...offers];
}

function toItem(
  offer: Completion,
  { typed, isKey, isQuoted }: Typing,
  { file, offset }: Cursor,
): CompletionItem {
  const { label, kind, replaces, detail, documentation } = offer;
  const after = file.text.slice(offset, file.lineAround(offset).end);
  const restOfWord = /^[\p{L}\p{M}\p{N}_$.-]*/u.exec(after)?.[0] ?? '';
  const kept = typed.slice(0, typed.length - replaces.length);
  const isParam = kind === CompletionItemKind.Variable;
  const isClosed = isParam && after[restOfWord.length] === '}';
  let text = (offer.text ?? label) + (isParam ? '}' : '');
  let start = offset - replaces.length;
  let filterText = label;
  // A reference, and in JSON all text, needs quotes that the user has not typed.
  const isWord = kind === CompletionItemKind.EnumMember && /^(true|false)$/.test(label);
  const needsQuotes = file.isJson
    ? !isWord
    : /^[@#]/.test(kept + text) || (isParam && isInBrackets(file.text, offset - typed.length));
  if (!isQuoted && needsQuotes)
    [text, start, filterText] = [spell(kept + text, file), offset - typed.length, kept + label];
  if (isKey && !isQuoted && !after.slice(restOfWord.length).startsWith(':')) text += ': ';
  const range = file.rangeOf({ start, end: offset + restOfWord.length + Number(isClosed) });
  return { label, kind, detail, documentation, filterText, textEdit: { range, newText: text } };
}

function isInBrackets(text: string, start: number): boolean {
  return /[[{,][^\n]*$|[[{,]\s*$/.test(text.slice(Math.max(0, start - 200), start));
}
