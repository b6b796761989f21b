import type { MergedConfig } from '../config/merge/merge-layers.js';
import { keyPlaceOf, toData } from '../config/tree.js';
import type { Report } from '../errors/report.js';
import type { AllowList } from '../modules/locate/allow.js';
import type { Locator } from '../modules/locate/locate.js';
import { type Plan, type ServiceDefinition } from './plan.js';
import { readService, type ServiceContext } from './read/read-service.js';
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
  const context: ServiceContext = { values, report, unlocated: [], ownerId: '' };

  const params = config.params && values.value(config.params, 'params');
  const services: ServiceDefinition[] = [];
  for (const [id, service] of config.services) {
    context.ownerId = id;
    isBroken = service.isBroken;
    const definition = readService(id, `services.${id}`, service, context);
    const meaning = RESERVED_IDS.get(
      id.slice(service.settings.at.origin.namespace.length).replace(/^\./, ''),
    );
    if (meaning === undefined) services.push(definition);
    else
      report.error(
        'schema',
        definition.at,
        `The id "${id}" is reserved for ${meaning}`,
        'Rename the service.',
      );
  }

  for (const { implementation, serviceId, dir } of context.unlocated) {
    const found = locator.locate(implementation.target.text, dir);
    if (found.kind !== 'problem') implementation.target = found;
    else if (!replaced.has(serviceId)) report.error(found.code, implementation.at, found.message, found.hint);
  }

  const paramsSchemas = [...config.paramsSchemas]
    .filter(([, tree]) => tree.kind === 'map')
    .map(([namespace, tree]) => ({
      namespace,
      schema: toData(tree) as object,
      at: keyPlaceOf(tree, 'paramsSchema'),
    }));
  return { kind: 'wirefile-plan', version: 1, base, allow, params, paramsSchemas, services };
}
