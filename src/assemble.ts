import { parseDuration } from './data/duration.js';
import { waitFor, type Waiting } from './data/waiting.js';
import { Report } from './errors/report.js';
import { passOn } from './errors/warn.js';
import { type Bridge, openBridge } from './inversify/bridge.js';
import { type Loader, Registry } from './modules/load/registry.js';
import type { Target } from './modules/target.js';
import { checkNamedTargets } from './wiring/checks/supplied.js';
import type { FindValidator } from './wiring/schemas/user-schemas.js';
import { readEnvVars } from './wiring/evaluate/env-vars.js';
import { OutsideValues } from './wiring/evaluate/outside-values.js';
import type { Plan } from './plan/plan.js';
import { wirePlan } from './wiring/wire-plan.js';
import { outsideNode, type Wiring } from './wiring/wiring.js';
import type { Container } from './runtime/api.js';
import { ServiceContainer } from './runtime/container.js';
import { Context } from './runtime/context.js';
import { DecoratorWiring } from './runtime/decorator-wiring.js';
import { Disposer } from './runtime/disposer.js';
import { Events } from './runtime/events.js';
import { Failures } from './runtime/failure.js';
import type { RuntimeOptions } from './runtime/options.js';
import { Lifetime } from './runtime/owner.js';
import { overlayParams, readParam } from './wiring/params.js';
import { Resolver } from './runtime/resolver.js';
import { targetOf } from './wiring/wiring.js';

const START_TIMEOUT = 30_000;
const STOP_TIMEOUT = 10_000;

/** A plan that has been wired and has passed every check. */
export interface Checked {
  plan: Plan;
  wiring: Wiring;
  outside: OutsideValues;
  findValidator: FindValidator;
}

/** What differs between a container that reads files and a compiled one. */
export interface Platform {
  loader: Loader;
  findValidator: FindValidator;
}

/** Makes a container from a plan that was made earlier. The caller has checked its version and the options. */
export function* containerFromPlan(
  made: Plan,
  options: RuntimeOptions,
  { loader, findValidator }: Platform,
): Waiting<Container> {
  const report = new Report();
  const plan = overlayParams(made, options.params ?? {}, report);
  const outside = new OutsideValues(readEnvVars(options, report), options.resolvers);
  const bridge = yield* openBridge(options);
  const values = new Map(Object.entries(options.values ?? {}));
  const findExternal = (id: string): unknown => bridge.find(id);
  const wiring = yield* wirePlan(plan, { outside, values, findExternal, findValidator }, report);
  checkNamedTargets(wiring, options.targets, report);
  passOn(report);
  return yield* assemble({ plan, wiring, outside, findValidator }, options, bridge, loader);
}

export function* assemble(
  { plan, wiring, outside, findValidator }: Checked,
  options: RuntimeOptions,
  userBindings: Bridge,
  loader: Loader,
): Waiting<Container> {
  const events = new Events(options.onEvent, outside.secrets);
  const failures = new Failures(outside.secrets);
  const registry = new Registry(loader, options.targets);
  const context = new Context(new Lifetime(undefined));
  const disposer = new Disposer(parseDuration(options.stopTimeout) ?? STOP_TIMEOUT, events, failures);
  const decorators = new DecoratorWiring(wiring, () => declaredTargets(plan), userBindings);
  const resolver = new Resolver({ userBindings, registry, decorators, context, events, failures, disposer });
  const startTimeout = parseDuration(options.startTimeout) ?? START_TIMEOUT;
  const container = new ServiceContainer(wiring, resolver, startTimeout, (path) =>
    readParam(plan, path, outside, findValidator),
  );

  for (const value of Object.values(options.values ?? {})) disposer.claim(value);
  userBindings.onActivated = (name, release) => {
    const node = outsideNode(name, 'external');
    const inputs = { node, dependencies: [], lazyOf: () => release };
    context.root.add({ node, inputs, release, disposeHooks: [], reachesBack: false, state: 'built' });
  };
  if (options.modules ?? options.parent) container.publish();

  const { preload = 'auto' } = options;
  const due = wiring.nodes.flatMap((node) => {
    const target = targetOf(node);
    return target && (preload === 'auto' ? registry.needsPreload(target) : preload) ? [{ node, target }] : [];
  });
  // With 'auto', a failure waits for `get`, where it would have come without a loader.
  const [failure] = yield* waitFor('A target', () => resolver.preparer.importAll(due));
  if (failure && preload === true) throw failures.toError(failure);
  return container as Container;
}

function declaredTargets({ services }: Plan): (readonly [string, Target])[] {
  return services.flatMap(({ id, implementation }) =>
    implementation.kind === 'target' ? [[id, implementation.target] as const] : [],
  );
}
