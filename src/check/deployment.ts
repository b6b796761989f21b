import { placeAt } from '../config/tree.js';
import { runAsync } from '../data/waiting.js';
import type { Place } from '../errors/diagnostic.js';
import type { DetailedDiagnostic } from '../errors/report.js';
import type { LoadedConfig, LoadOptions } from '../load-config.js';
import { wirePlan } from '../wiring/wire-plan.js';
import { identityOf } from './findings.js';

/** The flags that decide how much of a deployment `check` expects to see. */
export interface Leniency {
  strict?: boolean;
  options?: string;
}

/** Reads the variables, files and resolvers of a config that was loaded without them. Gives all its diagnostics. */
export async function checkDeployment(
  { config, plan, outside, findValidator, report }: LoadedConfig,
  { values = {}, findExternal }: Pick<LoadOptions, 'values' | 'findExternal'>,
  leniency: Leniency,
): Promise<DetailedDiagnostic[]> {
  const earlier = new Set(report.diagnostics.map(identityOf));
  const placeOfParam = (keys: readonly string[]): Place | undefined => placeAt(config.params, keys);
  const given = new Map(Object.entries(values));
  await runAsync(
    wirePlan(plan, { outside, values: given, findExternal, findValidator, placeOfParam }, report),
  );
  return report.detailed.flatMap((one) => (earlier.has(identityOf(one)) ? one : soften(one, leniency)));
}

/** What is only absent here, and may well be there in a deployment, is a warning. What is wrong stays an error. */
function soften(diagnostic: DetailedDiagnostic, { strict, options }: Leniency): DetailedDiagnostic[] {
  const { code, path = '', detail } = diagnostic;
  if (strict) return [diagnostic];
  // To be supplied by code is the whole point of a provided service.
  if (code === 'missing-value' && !path.startsWith('params')) return [];
  if (options === undefined && detail?.kind === 'unknown-resolver') {
    const hint = `${diagnostic.hint} To check it, name a module that exports it with --options.`;
    return [{ ...diagnostic, severity: 'warning', hint }];
  }
  const isAbsent = code === 'missing-env' || code === 'missing-value' || code === 'file-not-found';
  return [isAbsent ? { ...diagnostic, severity: 'warning' } : diagnostic];
}
