import { Modules } from '../data/modules.js';
import { waitFor, type Waiting } from '../data/waiting.js';
import { Report } from '../errors/report.js';
import { checkArgumentLists } from './checks/argument-lists.js';
import { checkGraphShape } from './checks/graph-shape.js';
import { checkNearReferences } from './checks/near-references.js';
import { checkProvided, checkValues } from './checks/supplied.js';
import { Unwired } from './checks/unwired.js';
import { chooseServices } from './choose/choose-services.js';
import { combinations } from './choose/combinations.js';
import {
  checkArgsSchema,
  checkParamsSchemas,
  type FindValidator,
  type PlaceOfParam,
} from './schemas/user-schemas.js';
import { Evaluator } from './evaluate/evaluator.js';
import { link, type LinkOptions } from './link/link.js';
import type { OutsideValues } from './evaluate/outside-values.js';
import type { Plan, ServiceDefinition, Evaluated, Value } from '../plan/plan.js';
import { isScalar } from '../plan/value.js';
import { nameOf, type Wiring } from './wiring.js';

export interface WireOptions extends Pick<LinkOptions, 'values' | 'findExternal'> {
  /** Leave it out to check a plan without its variables, files, resolvers and provided services. */
  outside: OutsideValues | undefined;
  findValidator: FindValidator;
  placeOfParam?: PlaceOfParam;
  /** The `only` option. The default is that which the plan was made with. */
  only?: readonly string[];
}

/** Evaluates a plan, links it into a graph and checks that. The result is sound only if nothing was reported. */
export function* wirePlan(plan: Plan, options: WireOptions, report: Report): Waiting<Wiring> {
  const { outside, values, findValidator } = options;
  if (plan.envSchemas && outside?.schemaOutputs.length === 0)
    yield* runEnvSchemas(plan, outside, options, report);
  const only = options.only ?? plan.only;
  const kept = only && loadOnly().keepOnly(plan, only, { outside, values });
  const evaluator = new Evaluator(plan, outside, report);
  const chosen = chooseServices(
    kept?.services ?? plan.services,
    { evaluator, decides: outside !== undefined, values },
    report,
  );
  const services = chosen.services.map((service) => evaluator.service(service));
  const resolver = evaluator.isWaiting ? outside?.awaitedResolver : undefined;
  if (outside && resolver !== undefined) {
    yield* waitFor(`The resolver "${resolver}"`, () => outside.settle());
    return yield* wirePlan(plan, options, report);
  }

  checkParamReferences(plan.params, outside ? new Evaluator(plan, undefined, report) : evaluator);
  checkParamsSchemas(plan, evaluator, findValidator, report, options.placeOfParam);
  const visit = (service: ServiceDefinition<Evaluated>): void => {
    checkArgumentLists(service, report);
    checkArgsSchema(service, findValidator, report);
  };
  const unwired = new Unwired(report);
  const { reportOn } = unwired;
  const wiring = link(
    services,
    chosen,
    { ...options, modules: new Modules(plan.modules), visit, reportOn },
    report,
  );
  if (chosen.conditions.size > 0) wiring.combinations = combinations(chosen.conditions);
  if (kept) loadOnly().markNamed(wiring, (wiring.part = kept.part), report);
  checkEdges(wiring, report, unwired);
  checkNearReferences(plan, evaluator, wiring, report);
  checkValues(wiring, values.keys(), report);
  if (outside) checkProvided(wiring, report);
  return wiring;
}

function runEnvSchemas(
  plan: Plan,
  outside: OutsideValues,
  options: WireOptions,
  report: Report,
): Waiting<void> {
  const { applyEnvSchemas } =
    require('./schemas/env-schemas.js') as typeof import('./schemas/env-schemas.js');
  const { values } = options;
  function* rehearse(): Waiting<ServiceDefinition[]> {
    const { part } = yield* wirePlan(plan, options, new Report());
    return [...(part?.leftOut ?? []), ...plan.services.filter((service) => values.has(nameOf(service)))];
  }
  const mayLeaveOut = values.size > 0 || (options.only ?? plan.only) !== undefined;
  return applyEnvSchemas(plan, outside, report, mayLeaveOut ? rehearse : undefined);
}

function loadOnly(): typeof import('./only/keep-only.js') {
  return require('./only/keep-only.js') as typeof import('./only/keep-only.js');
}

/** The checks that follow edges. A caller that adds some, as decorators do, runs them again. */
export function checkEdges(wiring: Wiring, report: Report, unwired = new Unwired(report)): void {
  for (const leftOut of wiring.combinations ?? [undefined]) {
    checkGraphShape(wiring.nodes, report, { leftOut, reportOn: unwired.reportOn });
  }
  unwired.settle(wiring);
}

// An unused param reads no variable, but a misspelt name or a loop in it is still a mistake.
function checkParamReferences(params: Value, evaluator: Evaluator): void {
  if (isScalar(params) || Array.isArray(params) || params.kind !== 'map') return;
  for (const value of Object.values(params.entries)) evaluator.measured(value);
}
