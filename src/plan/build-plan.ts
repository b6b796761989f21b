import type { MergedConfig } from '../config/merge/merge-layers.js';
import { pathOf } from '../config/merge/merged-service.js';
import { keyPlaceOf, toData } from '../config/tree.js';
import type { ModuleOutline } from '../data/modules.js';
import { qualify } from '../data/namespaces.js';
import { adviceText } from '../errors/advice.js';
import type { Place } from '../errors/diagnostic.js';
import { adviceOf, type Report } from '../errors/report.js';
import type { AllowList } from '../targets/locate/allow.js';
import type { Locator, TargetProblem } from '../targets/locate/locate.js';
import { versionOfPlan } from './plan-version.js';
import type { Plan, ServiceDefinition } from './plan.js';
import type { ServiceContext } from './read/read-implementation.js';
import { readEnvSchemas } from './read/read-env-schemas.js';
import { readScopes } from './read/read-scopes.js';
import { readService } from './read/read-service.js';
import { ValueReader } from './read/read-value.js';

export interface PlanSettings {
  base: string;
  allow: AllowList | undefined;
  locator: Locator;
  /** The ids that the `values` option replaces. Their targets need not exist. */
  replaced: ReadonlySet<string>;
}

const RESERVED_IDS = new Map([
  ['container', 'the container itself'],
  ['inner', 'the service that a decorator wraps'],
]);

/** Turns a merged config into a plan, and locates its targets. The plan is sound only if nothing was reported. */
export function buildPlan(config: MergedConfig, settings: PlanSettings, report: Report): Plan {
  const { base, allow, locator, replaced } = settings;
  let isBroken = config.hasBrokenParams === true;
  const values: ValueReader = new ValueReader(config, base, report, (tree, path) =>
    readService(
      path.replace(/^services\./, ''),
      `${path}.$inline`,
      { settings: tree, isAlias: false, isBroken },
      context,
    ),
  );
  const context: ServiceContext = { values, report, unlocated: [] };

  const locateTargets = (owner?: ServiceDefinition): void => {
    for (const { implementation, dir } of context.unlocated.splice(0)) {
      const found = locator.locate(implementation.target.text, dir);
      if (found.kind !== 'problem') implementation.target = found;
      else if (!owner || !replaced.has(owner.caseOf?.id ?? owner.id))
        reportProblem(found, implementation.at, owner, report);
    }
  };

  const params = config.params && values.value(config.params, 'params');
  locateTargets();
  const services: ServiceDefinition[] = [];
  for (const [id, service] of config.services) {
    isBroken = service.isBroken;
    const definition = readService(id, pathOf(id, service), service, context);
    locateTargets(definition);
    const prefix = qualify(service.settings.at.origin.namespace, '');
    const meaning = id.startsWith(prefix) ? RESERVED_IDS.get(id.slice(prefix.length)) : undefined;
    if (meaning === undefined) services.push(definition);
    else
      report.error(
        'schema',
        definition.at,
        `The id "${id}" is reserved for ${meaning}`,
        'Rename the service.',
      );
  }

  const paramsSchemas = [...config.paramsSchemas]
    .filter(([, tree]) => tree.kind === 'map')
    .map(([namespace, tree]) => ({
      namespace,
      schema: toData(tree) as object,
      at: keyPlaceOf(tree, 'paramsSchema'),
    }));
  const plan: Plan = { kind: 'wirefile-plan', version: 1, base, allow, params, paramsSchemas, services };
  if (config.envSchemas.size > 0)
    plan.envSchemas = readEnvSchemas(config.envSchemas.values(), locator, report);
  if (config.scopes.size > 0) plan.scopes = readScopes(config.scopes, services, values, report);
  if (values.nearReferences.length > 0) plan.nearReferences = values.nearReferences;
  // A module that is the entry file, and imports no other, is an ordinary config.
  // An entry module hides nothing. Its `exports` matter only because they make a scanned service a needed one.
  const matters = ({ namespace, exports }: ModuleOutline): boolean =>
    namespace !== '' || exports.some((id) => config.services.get(id)?.isScanned);
  if (config.modules.all.some(matters)) plan.modules = config.modules.all;
  plan.version = versionOfPlan(plan, values.version);
  return plan;
}

/** A case, or a service with `when`, may name a package that is not installed. That is reported only if it is chosen. */
function reportProblem(
  { code, message, hint }: TargetProblem,
  at: Place | undefined,
  owner: ServiceDefinition | undefined,
  report: Report,
): void {
  if (owner && (owner.when ?? owner.caseOf) && code === 'unknown-target') {
    owner.unwired = [
      ...(owner.unwired ?? []),
      { ...at, severity: 'error', code, message, hint: adviceText(adviceOf(hint)) },
    ];
  } else {
    report.error(code, at, message, hint);
  }
}
