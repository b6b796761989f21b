import { resolve } from 'node:path';
import { addChildSize, emptySize, exceededLimit, LIMITS, TOO_DEEP } from '../../data/limits.js';
import { type DiagnosticCode, displayPath, type Place } from '../../errors/diagnostic.js';
import type { Detail, Hint, Report } from '../../errors/report.js';
import { evaluateEntries, evaluateService } from './evaluate-entries.js';
import { evaluateVariable } from './evaluate-variable.js';
import { fromText, holdsSecret, isUnknown, type Text, textOf } from './evaluated-text.js';
import { type PathVocabulary, ParamFinder } from './find-param.js';
import { followValue, isLiteral } from './follow-value.js';
import { Measurer } from './measure.js';
import type { Answer, OutsideValues } from './outside-values.js';
import { describeLoop, type ParamLookup } from './param-loop.js';
import { Results } from './results.js';
import { nameOf } from '../wiring.js';
import {
  type Choice,
  type Plan,
  type ServiceDefinition,
  type Evaluated,
  type Value,
} from '../../plan/plan.js';
import { isScalar, isSelfId } from '../../plan/value.js';
import type { Cast, Expression, Literal, Lookup, Template } from '../../plan/value.js';

/**
 * Works out `${…}` and `???`, each once. What fails is reported and becomes `unknown`, so that one run finds
 * every mistake. With no `outside`, so do variables, files, resolvers, and params that are still `???`.
 */
export class Evaluator {
  /** An async resolver had not answered, so the results hold `unknown` and must be worked out again. */
  isWaiting = false;
  /** With no `outside`: each variable that has been met, and the first place that names it. */
  readonly unreadVariables = new Map<string, Place | undefined>();
  readonly #measurer = new Measurer();
  readonly #results = new Results();
  readonly #total = emptySize();
  /** The params being evaluated, outermost first, with the lookup that named each. */
  readonly #open = new Map<Value, ParamLookup>();
  /** A variable that is unset or malformed is one mistake, however many places read it. */
  readonly #reportedVariables = new Set<string>();
  /** How often a file or a resolver has been used. If it rises during an evaluation, the result depends on one. */
  #sourceUses = 0;
  #depth = 0;
  #joinedLength = 0;

  constructor(
    private readonly plan: Pick<Plan, 'base' | 'allow' | 'params' | 'services' | 'scopes'>,
    private readonly outside: OutsideValues | undefined,
    private readonly report: Report,
    private readonly names: PathVocabulary = new ParamFinder(plan),
  ) {}

