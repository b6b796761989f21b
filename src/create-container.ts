import type { ConfigSource } from './config/plan-options.js';
import type { NoInfer } from './data/no-infer.js';
import { runAsync, type Waiting } from './data/waiting.js';
import { Report } from './errors/report.js';
import { runSync } from './errors/run-sync.js';
import { passOn } from './errors/warn.js';
import { externalFinder } from './inversify/bridge.js';
import { loadAndCheck } from './load-config.js';
import { loadSavedPlan } from './load-saved-plan.js';
import { NodeLoader } from './targets/load/node-loader.js';
import { compileSchemas } from './wiring/schemas/compile-schemas.js';
import { checkPlanVersion, isPlan, type Plan } from './plan/plan.js';
import type { Container, UntypedServices } from './container/api.js';
import { assemble } from './assemble.js';
import { checkContainerOptions, type Options } from './container/options.js';
import { overlayParams } from './wiring/params.js';

/** One config, a list of them with later ones winning, or a plan. */
export type Source = ConfigSource | readonly ConfigSource[] | Plan;

/**
 * Reads and checks a config, and gives its container. Nothing is built until it is asked for.
 * With no `source`, it uses `services.{yaml,yml,json}` in the working directory or its `config` folder.
 * A broken config rejects with one `ConfigError` that lists every mistake.
 */
export function createContainer<Services = UntypedServices>(
  source?: Source,
  options?: Options<NoInfer<Services>>,
): Promise<Container<Services>>;
export function createContainer(source?: Source, options: Options = {}): Promise<Container> {
  return runAsync(create(source, options, false));
}

/**
 * {@link createContainer} with no `await`, so that a CommonJS module can export a container.
 * Whatever would have to be awaited, such as an async resolver, is an `async-service` error that names it.
 */
export function createContainerSync<Services = UntypedServices>(
  source?: Source,
  options?: Options<NoInfer<Services>>,
): Container<Services>;
export function createContainerSync(source?: Source, options: Options = {}): Container {
  return runSync(create(source, options, true));
}

function* create(source: Source | undefined, options: Options, isSync: boolean): Waiting<Container> {
  checkContainerOptions(options, isPlan(source));
  const loader = new NodeLoader(options.importer, isSync || options.resolveAs === 'require');
  return yield* assemble(options, function* (findExternal) {
    if (isPlan(source)) {
      checkPlanVersion(source);
      return yield* loadSavedPlan(source, options, compileSchemas(source), findExternal, loader);
    }
    const loaded = yield* loadAndCheck(source, { ...options, readsOutside: true, findExternal, loader });
    passOn(loaded.report);
    return { ...loaded, loader };
  });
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
    return trimmed(plan, options);
  }
  const findExternal = await runAsync(externalFinder(options));
  const { plan, report } = await runAsync(
    loadAndCheck(source, { ...options, readsOutside: false, findExternal }),
  );
  passOn(report);
  return trimmed(plan, options);
}

function trimmed(plan: Plan, { only }: Options): Plan {
  if (!only) return plan;
  const { trimPlan } = require('./wiring/only/trim-plan.js') as typeof import('./wiring/only/trim-plan.js');
  return trimPlan(plan, only);
}
