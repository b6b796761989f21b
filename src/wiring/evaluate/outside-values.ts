import { existsSync } from 'node:fs';
import { types } from 'node:util';
import { getOwn } from '../../data/plain-data.js';
import { readText } from '../../data/read-text.js';
import type { Advice } from '../../errors/advice.js';
import type { DiagnosticCode } from '../../errors/diagnostic.js';
import { nearPathHint } from '../../errors/near-path.js';
import type { Detail } from '../../errors/report.js';
import { Secrets } from '../../errors/secrets.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { Registry } from '../../targets/load/registry.js';
import { type AllowList, allowsFile, NOT_ALLOWED_HINT } from '../../targets/locate/allow.js';
import { type EnvVars, variableKey } from './env-vars.js';

/** Functions that `${name:key}` calls, by name. They may be async. */
export type Resolvers = Readonly<Record<string, (key: string) => unknown>>;

/** `problem` finishes a sentence about the lookup. */
export type Answer =
  | { state: 'known'; value: unknown }
  | { state: 'pending' }
  | { state: 'failed'; code: DiagnosticCode; problem: string; hint: Advice; detail?: Detail };

/** What a config reads from outside: variables, files and resolvers. Each is asked once, and is a secret. */
export class OutsideValues {
  /** What each `envSchema` gave, once they have run. One that has failed, or may not run, has no output. */
  readonly schemaOutputs: (object | undefined)[] = [];
  /** For an `envSchema` whose issues were all dropped under `only` or `values`: the variables that they were about. */
  readonly excusedVariables: (readonly string[] | undefined)[] = [];
  /** The variables whose values have been asked for. */
  readonly variablesRead = new Set<string>();
  readonly #answers = new Map<string, Answer>();
  readonly #pending: { name: string; answer: Promise<unknown> }[] = [];

  constructor(
    readonly envVars: EnvVars,
    private readonly resolvers: Resolvers = {},
    /** Imports each `envSchema`. Without it, none is run. */
    readonly registry?: Registry,
    readonly secrets = new Secrets(),
  ) {}

  /** The same variables, with every file and resolver yet to be read. What it reads goes into `secrets`. */
  reopen(secrets: Secrets): OutsideValues {
    const reopened = new OutsideValues(this.envVars, this.resolvers, this.registry, secrets);
    reopened.schemaOutputs.push(...this.schemaOutputs);
    return reopened;
  }

  variable(name: string): string | undefined {
    const value: unknown = getOwn(this.envVars, variableKey(name));
    this.secrets.add(value);
    this.variablesRead.add(variableKey(name));
    return typeof value === 'number' || typeof value === 'boolean'
      ? String(value)
      : (value as string | undefined);
  }

  /** Whether a variable is set and not empty. Its value is not read, so it does not become a secret. */
  hasVariable(name: string): boolean {
    return (getOwn(this.envVars, variableKey(name)) ?? '') !== '';
  }

  hasResolver(name: string): boolean {
    return getOwn(this.resolvers, name) !== undefined;
  }

  /** A path that `isSecret` gets no near spelling, which would show it. */
  file(path: string, allow: AllowList | undefined, isSecret: boolean): Answer {
    return this.#once(`file:${path}`, () => {
      if (!allowsFile(allow, path)) {
        return {
          state: 'failed',
          code: 'not-allowed',
          problem: 'is outside "allow"',
          hint: NOT_ALLOWED_HINT,
        };
      }
      const text = readText(path);
      if (typeof text === 'string') return this.#known(text.replace(/\r?\n$/, ''));
      const hint = isSecret || existsSync(path) ? text.hint : nearPathHint(path, text.hint);
      return { state: 'failed', code: text.code, problem: text.message, hint };
    });
  }

  /** An async resolver is pending until {@link settle} has been awaited. */
  resolver(name: string, key: string): Answer {
    const id = `${name}:${key}`;
    const failed = (error: unknown): Answer => {
      const problem = `failed: ${describeThrown(error)}`;
      return {
        state: 'failed',
        code: 'bad-value',
        problem,
        hint: `Check the key, and the "${name}" resolver.`,
      };
    };
    return this.#once(id, () => {
      const resolver = getOwn(this.resolvers, name);
      if (!resolver) {
        let otherwise = 'Pass it in the "resolvers" option. For the text "${", write "$${".';
        if (key.startsWith('-')) otherwise = `Only a variable has a default: \${env:${name}:-default}.`;
        else if (name === 'self') otherwise = 'For the id of the service, write ${self:id}.';
        const hint = suggestSpelling(
          name,
          ['env', 'file', 'path', ...(key === 'id' ? ['self'] : []), ...Object.keys(this.resolvers)],
          otherwise,
        );
        return {
          state: 'failed',
          code: 'bad-value',
          problem: 'does not exist',
          hint,
          detail: { kind: 'unknown-resolver' },
        };
      }
      try {
        const result = resolver.call(this.resolvers, key);
        if (!types.isPromise(result)) return this.#known(result);
        const answer = result.then((value) => this.#known(value), failed);
        this.#pending.push({ name, answer: answer.then((settled) => this.#answers.set(id, settled)) });
        return { state: 'pending' };
      } catch (error) {
        return failed(error);
      }
    });
  }

  /** The name of the first resolver that {@link settle} would wait for. */
  get awaitedResolver(): string | undefined {
    return this.#pending[0]?.name;
  }

  /** Waits for the async resolvers that have been asked, and tells whether there were any. */
  async settle(): Promise<boolean> {
    return (await Promise.all(this.#pending.splice(0).map(({ answer }) => answer))).length > 0;
  }

  #known(value: unknown): Answer {
    this.secrets.add(value);
    return { state: 'known', value };
  }

  #once(id: string, ask: () => Answer): Answer {
    const answer = this.#answers.get(id) ?? ask();
    this.#answers.set(id, answer);
    return answer;
  }
}
