import type { MergedConfig } from '../../config/merge/merge-layers.js';
import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { asksToBeBuilt } from '../../plan/plan.js';
import { referredNames } from '../../plan/referred-names.js';
import { allEdges, type Wiring } from '../wiring.js';

/** A service that an override adds and nothing uses is a misspelt double: the real service would run. */
export function checkUnusedOverrides(
  { services }: MergedConfig,
  { nodes, unchosen, part }: Wiring,
  report: Report,
): void {
  // A misspelt double is no less a mistake for being left out by `only`.
  const leftOut = part?.leftOut ?? [];
  const added = [
    ...nodes.flatMap(({ origin, definition }) => (origin === 'inline' ? [] : definition)),
    ...leftOut,
  ].filter(({ id }) => services.get(id)?.addedByOverride);
  if (added.length === 0) return;
  const used = new Set([
    ...nodes.flatMap((node) => allEdges(node).map(({ to }) => to.id)),
    ...[...unchosen, ...leftOut].flatMap((service) => referredNames(service).ids),
    ...(part?.ids ?? []),
  ]);
  for (const service of added) {
    const { id, at, tags = [], decorates } = service;
    if (used.has(id) || tags.length > 0 || decorates || asksToBeBuilt<unknown>(service)) continue;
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
