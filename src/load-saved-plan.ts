import type { Waiting } from './data/waiting.js';
import { Report } from './errors/report.js';
import { passOn } from './errors/warn.js';
import type { Plan } from './plan/plan.js';
import { type Loader, Registry } from './targets/load/registry.js';
import { checkNamedTargets } from './wiring/checks/supplied.js';
import { readEnvVars } from './wiring/evaluate/env-vars.js';
import { OutsideValues } from './wiring/evaluate/outside-values.js';
import { overlayParams } from './wiring/params.js';
import type { FindValidator } from './wiring/schemas/user-schemas.js';
import { wirePlan } from './wiring/wire-plan.js';
import type { Blueprint, FindExternal } from './assemble.js';
import type { RuntimeOptions } from './container/options.js';

/** Wires a plan that `loadPlan` or `wirefile compile` made earlier. The caller has checked the plan's version. */
export function* loadSavedPlan(
  saved: Plan,
  options: RuntimeOptions,
  findValidator: FindValidator,
  findExternal: FindExternal,
  loader: Loader,
): Waiting<Blueprint> {
  const report = new Report();
  const plan = overlayParams(saved, options.params ?? {}, report);
  const outside = new OutsideValues(
    readEnvVars(options, report),
    options.resolvers,
    new Registry(loader, options.targets),
  );
  const values = new Map(Object.entries(options.values ?? {}));
  const wiring = yield* wirePlan(
    plan,
    { outside, values, findExternal, findValidator, only: options.only },
    report,
  );
  checkNamedTargets(wiring, options.targets, report);
  passOn(report);
  return { plan, wiring, outside, findValidator, loader };
}
