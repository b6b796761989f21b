import { Report } from './errors/report.js';
import { externalFinder, loadConfig } from './load-config.js';
import { NodeLoader } from './modules/node-loader.js';
import { compileSchemas } from './plan/compile-schemas.js';
import { checkPlanVersion, isPlan, type Plan } from './plan/plan.js';
import type { Container, UntypedServices } from './runtime/api.js';
import { assemble, containerFromPlan, loadUserBindings, passOn } from './runtime/assemble.js';
import { loadInversify } from './runtime/kernel/load-inversify.js';
import { checkContainerOptions, type ConfigSource, type Options } from './runtime/options.js';
import { overlayParams } from './runtime/params.js';

/** One config, a list of them with later ones winning, or a plan. */
export type Source = ConfigSource | readonly ConfigSource[] | Plan;

/**
 * Reads and checks a config, and gives its container. Nothing is built until it is asked for.
 * With no `source`, it uses `services.{yaml,yml,json}` in the working directory or its `config` folder.
 * A broken config rejects with one `ConfigError` that lists every mistake.
 */
export async function createContainer<Services = UntypedServices>(
  source?: Source,
  options?: Options<NoInfer<Services>>,
): Promise<Container<Services>>;
export async function createContainer(source?: Source, options: Options = {}): Promise<Container> {
  checkContainerOptions(options, isPlan(source));
  const loader = new NodeLoader(options.importer);
  const Inversify = await loadInversify();
  if (isPlan(source)) {
    checkPlanVersion(source);
    return containerFromPlan(source, options, {
      Inversify,
      loader,
      findValidator: await compileSchemas(source),
    });
  }
  const userBindings = await loadUserBindings(options, Inversify);
  const findExternal = (id: string): unknown => userBindings.find(id);
  const { plan, wiring, outside, findValidator, report } = await loadConfig(source, {
    ...options,
    readsOutside: true,
    findExternal,
  });
  passOn(report);
  return assemble({ plan, wiring, outside, userBindings }, options, { Inversify, loader, findValidator });
}

/**
 * Reads and checks a config once, for any number of containers. A plan that was made from files survives
 * `structuredClone`. It reads no variable, file or resolver: each container does that for itself.
 */
export async function loadPlan(source?: Source, options: Options = {}): Promise<Plan> {
  checkContainerOptions(options, isPlan(source));
  if (isPlan(source)) {
    checkPlanVersion(source);
    const report = new Report();
    const plan = overlayParams(source, options.params ?? {}, report);
    report.throwIfErrors();
    return plan;
  }
  const findExternal = await externalFinder(options);
  const { plan, report } = await loadConfig(source, { ...options, readsOutside: false, findExternal });
  passOn(report);
  return plan;
}
