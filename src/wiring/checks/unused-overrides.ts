import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { keysWhere, type KeysWith } from '../../data/service-keys.js';
import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { mapDefinition, type ServiceDefinition, type Value } from '../../plan/plan.js';
import { type LeafOf, shapeToData } from '../../plan/value.js';
import { allEdges, type Wiring } from '../wiring.js';

const REFERENCE_KEYS = keysWhere(({ form }) => form === 'ids' || form === 'reference') as KeysWith<{
  form: 'ids' | 'reference';
}>[];

/** A service that an override adds and nothing uses is a misspelt double: the real service would run. */
export function checkUnusedOverrides(
  { services }: MergedConfig,
  { nodes, unchosen }: Wiring,
  report: Report,
): void {
  const added = nodes.filter(({ id, origin }) => origin !== 'inline' && services.get(id)?.addedByOverride);
  if (added.length === 0) return;
  const used = new Set(nodes.flatMap((node) => allEdges(node).map(({ to }) => to)));
  const named = new Set(unchosen.flatMap(idsNamedBy));
  for (const node of added) {
    const { id, at, tags = [], decorates, start, eager } = node.definition;
    if (used.has(node) || named.has(id) || tags.length > 0 || decorates || start || eager) continue;
    const earlier = (): string[] =>
      [...services].filter(([, { addedByOverride }]) => !addedByOverride).map(([name]) => name);
    const hint = (): Advice =>
      suggestSpelling(id, earlier(), 'Use the id of the service that it replaces, or remove it.');
    report.error(
      'unused-override',
      at,
      `An override adds "${id}", which replaces nothing and is not used`,
      hint,
    );
  }
}

function idsNamedBy(service: ServiceDefinition): string[] {
  const references = [...REFERENCE_KEYS.flatMap((key) => service[key]), service.policy?.fallback];
  const ids = references.flatMap((reference) => reference?.id ?? []);
  mapDefinition(service, (value) =>
    shapeToData<LeafOf<Value>>(value, (leaf) => {
      if (leaf.kind === 'inline') ids.push(...idsNamedBy(leaf.service));
      else if ('id' in leaf) ids.push(leaf.id);
    }),
  );
  return ids;
}
