import { listSources, type SourceOptions } from './config/list-sources.js';
import { type MergedConfig, mergeLayers } from './config/merge-layers.js';
import { type Layer, LayerReader } from './config/read-layers.js';
import { child, placeAt } from './config/tree.js';
import type { Place } from './errors/diagnostic.js';
import { Report } from './errors/report.js';
import { createAllowList } from './modules/allow.js';
import { Locator } from './modules/locate.js';
import { buildPlan } from './plan/build-plan.js';
import { checkUnusedOverrides } from './plan/checks/unused-overrides.js';
import type { FindValidator } from './plan/checks/user-schemas.js';
import { compileSchemas } from './plan/compile-schemas.js';
import { readEnvVars } from './plan/env-vars.js';
import { OutsideValues } from './plan/outside-values.js';
import type { Plan } from './plan/plan.js';
import { wirePlan } from './plan/wire-plan.js';
import type { Wiring } from './plan/wiring.js';
import { loadUserBindings } from './runtime/assemble.js';
import { loadInversify } from './runtime/kernel/load-inversify.js';
import type { Options } from './runtime/options.js';

export interface LoadOptions extends Omit<Options, 'env'>, Pick<SourceOptions, 'env'> {
  /** Whether to read variables, files and resolvers. If not, they are left `unknown`. */
  readsOutside: boolean;
  /** What to ask Inversify for, if `modules` or `parent` binds this id. */
  findExternal?: (id: string) => unknown;
}

/** A config at every stage. It is sound only if `report` holds no errors. */
export interface LoadedConfig {
  layers: readonly Layer[];
  config: MergedConfig;
  plan: Plan;
  wiring: Wiring;
  outside: OutsideValues;
  findValidator: FindValidator;
  report: Report;
}

/**
 * Files to a checked graph. Each stage carries on past mistakes, so that one run finds them all.
 * It throws a `ConfigError` itself only when there is no going on: a file cannot be read, or a limit is passed.
 */
export async function loadConfig(source: unknown, options: LoadOptions): Promise<LoadedConfig> {
  const report = new Report();
  const envVars = readEnvVars(options, report);
  const sources = listSources(source, options, envVars, report);
  const hasEverySource = report.errorCount === 0;
  const allow = createAllowList(options.allow, sources.dir);
  const locator = new Locator({ dir: sources.dir, targets: options.targets, remap: options.remap, allow });

  const reader = new LayerReader(sources.objectDir, allow, report);
  for (const layer of sources.layers) await reader.read(layer);
  if (!hasEverySource || !reader.isComplete) report.throwIfErrors();
  if (options.params) reader.addParams(options.params);
  let layers: readonly Layer[] = reader.layers;
  if (layers.some(({ tree }) => child(tree, 'autoload'))) {
    const { addAutoloadLayers } = await import('./autoload/autoload-layers.js');
    layers = await addAutoloadLayers(layers, { ...options, locator }, report);
  }

  const config = mergeLayers(layers, report);
  const values = new Map(Object.entries(options.values ?? {}));
  const plan = await buildPlan(
    config,
    { base: sources.dir, allow, locator, replaced: new Set(values.keys()) },
    report,
  );

  const outside = new OutsideValues(envVars, options.resolvers);
  const findValidator = await compileSchemas(plan);
  const { readsOutside, findExternal } = options;
  const placeOfParam = (keys: readonly string[]): Place | undefined => placeAt(config.params, keys);
  const wiring = await wirePlan(
    plan,
    { outside: readsOutside ? outside : undefined, values, findExternal, findValidator, placeOfParam },
    report,
  );
  checkUnusedOverrides(config, wiring, report);
  return { wiring, layers, config, plan, outside, findValidator, report };
}

/** Inversify is loaded only if the options bring bindings that `'@id'` can name. */
export async function externalFinder(options: Options): Promise<LoadOptions['findExternal']> {
  if (!options.modules && !options.parent) return undefined;
  const userBindings = await loadUserBindings(options, await loadInversify());
  return (id) => userBindings.find(id);
}
