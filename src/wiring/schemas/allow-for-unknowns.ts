import type { Code, CodeKeywordDefinition, KeywordCxt, Name } from 'ajv';
import type * as core from 'ajv/dist/core.js';

const { _ } = require('ajv') as typeof import('ajv');

/**
 * Makes the validators of `ajv`, which must have `passContext`, judge data that holds unknown values. Their `this`
 * is a `Doubts`. Each subschema then has one of three outcomes:
 *
 * - It fails, whatever the unknown values are. Only this gives errors.
 * - It passes, whatever they are.
 * - It passes in doubt, which raises `this.count`. So does every unknown value that a schema is applied to.
 *
 * Most keywords need no more, since a subschema that passes never makes them fail. Those below are the others.
 */
export function allowForUnknowns(ajv: core.default): void {
  for (const keyword of Object.keys(ajv.RULES.all)) {
    const definition = ajv.getKeyword(keyword) as CodeKeywordDefinition | boolean;
    if (typeof definition === 'boolean' || !('code' in definition)) continue;
    const { code } = definition;
    definition.code = (cxt, ruleType) => {
      trackDoubts(cxt);
      const generate = (): void => code(cxt, ruleType);
      const adjust = KEYWORDS[keyword];
      if (adjust) adjust(cxt, generate);
      else generate();
    };
  }
}

/** `generate` writes the keyword's own code. */
type Adjustment = (cxt: KeywordCxt, generate: () => void) => void;

const unlessItMayEqual =
  (candidatesOf: (schema: KeywordCxt['schemaCode']) => Code): Adjustment =>
  (cxt, generate) => {
    const { data, schemaCode } = cxt;
    const mayEqual = _`${candidatesOf(schemaCode)}.some((other) => this.mayEqual(${data}, other))`;
    passInDoubtIf(cxt, _`this.holdsUnknown(${data}) && ${mayEqual}`, generate);
  };

// What counts as evaluated depends on which branch applies.
const unlessUndecided: Adjustment = (cxt, generate) =>
  passInDoubtIf(cxt, _`this.undecided.has(${cxt.data})`, generate);

const KEYWORDS: Partial<Record<string, Adjustment>> = {
  not(cxt, generate) {
    onDoubt(cxt, (valid) => cxt.gen.assign(valid, false));
    generate();
  },
  // It fails if no branch can pass, or if two are sure to.
  oneOf(cxt, generate) {
    const isInDoubt = doubtFromHere(cxt);
    onDoubt(cxt, (valid) => cxt.gen.assign(valid, false).code(_`this.undecided.add(${cxt.data})`));
    alsoPassIf(cxt, () => _`${isInDoubt} && !Array.isArray(${cxt.params.passing})`);
    generate();
  },
  if(cxt, generate) {
    const isInDoubt = doubtFromHere(cxt);
    const subschema = cxt.subschema.bind(cxt);
    cxt.subschema = (args, valid) => {
      if (args.keyword === 'if') return subschema(args, valid);
      return skipIf(cxt, isInDoubt, valid, () => subschema(args, valid));
    };
    onDoubt(cxt, (_valid, keyword) => keyword === 'if' && cxt.gen.code(_`this.undecided.add(${cxt.data})`));
    generate();
  },
  contains(cxt, generate) {
    const isInDoubt = doubtFromHere(cxt);
    if ('maxContains' in cxt.parentSchema) alsoPassIf(cxt, () => isInDoubt);
    generate();
  },
  uniqueItems(cxt, generate) {
    cxt.gen.if(_`this.holdsUnknown(${cxt.data})`, _`this.count++`);
    generate();
  },
  const: unlessItMayEqual((value) => _`[${value}]`),
  enum: unlessItMayEqual((values) => _`${values}`),
  unevaluatedProperties: unlessUndecided,
  unevaluatedItems: unlessUndecided,
};

/** No subschema is applied to an unknown value, and one that fails leaves no doubt behind. */
function trackDoubts(cxt: KeywordCxt): void {
  const { gen, data, parentSchema } = cxt;
  const subschema = cxt.subschema.bind(cxt);
  cxt.subschema = (args, valid) => {
    const { keyword = '', schemaProp, dataProp } = args;
    const apply = (): ReturnType<KeywordCxt['subschema']> => {
      const before = gen.const('doubts', _`this.count`);
      const result = subschema(args, valid);
      gen.if(_`!${valid}`, _`this.count = ${before}`);
      return result;
    };
    const held = parentSchema[keyword] as Record<string | number, unknown> | boolean | undefined;
    const forbidsAll =
      (schemaProp === undefined ? held : (held as Record<string | number, unknown>)[schemaProp]) === false;
    if (dataProp === undefined || forbidsAll) return apply();
    return skipIf(cxt, _`this.isUnknown(${data}[${dataProp}])`, valid, apply);
  };
}

/** Code that tells whether a doubt has arisen since this point. */
function doubtFromHere({ gen }: KeywordCxt): Code {
  return _`this.count !== ${gen.const('doubts', _`this.count`)}`;
}

/** `then` writes what follows each of the keyword's subschemas that passes in doubt. */
function onDoubt(cxt: KeywordCxt, then: (valid: Name, keyword: string | undefined) => unknown): void {
  const subschema = cxt.subschema.bind(cxt);
  cxt.subschema = (args, valid) => {
    const isInDoubt = doubtFromHere(cxt);
    const result = subschema(args, valid);
    cxt.gen.if(isInDoubt, () => then(valid, args.keyword));
    return result;
  };
}

function alsoPassIf(cxt: KeywordCxt, condition: () => Code): void {
  const result = cxt.result.bind(cxt);
  cxt.result = (valid, ...actions) => result(_`${valid} || (${condition()})`, ...actions);
}

/** In place of the subschema that `apply` writes. */
function skipIf<Result>(cxt: KeywordCxt, condition: Code, valid: Name, apply: () => Result): Result {
  cxt.gen
    .if(condition)
    .code(_`this.count++`)
    .var(valid, true);
  cxt.gen.else();
  const result = apply();
  cxt.gen.endIf();
  return result;
}

/** In place of the whole keyword. */
function passInDoubtIf({ gen }: KeywordCxt, condition: Code, generate: () => void): void {
  gen.if(condition, _`this.count++`, () => gen.block(generate));
}
