import { runAsync } from '../../data/waiting.js';
import { Report } from '../../errors/report.js';
import type { LoadedConfig } from '../../load-config.js';
import { dataOf } from '../../wiring/evaluate/evaluated-text.js';
import { Evaluator } from '../../wiring/evaluate/evaluator.js';
import type { OutsideValues } from '../../wiring/evaluate/outside-values.js';
import { isSelfId, type Lookup } from '../../plan/value.js';
import { applyEnvSchemas } from '../../wiring/schemas/env-schemas.js';
import { writeLookup } from './write-text.js';

/** True for a lookup whose value is a secret: a variable, a file or a resolver. */
export function readsOutside(lookup: Lookup, outside: OutsideValues): boolean {
  return isSelfId(lookup) ? outside.hasResolver('self') : lookup.kind !== 'param' && lookup.kind !== 'path';
}

/** What the variables, files and resolvers among `lookups` give now, by their text. Those that fail are left out. */
export async function revealLookups(
  loaded: Pick<LoadedConfig, 'plan' | 'outside'>,
  lookups: readonly Lookup[],
): Promise<Map<string, unknown>> {
  if (loaded.outside.schemaOutputs.length === 0)
    await runAsync(applyEnvSchemas(loaded.plan, loaded.outside, new Report()));
  const evaluator = new Evaluator(loaded.plan, loaded.outside, new Report());
  const revealed = new Map<string, unknown>();
  for (const lookup of lookups.filter((one) => readsOutside(one, loaded.outside))) {
    const result = dataOf(evaluator.measured(lookup));
    if (result) revealed.set(writeLookup(lookup, 'none'), result.data);
  }
  return (await loaded.outside.settle()) ? revealLookups(loaded, lookups) : revealed;
}
