import { isPlainObject, mapValues } from '../data/plain-data.js';
import type { Place } from '../errors/diagnostic.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { AllowList } from '../modules/locate/allow.js';
import type { Kind, Target } from '../modules/target.js';
import type {
  Expression,
  LazyValue,
  Literal,
  Reference,
  ServiceValue,
  Shape,
  TaggedValue,
  Unknown,
} from './value.js';

export const PLAN_VERSION = 1;

/**
 * A merged and checked config, as data. It holds no values of variables, files or resolvers.
 * Pass it to `createContainer`; only `version` is meant to be read.
 */
export interface Plan {
  kind: 'wirefile-plan';
  version: typeof PLAN_VERSION;
  /** The entry file's folder. The `dir` fields in the plan are relative to it. */
  base: string;
  allow?: AllowList;
  params?: Value;
  paramsSchemas?: readonly (UserSchema & { namespace: string })[];
  services: readonly ServiceDefinition[];
}

export type ScopeName = 'singleton' | 'transient' | 'request';

/** Where a service's instance comes from. */
export type Implementation<V> =
  | { kind: 'target'; target: Target; at?: Place }
  /** `'@client#db'`: `owner` is the reference to the service. */
  | { kind: 'method'; owner: V; member: readonly string[]; text: string; at?: Place }
  | { kind: 'value' | 'alias'; value: V }
  | { kind: 'provided' };

export interface Hook<V = Value> {
  method: string;
  args?: V;
  until?: string;
  at?: Place;
}

/** Durations are in milliseconds. */
export interface Policy {
  errors?: readonly string[];
  timeout?: number;
  retry?: { attempts: number; delay: number; factor: number; maxDelay: number };
  fallback?: Reference;
  ignore?: true;
}

export interface UserSchema {
  schema: object;
  at?: Place;
}

/** One service. `V` is the form that its values have at this stage. */
export interface ServiceDefinition<V = Value> {
  id: string;
  at?: Place;
  implementation: Implementation<V>;
  scope: ScopeName;
  kind?: Kind;
  args?: V;
  argsAt?: Place;
  argsSchema?: UserSchema;
  partial?: true;
  cache?: true;
  properties?: Readonly<Record<string, V>>;
  calls?: readonly Hook<V>[];
  start?: Hook<V>;
  stop?: Hook<V>;
  dispose?: Hook<V> | false;
  eager?: true;
  dependsOn?: readonly Reference[];
  policy?: Policy;
  tags?: readonly { name: string; order?: number }[];
  decorates?: Reference;
  type?: { text: string; dir: string; at?: Place };
  description?: string;
  /** It failed the schema, so checks pass over what may follow from that. No finished plan has this. */
  isBroken?: true;
}

export interface InlineValue<V> {
  kind: 'inline';
  service: ServiceDefinition<V>;
}

/** The leaves that evaluation leaves as they are. */
type SharedLeaf = Literal | ServiceValue | LazyValue | TaggedValue | Unknown;

/** A value as a plan holds it. */
export type Value = Shape<SharedLeaf | Expression | WrittenInline>;

/** A value once every `${…}` has been worked out. */
export type Evaluated = Shape<SharedLeaf | EvaluatedInline>;

// Interfaces, because a type alias cannot pass itself as a type argument.
/* eslint-disable @typescript-eslint/no-empty-object-type */
interface WrittenInline extends InlineValue<Value> {}
interface EvaluatedInline extends InlineValue<Evaluated> {}
/* eslint-enable @typescript-eslint/no-empty-object-type */

export function isPlan(source: unknown): source is Plan {
  return isPlainObject(source) && source.kind === 'wirefile-plan';
}

export function checkPlanVersion({ version }: { version: unknown }): void {
  if (version === PLAN_VERSION) return;
  const message = `This plan has version ${String(version)}, and this wirefile reads version ${PLAN_VERSION}.`;
  throw new WirefileError(
    'bad-value',
    `${message} Upgrade wirefile, or make the plan again from its config.`,
  );
}

/** The same service with each of its values converted, in the order in which a build uses them. */
export function mapDefinition<From, To>(
  definition: ServiceDefinition<From>,
  convert: (value: From) => To,
): ServiceDefinition<To> {
  const { implementation, args, properties, calls, start, stop, dispose } = definition;
  const mapHook = (hook: Hook<From>): Hook<To> => ({
    ...hook,
    args: hook.args === undefined ? undefined : convert(hook.args),
  });
  const mapped = { ...definition } as unknown as ServiceDefinition<To>;
  if (implementation.kind === 'method') {
    mapped.implementation = { ...implementation, owner: convert(implementation.owner) };
  } else if (implementation.kind === 'value' || implementation.kind === 'alias') {
    mapped.implementation = { ...implementation, value: convert(implementation.value) };
  }
  if (args !== undefined) mapped.args = convert(args);
  if (properties) mapped.properties = mapValues(properties, (value) => convert(value));
  if (calls) mapped.calls = calls.map(mapHook);
  if (start) mapped.start = mapHook(start);
  if (stop) mapped.stop = mapHook(stop);
  if (dispose) mapped.dispose = mapHook(dispose);
  return mapped;
}