  service(definition: ServiceDefinition): ServiceDefinition<Evaluated> {
    return this.#results.for(nameOf(definition), () =>
      evaluateService(definition, (value) => this.value(value, definition.at)),
    );
  }

  /** The `when` or `select` of a service. */
  choice(service: ServiceDefinition, { value, at }: Choice): Evaluated {
    return this.#results.for(nameOf(service), () => this.value(value, at));
  }

  /** Evaluates a value that will be written out, and counts it towards the limits. */
  value(value: Value, at?: Place): Evaluated {
    const result = this.#evaluate(value, at);
    addChildSize(this.#total, this.#measurer.sizeOf(result));
    this.#checkLimit(exceededLimit(this.#total), at);
    return result;
  }

  /** Evaluates a value by itself: it must be within the limits, but adds nothing to the total. */
  measured(value: Value, at?: Place): Evaluated {
    const result = this.#results.once(value, () => this.#evaluate(value, at));
    this.#checkLimit(exceededLimit(this.#measurer.sizeOf(result)), at);
    return result;
  }

  /** Works a literal out again from its `source`. */
  again(literal: Literal): Evaluated {
    if (!literal.source) return literal;
    const { expression, serviceId = '' } = literal.source;
    return this.#results.for(serviceId, () => this.value(expression));
  }

  /** What an expression gave, if it has been evaluated. */
  resultOf(expression: Value): { value: Evaluated } | undefined {
    return this.#results.shared(expression);
  }

  #evaluate(value: Value, at: Place | undefined): Evaluated {
    if (isScalar(value)) return value;
    if (Array.isArray(value)) return this.#nested(at, () => value.map((item) => this.#evaluate(item, at)));
    const evaluate = (item: Value): Evaluated => this.#evaluate(item, at);
    switch (value.kind) {
      case 'map':
        return this.#nested(at, () => ({ kind: 'map', entries: evaluateEntries(value.entries, evaluate) }));
      case 'inline':
        return this.#nested(at, () => ({
          kind: 'inline',
          service: evaluateService(value.service, evaluate),
        }));
      case 'literal':
      case 'service':
      case 'lazy':
      case 'lazyAsync':
      case 'tagged':
      case 'taggedMap':
      case 'unknown':
        return value;
      default:
        return this.plan.scopes
          ? this.#withSource(value)
          : this.#results.once(value, () => this.#expression(value));
    }
  }

  /** Evaluates an expression. If the result came from a file or a resolver, it records how to work it out again. */
  #withSource(expression: Expression): Evaluated {
    const result = this.#results.once(expression, () => {
      const uses = this.#sourceUses;
      const value = this.#expression(expression);
      if (!isLiteral(value) || (!value.source && uses === this.#sourceUses)) return value;
      return { ...value, source: { expression, serviceId: this.#results.self } };
    });
    if (isLiteral(result) && result.source) this.#sourceUses++;
    return result;
  }

  #expression(expression: Expression): Evaluated {
    const unknown: Evaluated = { kind: 'unknown', of: expression };
    const { at } = expression;
    switch (expression.kind) {
      case 'param':
        return this.#param(expression);
      case 'env':
        return this.#variable(expression);
      case 'text':
        return fromText(this.#join(expression.parts, at), unknown);
      case 'required': {
        if (!this.outside && at?.path?.startsWith('params')) return unknown;
        return this.#fail('missing-value', expression, ...this.names.describeRequired(at));
      }
      case 'resolver': {
        if (isSelfId(expression) && this.outside?.hasResolver('self') === false)
          return this.#selfId(expression);
        const key = this.#join(expression.key, at);
        const answer = key && this.outside?.resolver(expression.name, key.text);
        return answer ? this.#fromAnswer(answer, expression, `The resolver "${expression.name}"`) : unknown;
      }
      default: {
        const written = this.#join(expression.path, at);
        if (!written) return unknown;
        const path = resolve(this.plan.base, expression.dir, written.text);
        if (expression.kind === 'path') return fromText({ ...written, text: path }, unknown);
        const answer = this.outside?.file(path, this.plan.allow, written.secret);
        const subject = written.secret ? 'The file that this names' : displayPath(path);
        return answer ? this.#fromAnswer(answer, expression, subject) : unknown;
      }
    }
  }

  #param(lookup: ParamLookup): Evaluated {
    const { at } = lookup;
    const missing = (): Evaluated => this.#missingParam(lookup);
    const reached = this.names.reach(lookup);
    if (!reached) return missing();
    const { node: value, rest, owner } = reached;
    if (isScalar(value)) return value;
    if (this.#open.has(value)) {
      const inner = [...this.#open.values()].slice([...this.#open.keys()].indexOf(value) + 1);
      const { closing = lookup, message } = describeLoop([...inner, lookup], this.names.plural);
      return this.#fail('cycle', closing, message, this.names.loopHint);
    }
    if (this.#open.size >= LIMITS.dependencyChain)
      this.#checkLimit('has a chain of more than 200 params', at);
    this.#open.set(value, lookup);
    const evaluate = (): Evaluated => this.measured(value, at);
    const result = owner === undefined ? evaluate() : this.#results.for(owner, evaluate);
    this.#open.delete(value);

    // What is inside an optional variable that is unset is unset too.
    if (result === undefined) return undefined;
    const inner = followValue(result, rest);
    if (inner?.rest.length === 0) return inner.node as Evaluated;
    return inner && isUnknown(inner.node as Evaluated) ? { kind: 'unknown', of: lookup } : missing();
  }

  #selfId(lookup: Lookup): Evaluated {
    const message = '${self:id} is the id of a service, and this value is not read for a service';
    return (
      this.#results.readSelf() ??
      this.#fail('bad-value', lookup, message, 'Use the value in a service, or write the text out.')
    );
  }

  #missingParam(lookup: ParamLookup): Evaluated {
    const wording = this.names.describeMissing(lookup);
    return wording ? this.#fail('unknown-param', lookup, ...wording) : { kind: 'unknown', of: lookup };
  }

  #variable(lookup: Lookup & { kind: 'env' }): Evaluated {
    const { name, cast, fallback, at } = lookup;
    const unknown: Evaluated = { kind: 'unknown', of: lookup };
    if (!this.outside) {
      if (cast !== 'set' && !this.unreadVariables.has(name)) this.unreadVariables.set(name, at);
      if (fallback) this.#join(fallback, at, cast);
      return unknown;
    }
    return evaluateVariable(lookup, this.outside, {
      joinDefault: (parts) => this.#join(parts, at, cast),
      checkDefault: (parts) => {
        for (const part of parts)
          if (typeof part !== 'string' && part.kind === 'param' && !this.names.reach(part))
            this.#missingParam(part);
      },
      checkSize: (value) => this.#checkLimit(exceededLimit(this.#measurer.sizeOf(value)), at),
      fail: (code, message, hint) => {
        if (!this.#reportedVariables.has(message)) this.#fail(code, lookup, message, hint);
        this.#reportedVariables.add(message);
        return unknown;
      },
    });
  }

  /** Gives `undefined` if a part is unknown. */
  #join(parts: Template, at: Place | undefined, cast?: Cast): Text | undefined {
    const joined = { text: '', secret: false };
    let isKnown = true;
    for (const part of parts) {
      const result = typeof part === 'string' ? part : this.#nested(at, () => this.#evaluate(part, at));
      const text = textOf(result, cast);
      if (text === undefined) {
        isKnown = false;
        if (isUnknown(result) || typeof part === 'string') continue;
        const subject = part.kind === 'param' ? `"${part.path}"` : 'This lookup';
        const hint =
          result === undefined
            ? 'It is unset. In text, give a variable a default, which may be empty: ${env:NAME:-}.'
            : 'Use it as a whole value, or name one scalar in it.';
        this.#fail(
          'bad-value',
          part,
          `${subject} is inside text, so it must be text, a number or a boolean`,
          hint,
        );
        continue;
      }
      this.#joinedLength += text.length;
      this.#checkLimit(exceededLimit({ values: 1, text: this.#joinedLength, depth: 0 }), at);
      joined.text += text;
      joined.secret ||= holdsSecret(result);
    }
    return isKnown ? joined : undefined;
  }

  #fromAnswer(answer: Answer, lookup: Lookup, subject: string): Evaluated {
    this.#sourceUses++;
    if (answer.state === 'known') return { kind: 'literal', value: answer.value, secret: true };
    if (answer.state === 'pending') {
      this.isWaiting = true;
      return { kind: 'unknown', of: lookup };
    }
    const problem = this.outside?.secrets.redact(answer.problem) ?? answer.problem;
    const hint = answer.detail?.kind === 'unknown-resolver' ? this.names.resolverHint : undefined;
    return this.#fail(answer.code, lookup, `${subject} ${problem}`, hint ?? answer.hint, answer.detail);
  }

  // A param's nesting adds to that of the place that uses it. Text and defaults get the same room again.
  #nested(at: Place | undefined, evaluate: () => Evaluated): Evaluated {
    if (++this.#depth > LIMITS.nesting + LIMITS.dependencyChain) this.#checkLimit(TOO_DEEP, at);
    const result = evaluate();
    this.#depth--;
    return result;
  }

  #fail(
    code: DiagnosticCode,
    expression: Expression,
    message: string,
    hint: Hint,
    detail?: Detail,
  ): Evaluated {
    this.report.error(code, expression.at, message, hint, detail);
    return { kind: 'unknown', of: expression };
  }

  #checkLimit(exceeded: string | undefined, at: Place | undefined): void {
    if (exceeded === undefined) return;
    this.report.error(
      'limit',
      at,
      `With its params written out, the config ${exceeded}`,
      'Repeat and nest less.',
    );
    this.report.throwIfErrors();
  }
}
