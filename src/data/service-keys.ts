// Every key that a service may have, with its rules. Merging, planning, the container and the tools all read this
// table, so it imports nothing. CONTRIBUTING.md shows how to add a key.

/** The form of a key's value. It decides how the key is read, printed and completed. */
export type KeyForm =
  /** `true` or `false`. The plan has the key only if it is `true`. */
  | 'flag'
  /** Text that is taken as it is written. */
  | 'text'
  /** Data that may hold references, `${…}` and directives. */
  | 'value'
  /** A method's name, or `{ method, args, until, timeout }`. */
  | 'hook'
  | 'hooks'
  /** A service's id, without `@`. */
  | 'id'
  | 'ids'
  /** `'@id'`. */
  | 'reference'
  /** Each of these belongs to the key of that name. */
  | 'target'
  | 'type'
  | 'tags'
  | 'policy'
  | 'bind'
  | 'cases'
  /** Plain data that needs a reader of its own. */
  | 'data';

/** What a key is about. */
export type KeyTopic =
  /** Where the instance comes from. A service has exactly one of these keys, or a `select`. */
  | 'implementation'
  /** How the service relates to others while layers merge. An inline service cannot have these keys. */
  | 'merging'
  /** How the target is called. Only a service with a `target` can have these keys. */
  | 'call'
  /** What is done with the built instance. An alias or a provided service builds none, so cannot have these keys. */
  | 'instance'
  /** When the service is built. */
  | 'timing'
  /** What the service is to the rest of the config. These keys stay even when the `values` option replaces it. */
  | 'identity'
  /** How the tools treat the service. A plan does not hold these keys. */
  | 'tools';

/** A sort of service that some keys make no sense for. `uncalled` is a target with `kind: value`. */
export type ServiceSort = 'alias' | 'provided' | 'uncalled' | 'partial' | 'inline' | 'case';

/** A version of the plan's format. A plan takes the lowest that can hold it, so that older releases can read it. */
export type PlanVersion = 1 | 2 | 3;

export interface KeyRule {
  form: KeyForm;
  topic: KeyTopic;
  /** The only scope that may have the key. */
  scope?: 'singleton' | 'request';
  /** The sorts of service that cannot have the key, beyond those that its `topic` rules out. */
  notFor?: readonly ServiceSort[];
  /** Only a service with `partial: true` may have the key. */
  needsPartial?: true;
  /** The key stays when a later layer gives the service a new implementation. Other keys are dropped. */
  isKept?: true;
  /** `extends` does not pass the key on. */
  isNotInherited?: true;
  /** Who gets the key when it stands beside a `select`. By default only the cases do. */
  besideSelect?: 'select' | 'both';
  /** The key may stand in a file's `defaults`. */
  canBeDefault?: true;
  /** The key has done its work before the plan is built, so neither a plan nor `wirefile config` has it. */
  isAppliedEarly?: true;
  /** The first version of the plan that can hold the key. The default is 1. */
  since?: PlanVersion;
}

// prettier-ignore
const RULES = {
  target:       { form: 'target',    topic: 'implementation' },
  value:        { form: 'value',     topic: 'implementation' },
  provided:     { form: 'data',      topic: 'implementation' },

  extends:      { form: 'id',        topic: 'merging', isAppliedEarly: true },
  abstract:     { form: 'data',      topic: 'merging', isAppliedEarly: true, isKept: true, isNotInherited: true, besideSelect: 'select' },
  select:       { form: 'value',     topic: 'merging', besideSelect: 'select' },
  cases:        { form: 'cases',     topic: 'merging', besideSelect: 'select' },

  args:         { form: 'value',     topic: 'call', notFor: ['uncalled'] },
  argsSchema:   { form: 'data',      topic: 'call' },
  kind:         { form: 'data',      topic: 'call' },
  partial:      { form: 'flag',      topic: 'call', notFor: ['uncalled'] },
  cache:        { form: 'flag',      topic: 'call', needsPartial: true },
  policy:       { form: 'policy',    topic: 'call', canBeDefault: true },
  autowire:     { form: 'data',      topic: 'call', canBeDefault: true, isAppliedEarly: true },
  bind:         { form: 'bind',      topic: 'call', canBeDefault: true, isAppliedEarly: true },

  properties:   { form: 'value',     topic: 'instance' },
  calls:        { form: 'hooks',     topic: 'instance' },
  start:        { form: 'hook',      topic: 'instance', scope: 'singleton', notFor: ['partial'] },
  stop:         { form: 'hook',      topic: 'instance', scope: 'singleton', notFor: ['partial'] },
  health:       { form: 'hook',      topic: 'instance', scope: 'singleton', notFor: ['partial'], since: 3 },
  onSuccess:    { form: 'hook',      topic: 'instance', scope: 'request', notFor: ['partial', 'inline'], since: 2 },
  onFailure:    { form: 'hook',      topic: 'instance', scope: 'request', notFor: ['partial', 'inline'], since: 2 },
  dispose:      { form: 'hook',      topic: 'instance' },

  eager:        { form: 'flag',      topic: 'timing', scope: 'singleton', notFor: ['inline'], isKept: true, canBeDefault: true },
  dependsOn:    { form: 'ids',       topic: 'timing', notFor: ['provided'] },
  outsideScope: { form: 'reference', topic: 'timing', scope: 'request', notFor: ['alias', 'inline'], isKept: true, since: 2 },

  scope:        { form: 'data',      topic: 'identity', isKept: true, canBeDefault: true },
  when:         { form: 'value',     topic: 'identity', isKept: true, besideSelect: 'select', notFor: ['inline'], since: 2 },
  tags:         { form: 'tags',      topic: 'identity', isKept: true, besideSelect: 'both', notFor: ['inline'], isNotInherited: true, canBeDefault: true },
  decorates:    { form: 'id',        topic: 'identity', isKept: true, besideSelect: 'both', notFor: ['inline', 'case'], isNotInherited: true },
  type:         { form: 'type',      topic: 'identity', isKept: true, besideSelect: 'both' },
  description:  { form: 'text',      topic: 'identity', isKept: true, besideSelect: 'both' },

  checkTypes:   { form: 'data',      topic: 'tools', notFor: ['inline'], besideSelect: 'both' },
} as const satisfies Record<string, KeyRule>;

export type ServiceKey = keyof typeof RULES;

export type FormOf<Key extends ServiceKey> = (typeof RULES)[Key]['form'];

/** The keys whose rule has these fields, as in `KeysWith<{ form: 'hook' }>`. */
export type KeysWith<Fields> = {
  [Key in ServiceKey]: (typeof RULES)[Key] extends Fields ? Key : never;
}[ServiceKey];

export const SERVICE_KEYS: ReadonlyMap<string, KeyRule> = new Map(Object.entries(RULES));

/** The keys whose rule passes `test`, in the order of the table. */
export function keysWhere(test: (rule: KeyRule) => boolean | undefined): ServiceKey[] {
  return (Object.keys(RULES) as ServiceKey[]).filter((key) => test(RULES[key]));
}

/** The keys that each hold one hook. */
export const HOOK_KEYS = keysWhere(({ form }) => form === 'hook') as KeysWith<{ form: 'hook' }>[];

export const IMPLEMENTATION_KEYS = keysWhere(({ topic }) => topic === 'implementation');

export const MERGING_KEYS = keysWhere(({ topic }) => topic === 'merging');
