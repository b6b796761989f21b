import { parseDuration } from './data/duration.js';
import type { Waiting } from './data/waiting.js';
import { openBridge } from './inversify/bridge.js';
import type { Plan } from './plan/plan.js';
import { type Loader, Registry } from './targets/load/registry.js';
import type { OutsideValues } from './wiring/evaluate/outside-values.js';
import { readParam } from './wiring/params.js';
import type { FindValidator } from './wiring/schemas/user-schemas.js';
import { targetOf, type Wiring } from './wiring/wiring.js';
import type { Container } from './container/api.js';
import { externalResource } from './container/build/resources.js';
import type { Shared } from './container/build/shared.js';
import { ServiceContainer } from './container/container.js';
import { Disposer } from './container/hooks/disposer.js';
import { HealthChecks } from './container/lifecycle/health.js';
import { Lifecycle } from './container/lifecycle/lifecycle.js';
import { OpenScopes } from './container/lifecycle/open-scopes.js';
import { Shutdown } from './container/lifecycle/shutdown.js';
import { PROGRESS } from './container/lifecycle/shutdown-log.js';
import type { NamedScopes } from './container/named-scopes/named-scopes.js';
import type { RuntimeOptions } from './container/options.js';
import { Catalog } from './container/resolve/catalog.js';
import { DecoratedServices } from './container/resolve/decorated-services.js';
import { Importer } from './container/resolve/importer.js';
import { preload } from './container/resolve/preload.js';
import { Resolver } from './container/resolve/resolver.js';
import { Context } from './container/state/context.js';
import { type EventListener, Events } from './container/state/events.js';
import { Failures } from './container/state/failure.js';
import { Tracing } from './container/state/tracing.js';

const STOP_TIMEOUT = 10_000;

/** Gives the request to make of Inversify if the `modules` or `parent` option binds this id. */
export type FindExternal = (id: string) => unknown;

/** A plan that has been wired and has passed every check. */
export interface CheckedPlan {
  plan: Plan;
  wiring: Wiring;
  outside: OutsideValues;
  findValidator: FindValidator;
}

/** Everything that a container is made from. */
export interface Blueprint extends CheckedPlan {
  loader: Loader;
  /** For `wirefile run --profile`: replaces the `onEvent` option. */
  onEvent?: EventListener;
  /** For `wirefile run --reveal`: events and warnings are not masked. */
  revealsSecrets?: boolean;
}

/**
 * The start-up sequence of every container. `createContainer`, compiled modules and `wirefile run` differ only in
 * `load`, which reads and checks the config and throws its errors.
 */
export function* assemble(
  options: RuntimeOptions,
  load: (findExternal: FindExternal) => Waiting<Blueprint>,
): Waiting<Container> {
  // The app's Inversify modules load first, because the config may refer to their bindings.
  const bridge = yield* openBridge(options);
  const blueprint = yield* load((id) => bridge.find(id));
  const { plan, wiring, outside, findValidator, loader, onEvent = options.onEvent } = blueprint;

  const context = new Context();
  const events = new Events(onEvent, blueprint.revealsSecrets ? { redact: String } : outside.secrets);
  const failures = new Failures(outside.secrets);
  const tracing = options.tracer && new Tracing(options.tracer, outside.secrets);
  const disposer = new Disposer(
    parseDuration(options.stopTimeout) ?? STOP_TIMEOUT,
    context,
    events,
    failures,
    tracing,
  );
  const shared = { context, events, failures, disposer, tracing };
  for (const value of Object.values(options.values ?? {})) disposer.claims.reserve(value);

  const catalog = new Catalog(wiring, bridge);
  const registry = new Registry(loader, options.targets);
  registry.review(wiring.nodes.flatMap((node) => targetOf(node) ?? []));
  const importer = new Importer(catalog, registry, new DecoratedServices(wiring, plan, bridge), events);
  const namedScopes = plan.scopes && openNamedScopes(shared, blueprint);
  const resolver = new Resolver(shared, catalog, importer, bridge, namedScopes);
  const scopes = new OpenScopes(shared, namedScopes);
  const shutdown = new Shutdown(shared, scopes);
  const lifecycle = new Lifecycle(shared, catalog, resolver, shutdown, {
    startTimeout: parseDuration(options.startTimeout),
    drainDelay: parseDuration(options.drainDelay) ?? 0,
    shutdownTimeout: parseDuration(options.shutdownTimeout),
  });
  const container = ServiceContainer.create({
    shared,
    catalog,
    resolver,
    scopes,
    lifecycle,
    healthChecks: new HealthChecks(context, outside.secrets),
    bridge,
    readParam: (path, namespace) => readParam(plan, path, outside, findValidator, namespace),
  });
  PROGRESS.set(container, shutdown);

  yield* bridge.connect({
    wiring,
    get: (id) => resolver.getSoonest(catalog.findExact(id), id, undefined),
    onActivated: (name, deactivate) => disposer.handOver([externalResource(name, deactivate)], context.root),
  });
  yield* preload(importer, options.preload, failures);
  if (options.preload === true) importer.checkDecorators();
  return container as Container;
}

function openNamedScopes(shared: Shared, { plan, outside }: CheckedPlan): NamedScopes {
  const named =
    require('./container/named-scopes/named-scopes.js') as typeof import('./container/named-scopes/named-scopes.js');
  return new named.NamedScopes(shared, plan, outside);
}
