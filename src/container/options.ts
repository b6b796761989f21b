import { PLAN_RULES, type PlanOptions } from '../config/plan-options.js';
import type { Duration } from '../data/duration.js';
import { isObjectLike, isPlainObject, mapValues } from '../data/plain-data.js';
import {
  checkOptions,
  DURATION,
  isFunction,
  isLocation,
  isRecord,
  isText,
  listOf,
  type OptionRule,
  recordOf,
  type Refusal,
} from '../errors/check-options.js';
import type { BridgeOptions } from '../inversify/bridge.js';
import type { ImportFunction } from '../targets/load/node-loader.js';
import { IMPORTER, TARGETS } from '../targets/option-rules.js';
import type { Targets } from '../targets/registered-targets.js';
import type { DotenvFile, EnvVars } from '../wiring/evaluate/env-vars.js';
import type { Resolvers } from '../wiring/evaluate/outside-values.js';
import type { UntypedServices, Values } from './api.js';
import type { EventListener } from './state/events.js';
import type { Tracer } from './state/tracing.js';

/** The options that still apply once there is a plan, and in compiled output. */
export interface RuntimeOptions<Services = UntypedServices> extends BridgeOptions {
  /** Merged over the config's params, last of all. Its text is data. */
  params?: Readonly<Record<string, unknown>>;
  /** Keeps just these services and all that they need. `start()` builds the ones that are named. */
  only?: readonly string[];
  /** Ready-made services. They are never awaited, decorated, started or disposed. */
  values?: Values<Services>;
  /** Classes and functions by the name that a config uses as a target. They are looked at first. */
  targets?: Targets;
  /** Routes imports through the caller's module system: `(url) => import(url)`. */
  importer?: ImportFunction;
  /** What to import at once: what `get` could not import later (`'auto'`, the default), everything, or nothing. */
  preload?: boolean | 'auto';
  /** Stands in for `process.env`. It is never changed. */
  envVars?: EnvVars;
  /** Files of variables, from the working directory. Later files win, and real variables win over all. */
  dotenv?: DotenvFile | readonly DotenvFile[];
  /** What `${name:key}` calls. */
  resolvers?: Resolvers;
  onEvent?: EventListener;
  /** The deadline for `start()`. The default is 30 s. */
  startTimeout?: Duration;
  /** How long each `stop` or `dispose` hook, and each wait for scopes or builds, may take. The default is 10 s. */
  stopTimeout?: Duration;
  /** How long `dispose()` of a ready container goes on serving before the first `stop` hook. The default is 0. */
  drainDelay?: Duration;
  /** A limit for all of `dispose()`, which then rejects while the disposal goes on. There is none by default. */
  shutdownTimeout?: Duration;
  /** An OpenTelemetry `Tracer`, for spans of the start, the disposal, singletons' builds and hooks. */
  tracer?: Tracer;
}

export interface Options<Services = UntypedServices> extends RuntimeOptions<Services>, PlanOptions {}

const hasMethod = (name: string) => (value: unknown) => isObjectLike(value) && isFunction(value[name]);

function isDotenvFile(entry: unknown): boolean {
  if (!isPlainObject(entry)) return isLocation(entry);
  const { path, optional = false, expand = false, ...others } = entry;
  const areFlags = typeof optional === 'boolean' && typeof expand === 'boolean';
  return isLocation(path) && areFlags && Object.keys(others).length === 0;
}

const RUNTIME_RULES: Record<keyof RuntimeOptions, OptionRule> = {
  params: ['an object', isRecord],
  only: ['a list of one or more ids', (value) => listOf(isText)(value) && (value as string[]).length > 0],
  values: ['an object of services by id', isRecord],
  targets: TARGETS,
  importer: IMPORTER,
  preload: ["true, false or 'auto'", (value) => typeof value === 'boolean' || value === 'auto'],
  envVars: ['an object of variables', isRecord],
  dotenv: [
    'a file, { path, optional, expand }, or a list of those',
    (value) => [value].flat().every(isDotenvFile),
  ],
  resolvers: ['an object of functions', recordOf(isFunction)],
  onEvent: ['a function', isFunction],
  startTimeout: DURATION,
  stopTimeout: DURATION,
  drainDelay: DURATION,
  shutdownTimeout: DURATION,
  tracer: ["an OpenTelemetry Tracer, such as trace.getTracer('app') gives", hasMethod('startActiveSpan')],
  // One of Inversify 6 has `registry`. The bridge says what to do about that.
  modules: [
    'a list of ContainerModule objects',
    listOf((one) => hasMethod('load')(one) || hasMethod('registry')(one)),
  ],
  parent: ['an Inversify Container', hasMethod('isBound')],
};

const TOO_LATE: Refusal = {
  problem: 'shapes a plan, and this plan is already made',
  hint: 'Pass it to loadPlan() or "wirefile compile" instead.',
};

/** Throws for options that are misspelt, of the wrong kind, or too late because there is a plan already. */
export function checkContainerOptions(options: unknown, hasPlan: boolean): void {
  checkOptions(options, {
    ...(hasPlan ? mapValues(PLAN_RULES, () => TOO_LATE) : PLAN_RULES),
    ...RUNTIME_RULES,
  });
}
