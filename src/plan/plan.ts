import type { ModuleOutline } from '../data/modules.js';
import { isPlainObject, mapValues } from '../data/plain-data.js';
import { type FormOf, HOOK_KEYS, type KeysWith, type PlanVersion } from '../data/service-keys.js';
import type { Place } from '../errors/diagnostic.js';
import type { DetailedDiagnostic } from '../errors/report.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { AllowList } from '../targets/locate/allow.js';
import type { Kind, Target } from '../targets/target.js';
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

const PLAN_VERSIONS: readonly unknown[] = [1, 2, 3] satisfies PlanVersion[];

/**
 * A merged and checked config, as data. It holds no values of variables, files or resolvers.
 * Pass it to `createContainer`; only `version` is meant to be read.
 */
export interface Plan {
  kind: 'wirefile-plan';
  /** The lowest version of the format that can hold this plan, so that older releases can read it. */
  version: PlanVersion;
  /** The entry file's folder. The `dir` fields in the plan are relative to it. */
  base: string;
  allow?: AllowList;
  params?: Value;
  paramsSchemas?: readonly (UserSchema & { namespace: string })[];
  /** A `${env:…}` names the one that it reads by its index here. */
  envSchemas?: readonly EnvSchema[];
  /** In a plan that `only` has trimmed: the variables that the services which are gone would have read. */
  trimmedVariables?: readonly string[];
  scopes?: readonly ScopeDefinition[];
  services: readonly ServiceDefinition[];
  /** The `only` option that it was made with. `services` then holds just what those ids could need. */
  only?: readonly string[];
  /** The config's modules, which say what is private. */
  modules?: readonly ModuleOutline[];
  /** The texts among its values that start like a reference, such as `'@${kind}'`. */
  nearReferences?: readonly Expression[];
}

/** `singleton`, `transient`, `request`, or the name of one of the plan's `scopes`. */
export type ScopeName = string;

/** A named scope. Durations are in milliseconds. */
export interface ScopeDefinition {
  name: string;
  /** The id of the request service that tells its sets apart. */
  key?: string;
  max?: number;
  idle?: number;
  maxAge?: number;
}

/** A `when` or `select`, which each container works out for itself. */
export interface Choice {
  value: Value;
  /** As it was written. */
  text: string;
  at?: Place;
}

/** Where a service's instance comes from. */
export type Implementation<V> =
  | { kind: 'target'; target: Target; at?: Place }
  /** `'@client#db'`: `owner` is the reference to the service. */
  | { kind: 'method'; owner: V; member: readonly string[]; text: string; at?: Place }
  | { kind: 'value' | 'alias'; value: V }
  /** Its cases are the services whose `caseOf` names it. A container has the chosen one in its place. */
  | ({ kind: 'select' } & Choice)
  | { kind: 'provided' };

export interface Hook<V = Value> {
  method: string;
  args?: V;
  until?: string;
  /** Its own time limit, in milliseconds. */
  timeout?: number;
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

export interface Tag {
  name: string;
  order?: number;
  /** What `$taggedMap` calls the service, in place of its id. */
  key?: string;
}

/** An `envSchema`. It has no `target` if that could not be located, which has been reported. */
export interface EnvSchema {
  target?: Target;
  at?: Place;
}

export interface UserSchema {
  schema: object;
  at?: Place;
}

/** What a plan holds for a key of each of these forms. Such a key needs only its line in the table of keys. */
interface FieldByForm<V> {
  flag: true;
  text: string;
  hook: Hook<V>;
  hooks: readonly Hook<V>[];
  id: Reference;
  ids: readonly Reference[];
  reference: Reference;
}

type FieldsFromTable<V> = {
  [
    Key in Exclude<
      KeysWith<{ form: keyof FieldByForm<unknown> }>,
      'dispose' | KeysWith<{ isAppliedEarly: true }>
    >
  ]?: FieldByForm<V>[FormOf<Key>];
};

/** One service. `V` is the form that its values have at this stage. */
export interface ServiceDefinition<V = Value> extends FieldsFromTable<V> {
  id: string;
  at?: Place;
  implementation: Implementation<V>;
  scope: ScopeName;
  /** The key of its named scope, if that has one. */
  scopeKey?: Reference;
  kind?: Kind;
  args?: V;
  argsAt?: Place;
  argsSchema?: UserSchema;
  properties?: Readonly<Record<string, V>>;
  dispose?: Hook<V> | false;
  policy?: Policy;
  tags?: readonly Tag[];
  type?: { text: string; dir: string; at?: Place };
  when?: Choice;
  /** The `select` that it is a case of. */
  caseOf?: { id: string; name: string };
  /** `scan` found it, so its mistakes stop a boot only if something needs it. */
  isScanned?: true;
  /** Why it cannot be built. In a container only a scanned service that nothing needs has this. */
  unwired?: readonly DetailedDiagnostic[];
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
  if (PLAN_VERSIONS.includes(version)) return;
  const message = `This plan has version ${String(version)}, and this wirefile reads versions 1 to ${PLAN_VERSIONS.length}.`;
  throw new WirefileError(
    'bad-value',
    `${message} Upgrade wirefile, or make the plan again from its config.`,
  );
}

/** Whether the service's own keys make `start()` build it, even if nothing depends on it. */
export function asksToBeBuilt<V>({ eager, start, health }: ServiceDefinition<V>): boolean {
  return (eager ?? start ?? health) !== undefined;
}

/** The hooks of a service: those under `calls`, and then the others. */
export function hooksOf<V>(definition: ServiceDefinition<V>): Hook<V>[] {
  return [...(definition.calls ?? []), ...HOOK_KEYS.flatMap((key) => definition[key] || [])];
}

/** The same service with each of its values converted, in the order in which a build uses them. */
export function mapDefinition<From, To>(
  definition: ServiceDefinition<From>,
  convert: (value: From) => To,
): ServiceDefinition<To> {
  const { implementation, args, properties, calls } = definition;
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
  for (const key of HOOK_KEYS) {
    const hook = definition[key];
    if (hook) mapped[key] = mapHook(hook);
  }
  return mapped;
}
