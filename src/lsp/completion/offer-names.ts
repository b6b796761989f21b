import { CompletionItemKind } from 'vscode-languageserver';
import { child, textOf } from '../../config/tree.js';
import { enclosingNamespaces, qualify } from '../../data/namespaces.js';
import { type ConfigNode, isExport } from '../names/config-nodes.js';
import type { View } from '../names/view.js';
import type { Completion } from './offer.js';

/** A full name as the file of `node` writes it: without the namespaces that it is imported under. */
function asWrittenAt({ tree }: ConfigNode, name: string): string {
  const prefixes = enclosingNamespaces(tree.at.origin.namespace).map((namespace) => qualify(namespace, ''));
  return name.slice(prefixes.find((prefix) => name.startsWith(prefix))?.length);
}

export function offerIds(view: View, node: ConfigNode, replaces: string): Completion[] {
  const { config } = view.loaded ?? {};
  const { modules } = view;
  const { namespace } = node.tree.at.origin;
  const exported = isExport(node) ? modules.around(namespace) : undefined;
  // Under `exports`, the module's own services that are not listed yet.
  const isOffered = (id: string): boolean =>
    exported
      ? modules.ownerOf(id) === exported && !exported.exports.includes(asWrittenAt(node, id))
      : !modules.hiding(id, namespace);
  const mayBeAbstract = exported !== undefined || node.key === 'extends' || node.parent?.role === 'services';
  const services = new Map([
    ...(config?.services ?? []),
    ...((mayBeAbstract ? config?.templates : undefined) ?? []),
  ]);
  const owner = view.ownerOf(node);
  return [...(config ? services.keys() : view.definedNames('service'))]
    .filter((id) => id !== owner && isOffered(id) && !services.get(id)?.caseOf)
    .map((id) => ({
      label: asWrittenAt(node, id),
      kind: CompletionItemKind.Reference,
      replaces,
      detail: textOf(child(services.get(id)?.settings, 'target')),
    }));
}

/** Only their names: a param may be a password. */
export function offerParams(view: View, node: ConfigNode, replaces: string): Completion[] {
  return [...view.definedNames('param')].map((name) => ({
    label: asWrittenAt(node, name),
    kind: CompletionItemKind.Variable,
    replaces,
  }));
}

export function offerTags(view: View, replaces: string): Completion[] {
  const tags = view.mentions.filter(({ kind }) => kind === 'tag');
  return tags.map(({ name }) => ({ label: name, kind: CompletionItemKind.Constant, replaces }));
}

/** The named scopes. The schema offers the built-in ones. */
export function offerScopes(view: View, replaces: string): Completion[] {
  const names = view.loaded?.config.scopes.keys() ?? [];
  return [...names].map((label) => ({ label, kind: CompletionItemKind.EnumMember, replaces }));
}
