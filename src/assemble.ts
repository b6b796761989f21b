import { parseDuration } from './data/duration.js';
import { ignore } from './data/promises.js';
import type { Waiting } from './data/waiting.js';
import { Report } from './errors/report.js';
import { passOn } from './errors/warn.js';
import { type Bridge, openBridge } from './inversify/bridge.js';
import { type Loader, Registry } from './targets/load/registry.js';
import { Lifecycle } from './container/lifecycle/lifecycle.js';
import { OpenScopes } from './container/lifecycle/open-scopes.js';
import { Catalog } from './container/resolve/catalog.js';
import { Importer } from './container/resolve/importer.js';
import { preload } from './container/resolve/preload.js';
import { checkNamedTargets } from './wiring/checks/supplied.js';
import type { FindValidator } from './wiring/schemas/user-schemas.js';
import { readEnvVars } from './wiring/evaluate/env-vars.js';
import { OutsideValues } from './wiring/evaluate/outside-values.js';
import type { Plan } from './plan/plan.js';
import { wirePlan } from './wiring/wire-plan.js';
import { outsideNode, targetOf, type Wiring } from './wiring/wiring.js';
import type { Container } from './container/api.js';
import { ServiceContainer } from './container/container.js';
import { Context } from './container/state/context.js';
import { DecoratedServices } from './container/resolve/decorated-services.js';
import { Disposer } from './container/hooks/disposer.js';
import { Events } from './container/state/events.js';
import { Failures } from './container/state/failure.js';
import type { RuntimeOptions } from './container/options.js';
import { Lifetime } from './container/state/lifetime.js';
import { overlayParams, readParam } from './wiring/params.js';
import { Resolver } from './container/resolve/resolver.js';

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

export interface AssembleOptions extends RuntimeOptions {
  /** For `wirefile run --reveal`: events and warnings are not masked. */
  revealsSecrets?: boolean;
}

/** Puts the parts of a container together, and imports what `preload` asks for. */
export function* assemble(
  checked: Checked,
  options: AssembleOptions,
  bridge: Bridge,
  loader: Loader,
): Waiting<Container> {
  const { plan, wiring, outside, findValidator } = checked;
  const events = new Events(options.onEvent, options.revealsSecrets ? { redact: String } : outside.secrets);
  const failures = new Failures(outside.secrets);
  const disposer = new Disposer(parseDuration(options.stopTimeout) ?? STOP_TIMEOUT, events, failures);
  const context = new Context(new Lifetime(undefined));
  const shared = { context, events, failures, disposer };
  for (const value of Object.values(options.values ?? {})) disposer.claims.reserve(value);

  const catalog = new Catalog(wiring, bridge);
  const registry = new Registry(loader, options.targets);
  registry.review(wiring.nodes.flatMap((node) => targetOf(node) ?? []));
  const importer = new Importer(catalog, registry, new DecoratedServices(wiring, plan, bridge), events);
  const resolver = new Resolver(shared, catalog, importer, bridge);
  const scopes = new OpenScopes(shared);
  const startTimeout = parseDuration(options.startTimeout) ?? START_TIMEOUT;
  const lifecycle = new Lifecycle(shared, catalog, resolver, scopes, startTimeout);
  const container = new ServiceContainer({
    shared,
    catalog,
    resolver,
    scopes,
    lifecycle,
    bridge,
    readParam: (path) => readParam(plan, path, outside, findValidator),
  });

  yield* bridge.connect({
    wiring,
    get: (id) => resolver.getSoonest(catalog.find(id), id, undefined),
    onActivated: (name, release) => {
      const node = outsideNode(name, 'external');
      const inputs = { node, dependencies: [], lazyOf: ignore };
      context.root.add({ node, inputs, release, disposeHooks: [], asksLater: false, state: 'built' });
    },
  });
  yield* preload(importer, options.preload, failures);
  if (options.preload === true) importer.checkDecorators();
  return container as Container;
}
