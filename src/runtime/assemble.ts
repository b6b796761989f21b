import { parseDuration } from '../data/duration.js';
import { formatDiagnostic } from '../errors/diagnostic.js';
import { Report } from '../errors/report.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import { type Loader, Registry } from '../modules/registry.js';
import type { Target } from '../modules/target.js';
import { checkNamedTargets } from '../plan/checks/supplied.js';
import type { FindValidator } from '../plan/checks/user-schemas.js';
import { readEnvVars } from '../plan/env-vars.js';
import { OutsideValues } from '../plan/outside-values.js';
import type { Plan } from '../plan/plan.js';
import { wirePlan } from '../plan/wire-plan.js';
import { outsideNode, type Wiring } from '../plan/wiring.js';
import type { Container } from './api.js';
import { ServiceContainer } from './container.js';
import { Context } from './context.js';
import { DecoratorWiring } from './decorator-wiring.js';
import { Disposer } from './disposer.js';
import { Events, warn } from './events.js';
import { Failures } from './failure.js';
import { type InversifyClass, Kernel } from './kernel/kernel.js';
import { UserBindings } from './kernel/user-bindings.js';
import type { RuntimeOptions } from './options.js';
import { Lifetime } from './owner.js';
import { overlayParams, readParam } from './params.js';
import { targetOf } from './preparer.js';
import { Resolver } from './resolver.js';

const START_TIMEOUT = 30_000;
const STOP_TIMEOUT = 10_000;

/** What differs between a container that reads files and a compiled one. */
export interface Platform {
  Inversify: InversifyClass;
  loader: Loader;
  findValidator: FindValidator;
}

/** A plan that has been wired and has passed every check. */
export interface Checked {
  plan: Plan;
  wiring: Wiring;
  outside: OutsideValues;
  userBindings: UserBindings;
}

/** The kernel comes before the checks, because `'@id'` may name a binding from `modules` or `parent`. */
export async function loadUserBindings(
  { modules = [], parent }: RuntimeOptions,
  Inversify: InversifyClass,
): Promise<UserBindings> {
  const userBindings = new UserBindings(new Kernel(Inversify, parent), parent);
  try {
    await userBindings.load(modules);
  } catch (cause) {
    throw new WirefileError('build-failed', `An Inversify module failed to load: ${describeThrown(cause)}`, {
      cause,
    });
  }
  return userBindings;
}

/** Makes a container from a plan that was made earlier. The caller has checked its version and the options. */
export async function containerFromPlan(
  made: Plan,
  options: RuntimeOptions,
  platform: Platform,
): Promise<Container> {
  const report = new Report();
  const plan = overlayParams(made, options.params ?? {}, report);
  const outside = new OutsideValues(readEnvVars(options, report), options.resolvers);
  const userBindings = await loadUserBindings(options, platform.Inversify);
  const values = new Map(Object.entries(options.values ?? {}));
  const findExternal = (id: string): unknown => userBindings.find(id);
  const wiring = await wirePlan(plan, { outside, values, findExternal, ...platform }, report);
  checkNamedTargets(wiring, options.targets, report);
  passOn(report);
  return assemble({ plan, wiring, outside, userBindings }, options, platform);
}

/** Throws the errors of a report. If it has only warnings, they become process warnings. */
export function passOn(report: Report): void {
  report.throwIfErrors();
  for (const warning of report.diagnostics) warn(formatDiagnostic(warning));
}

export async function assemble(
  checked: Checked,
  options: RuntimeOptions,
  platform: Platform,
): Promise<Container> {
  const { plan, wiring, outside, userBindings } = checked;
  const events = new Events(options.onEvent, outside.secrets);
  const failures = new Failures(outside.secrets);
  const registry = new Registry(platform.loader, options.targets);
  const context = new Context(new Lifetime(undefined));
  const disposer = new Disposer(parseDuration(options.stopTimeout) ?? STOP_TIMEOUT, events, failures);
  const decorators = new DecoratorWiring(wiring, () => declaredTargets(plan), userBindings);
  const resolver = new Resolver({ userBindings, registry, decorators, context, events, failures, disposer });
  const startTimeout = parseDuration(options.startTimeout) ?? START_TIMEOUT;
  const container = new ServiceContainer(wiring, resolver, startTimeout, (path) =>
    readParam(plan, path, outside, platform.findValidator),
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
  const [failure] = await resolver.preparer.importAll(due);
  if (failure && preload === true) throw failures.toError(failure);
  return container as Container;
}

function declaredTargets({ services }: Plan): (readonly [string, Target])[] {
  return services.flatMap(({ id, implementation }) =>
    implementation.kind === 'target' ? [[id, implementation.target] as const] : [],
  );
}
