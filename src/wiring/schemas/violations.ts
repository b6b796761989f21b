import type { ErrorObject } from 'ajv';
import { isIndex } from '../../data/key-path.js';
import { addToGroup, copyData, setOwn } from '../../data/plain-data.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Evaluated, Value } from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';
import { Doubts, newUnknown } from './doubts.js';

/** A compiled JSON Schema, as ajv makes it. */
export interface AjvValidator {
  (this: unknown, data: unknown): boolean;
  errors?: ErrorObject[] | null;
}

/** A compiled `argsSchema` or `paramsSchema`. */
export interface Validator extends AjvValidator {
  /** The same schema, for data with unknown values. Modules that release 0.1 compiled have none. */
  lenient?: () => AjvValidator;
}

export interface Violation {
  path: string;
  /** The keys that lead to the value at fault. */
  keys: string[];
  problem: string;
  at: Place | undefined;
}

/** What is known of the leaves of a value. */
export interface Knowledge {
  resultOf(leaf: Value): { value: Evaluated } | undefined;
  /** True for an unknown leaf whose key may turn out to be left out. */
  mayBeUnset(leaf: Value): boolean;
}

/** What is wrong with `root` whatever its unknown values, such as references, turn out to be. */
export function violations(validate: Validator, root: Value, knowledge: Knowledge): Violation[] {
  const sample = new ValidatedData(root, knowledge);
  let errors = errorsOf(validate, sample);
  const identity = ({ instancePath, schemaPath, params }: ErrorObject): string =>
    JSON.stringify([instancePath, schemaPath, params]);
  for (const unset of errors.length > 0 ? subsetsOf(sample.optional) : []) {
    const others = errorsOf(validate, new ValidatedData(root, knowledge, new Set(unset)));
    if (others.length === 0) return [];
    const shared = new Set(others.map(identity));
    if (errors.some((error) => shared.has(identity(error))))
      errors = errors.filter((error) => shared.has(identity(error)));
  }
  return errors.map((error) => describe(error, sample));
}

/** A value as plain data, with what is noted of it by JSON pointer. */
class ValidatedData {
  readonly data: unknown;
  readonly unknown = new Set<string>();
  readonly optional: string[] = [];
  readonly secrets = new Set<string>();
  readonly places = new Map<string, Place | undefined>();

  constructor(
    root: Value,
    private readonly knowledge: Knowledge,
    private readonly unset?: ReadonlySet<string>,
  ) {
    this.data = this.#toData(root, '');
  }

  #toData(value: Value, pointer: string): unknown {
    if (isScalar(value)) return value;
    if (Array.isArray(value)) return value.map((item, index) => this.#toData(item, `${pointer}/${index}`));
    if (value.kind === 'map') {
      const data = {};
      for (const [key, item] of Object.entries(value.entries)) {
        const inner = this.#toData(item, `${pointer}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`);
        if (inner !== undefined) setOwn(data, key, inner);
      }
      return data;
    }
    if (value.kind === 'literal') {
      if (value.secret) this.secrets.add(pointer);
      return copyData(value.value);
    }
    if ('at' in value && !this.places.has(pointer)) this.places.set(pointer, value.at);
    const result = this.knowledge.resultOf(value);
    if (result) return this.#toData(result.value, pointer);
    if (this.unset?.has(pointer)) return undefined;
    if (!this.unset && this.knowledge.mayBeUnset(value)) this.optional.push(pointer);
    this.unknown.add(pointer);
    return newUnknown();
  }
}

const MOST_COMBINED = 10;

/** Every choice of optional variables to leave unset. Of very many: all, each one, and all but each one. */
function subsetsOf(all: readonly string[]): (readonly string[])[] {
  if (all.length > MOST_COMBINED)
    return [all, ...all.flatMap((one) => [[one], all.filter((other) => other !== one)])];
  return all
    .reduce<string[][]>((subsets, one) => subsets.flatMap((subset) => [subset, [...subset, one]]), [[]])
    .slice(1);
}

function errorsOf(validate: Validator, { data, unknown }: ValidatedData): ErrorObject[] {
  if (unknown.has('') || validate(data)) return [];
  if (unknown.size === 0) return withoutBranches(validate.errors ?? []);
  const lenient = validate.lenient?.();
  if (!lenient) return withoutBranches(awayFromUnknowns(validate.errors ?? [], unknown));
  return lenient.call(new Doubts(), data) ? [] : withoutBranches(lenient.errors ?? []);
}

/** A choice that fails has an error of its own, after those of its branches. An `if` has its branch's. */
function withoutBranches(errors: readonly ErrorObject[]): ErrorObject[] {
  const choices = new Map<string, string[]>();
  const kept = errors.toReversed().filter(({ keyword, instancePath, schemaPath }) => {
    const isBranch = ancestry(instancePath).some((pointer) =>
      choices.get(pointer)?.some((choice) => schemaPath.startsWith(choice)),
    );
    if (keyword === 'anyOf' || keyword === 'oneOf') addToGroup(choices, instancePath, `${schemaPath}/`);
    return keyword !== 'if' && !isBranch;
  });
  return kept.reverse();
}

const READS_ALL = new Set(['anyOf', 'oneOf', 'not', 'if', 'contains', 'enum', 'const', 'uniqueItems']);

/** With no lenient validator, nothing tells what a choice read, so all of its data is excused. */
function awayFromUnknowns(errors: readonly ErrorObject[], unknown: ReadonlySet<string>): ErrorObject[] {
  const holders = new Set([...unknown].flatMap(ancestry));
  const excused = new Set(unknown);
  for (const { keyword, instancePath } of errors) {
    if (READS_ALL.has(keyword) && holders.has(instancePath)) excused.add(instancePath);
  }
  return errors.filter(({ instancePath }) => !ancestry(instancePath).some((pointer) => excused.has(pointer)));
}

function describe(
  { instancePath, message = 'is not valid', params }: ErrorObject,
  { secrets, places }: ValidatedData,
): Violation {
  const { additionalProperty, unevaluatedProperty, allowedValues } = params as Record<string, unknown>;
  const extra = additionalProperty ?? unevaluatedProperty;
  const isSecret = ancestry(instancePath).some((pointer) => secrets.has(pointer));
  const detail = allowedValues ?? (isSecret ? undefined : extra);
  const keys = instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  return {
    keys: typeof extra === 'string' ? [...keys, extra] : keys,
    path: keys.map((key) => (isIndex(key) ? `[${key}]` : `.${key}`)).join(''),
    problem: detail === undefined ? message : `${message}: ${JSON.stringify(detail)}`,
    at: places.get(instancePath),
  };
}

/** A JSON pointer and those above it. */
function ancestry(pointer: string): string[] {
  return pointer === '' ? [''] : [pointer, ...ancestry(pointer.slice(0, pointer.lastIndexOf('/')))];
}
