import { keysWhere, SERVICE_KEYS } from '../../data/service-keys.js';
import type { Report } from '../../errors/report.js';
import type { Layer } from '../read-layers.js';
import { child, isDefault, keyPlaceOf, mapTree, type Origin, pickKeys, type Tree } from '../tree.js';
import { mapInlineServices, someInTree } from '../walk-tree.js';
import type { KeyStack } from './key-stack.js';
import { mergeTrees } from './merge-trees.js';
import { scopeOf } from './merged-service.js';

/** Each file's `defaults`, by its origin. The services that a file's `autoload` finds have that origin too. */
export type Defaults = ReadonlyMap<Origin, Tree>;

/** The defaults that say how a target is called. The others are about a service with an id. */
const CALL_KEYS: readonly string[] = keysWhere(({ topic, canBeDefault }) => topic === 'call' && canBeDefault);

/** An environment file inherits its base file's defaults. An override inherits only the entry file's `autowire`. */
export function readDefaults(layers: readonly Layer[], report: Report): Defaults {
  const defaults = new Map<Origin, Tree>();
  const declaring = layers.filter(({ tree }) => child(tree, 'defaults')?.kind === 'map');
  if (declaring.length === 0) return defaults;
  for (const layer of declaring) warnIfIdle(layer, report);
  const byFile = new Map<string, Tree | undefined>();
  const sources = layers.filter((layer) => !layer.importedAt && !layer.isOverride);
  const entry = sources.find(({ tree }) => tree.at.origin.file !== undefined) ?? sources[0];
  const written = new Map(declaring.map(({ tree }) => [tree.at.origin, child(tree, 'defaults')]));

  for (const { tree, baseFile, isOverride } of layers) {
    const { origin } = tree.at;
    const keyOf = (file = ''): string => `${origin.namespace}\0${file}`;
    const ofEntry = entry && defaults.get(entry.tree.at.origin);
    let base: Tree | undefined;
    if (baseFile !== undefined) base = byFile.get(keyOf(baseFile));
    else if (isOverride && ofEntry) base = pickKeys(ofEntry, (key) => key === 'autowire');
    const merged = [base, written.get(origin)].reduce(
      (earlier, patch) => (patch ? mergeTrees(earlier, patch, report, 'defaults') : earlier),
      undefined,
    );
    byFile.set(keyOf(origin.file), merged);
    if (merged?.kind === 'map') defaults.set(origin, markKeys(merged));
  }
  return defaults;
}

/** Warns of `defaults` in an environment file that declares no target: they do not reach the base file's services. */
function warnIfIdle({ tree, baseFile }: Layer, report: Report): void {
  const written = child(tree, 'defaults');
  if (baseFile === undefined || !written || mayDeclareTarget(tree)) return;
  const message =
    'These defaults change nothing: they are for the targets of this file, and it declares none';
  const hint = "To change a service of the base file, write the keys under that service's id.";
  report.warn('bad-value', keyPlaceOf(written, 'defaults'), message, hint);
}

function mayDeclareTarget(tree: Tree): boolean {
  return someInTree(tree, (_, key = '') => ['target', 'extends', 'cases', 'autoload'].includes(key));
}

function markKeys(mapping: Tree, isBind = false): Tree {
  if (mapping.kind !== 'map') return mapping;
  const marked = [...mapping.entries].map(([key, tree]): [string, Tree] => [
    key,
    {
      ...(key === 'bind' && !isBind ? markKeys(tree, true) : tree),
      keyAt: { ...(tree.keyAt ?? tree.at), isDefault: true },
    },
  ]);
  return mapTree(mapping, marked);
}

/** Drops each default that the service could not have as a key of its own, such as `eager` on a request service. */
export function withoutUnfitDefaults(settings: Tree): Tree {
  const fits = (key: string): boolean => {
    const scope = SERVICE_KEYS.get(key)?.scope;
    if (scope) return scopeOf(settings) === scope;
    // A decorator is in the tags of what it wraps already.
    if (key === 'tags') return !child(settings, 'decorates');
    return !CALL_KEYS.includes(key) || child(settings, 'target') !== undefined;
  };
  return pickKeys(settings, (key, tree) => !isDefault(tree) || fits(key));
}

/** The same value, in which each `$inline` target has its file's defaults. */
export function withInlineDefaults(tree: Tree, defaults: Defaults, stack: KeyStack): Tree {
  const addDefaults = (written: Tree): Tree => {
    const inline = withInlineDefaults(written, defaults, stack);
    const ofFile = child(inline, 'target') && defaults.get(inline.at.origin);
    return ofFile ? stack.merge([pickKeys(ofFile, (key) => CALL_KEYS.includes(key))], [inline], '') : inline;
  };
  return mapInlineServices(tree, addDefaults, isDefault);
}
