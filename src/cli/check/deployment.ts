import type { Diagnostic } from '../../errors/diagnostic.js';
import type { LoadedConfig, LoadOptions } from '../../load-config.js';
import { wirePlan } from '../../plan/wire-plan.js';

/** The flags that decide how much of a deployment `check` expects to see. */
export interface Leniency {
  strict?: boolean;
  options?: string;
}

/** Reads the variables, files and resolvers of a config that was loaded without them. Gives what that reported. */
export async function checkDeployment(
  { plan, outside, findValidator, report }: LoadedConfig,
  { values = {}, findExternal }: Pick<LoadOptions, 'values' | 'findExternal'>,
): Promise<Set<Diagnostic>> {
  const earlier = new Set(report.diagnostics);
  await wirePlan(
    plan,
    { outside, values: new Map(Object.entries(values)), findExternal, findValidator },
    report,
  );
  return new Set(report.diagnostics.filter((diagnostic) => !earlier.has(diagnostic)));
}

/** What is only absent here, and may well be there in a deployment, is a warning. What is wrong stays an error. */
export function soften(diagnostic: Diagnostic, { strict, options }: Leniency): Diagnostic[] {
  const { code, path = '', message } = diagnostic;
  if (strict) return [diagnostic];
  // To be supplied by code is the whole point of a provided service.
  if (code === 'missing-value' && !path.startsWith('params')) return [];
  if (options === undefined && /^The resolver .* does not exist$/.test(message)) {
    const hint = `${diagnostic.hint} To check it, name a module that exports it with --options.`;
    return [{ ...diagnostic, severity: 'warning', hint }];
  }
  const isAbsent = code === 'missing-env' || code === 'missing-value' || code === 'file-not-found';
  return [isAbsent ? { ...diagnostic, severity: 'warning' } : diagnostic];
}
