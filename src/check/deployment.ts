import { placeAt } from '../config/tree.js';
import { runAsync } from '../data/waiting.js';
import { formatPlace, type Place } from '../errors/diagnostic.js';
import { type DetailedDiagnostic, Report } from '../errors/report.js';
import type { LoadedConfig, LoadOptions } from '../load-config.js';
import type { Plan } from '../plan/plan.js';
import { isUnknown } from '../wiring/evaluate/evaluated-text.js';
import { Evaluator } from '../wiring/evaluate/evaluator.js';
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
  const placeOfParam = (keys: readonly string[]): Place | undefined => placeAt(config.params, keys);
  const options = {
    outside,
    values: new Map(Object.entries(values)),
    findExternal,
    findValidator,
    placeOfParam,
  };
  const earlier = new Set(report.diagnostics.map(identityOf));
  await runAsync(wirePlan(plan, options, report));

  const switchedOff = withConditionsFalse(plan);
  if (switchedOff) {
    const otherSide = new Report();
    await runAsync(wirePlan(switchedOff, options, otherSide));
    const reported = new Set(report.diagnostics.map(formatPlace));
    for (const { code, message, hint, ...at } of otherSide.diagnostics) {
      if (code !== 'unknown-service' || reported.has(formatPlace(at))) continue;
      report.warn(code, at, `With other variables, ${message}`, hint);
    }
  }
  return report.detailed.flatMap((one) => (earlier.has(identityOf(one)) ? one : soften(one, leniency)));
}

/** The plan in which each `when` that a deployment decides is false, if it has any. */
function withConditionsFalse(plan: Plan): Plan | undefined {
  const evaluator = new Evaluator(plan, undefined, new Report());
  const services = plan.services.map((service) => {
    const { when } = service;
    const isOpen = when && isUnknown(evaluator.value(when.value, when.at));
    return isOpen ? { ...service, when: { ...when, value: false } } : service;
  });
  return services.some((service, index) => service !== plan.services[index])
    ? { ...plan, services }
    : undefined;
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
