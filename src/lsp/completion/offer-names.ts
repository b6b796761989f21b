import { CompletionItemKind } from 'vscode-languageserver';
import { child, textOf } from '../../config/tree.js';
import { enclosingNamespaces, qualify } from '../../errors/namespaces.js';
import type { ConfigNode } from '../names/spots.js';
import type { View } from '../names/view.js';
import type { Completion } from './offer.js';

/** A full name as the file of `spot` writes it: without the namespaces that it is imported under. */
function asWrittenAt({ tree }: ConfigNode, name: string): string {
  const prefixes = enclosingNamespaces(tree.at.origin.namespace).map((namespace) => qualify(namespace, ''));
  return name.slice(prefixes.find((prefix) => name.startsWith(prefix))?.length);
}

export function offerIds(view: View, spot: ConfigNode, replaces: string): Completion[] {
  const { config } = view.loaded ?? {};
  const mayBeAbstract = spot.key === 'extends' || spot.parent?.role === 'services';
  const services = new Map([
    ...(config?.services ?? []),
    ...((mayBeAbstract ? config?.templates : undefined) ?? []),
  ]);
  const owner = view.ownerOf(spot);
  return [...(config ? services.keys() : view.namesSet('service'))]
    .filter((id) => id !== owner && !services.get(id)?.caseOf)
    .map((id) => ({
      label: asWrittenAt(spot, id),
      kind: CompletionItemKind.Reference,
      replaces,
      detail: textOf(child(services.get(id)?.settings, 'target')),
    }));
}

/** Only their names: a param may be a password. */
export function offerParams(view: View, spot: ConfigNode, replaces: string): Completion[] {
  return [...view.namesSet('param')].map((name) => ({
    label: asWrittenAt(spot, name),
    kind: CompletionItemKind.Variable,
    replaces,
  }));
}

export function offerTags(view: View, replaces: string): Completion[] {
  const tags = view.mentions.filter(({ kind }) => kind === 'tag');
  return tags.map(({ name }) => ({ label: name, kind: CompletionItemKind.Constant, replaces }));
}
