import { placeAt } from '../config/tree.js';
import { runAsync } from '../data/waiting.js';
import { formatPlace, type Place } from '../errors/diagnostic.js';
import type { DetailedDiagnostic } from '../errors/report.js';
import type { LoadedConfig, LoadOptions } from '../load-config.js';
import { wirePlan } from '../wiring/wire-plan.js';
import { identityOf } from './findings.js';

/** The flags that decide how much of a deployment `check` expects to see. */
export interface Leniency {
  strict?: boolean;
  options?: string;
}

/** A graph, and where its mistakes go. */
export type Wired = Pick<LoadedConfig, 'wiring' | 'plan' | 'report'>;

export interface DeploymentSteps extends Leniency {
  /** Looks at the graph that these variables give, if `when` has left services out of it and all is well so far. */
  inspectChosen?: (wired: Wired) => void;
}

/** Reads the variables, files and resolvers of a config that was loaded without them. Gives all its diagnostics. */
export async function checkDeployment(
  { config, plan, outside, findValidator, report }: LoadedConfig,
  { values = {}, findExternal, only }: Pick<LoadOptions, 'values' | 'findExternal' | 'only'>,
  steps: DeploymentSteps,
): Promise<DetailedDiagnostic[]> {
  const earlier = new Set(report.diagnostics.map(identityOf));
  const isSound = report.errorCount === 0;
  const placeOfParam = (keys: readonly string[]): Place | undefined => placeAt(config.params, keys);
  const given = new Map(Object.entries(values));
  const wiring = await runAsync(
    wirePlan(plan, { outside, values: given, findExternal, findValidator, placeOfParam, only }, report),
  );
  if (isSound && wiring.absent.size > 0) steps.inspectChosen?.({ wiring, plan, report });
  return withoutForeseen(
    report.detailed.flatMap((one) => (earlier.has(identityOf(one)) ? one : soften(one, steps))),
  );
}

/** A warning that a `when` could break a reference gives way to the error that it has. */
function withoutForeseen(diagnostics: readonly DetailedDiagnostic[]): DetailedDiagnostic[] {
  const unknown = diagnostics.filter(({ code }) => code === 'unknown-service');
  const broken = new Set(unknown.filter(({ severity }) => severity === 'error').map(formatPlace));
  const foreseen = new Set(
    unknown.filter((one) => one.severity === 'warning' && broken.has(formatPlace(one))),
  );
  return diagnostics.filter((one) => !foreseen.has(one));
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
