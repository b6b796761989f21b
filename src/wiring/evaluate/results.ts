import type { Evaluated, Value } from '../../plan/plan.js';

/**
 * Remembers what each value gave, so that it is evaluated once.
 * A value that reads `${self:id}`, even through a param, is evaluated once for each service.
 */
export class Results {
  readonly #shared = new Map<Value, Evaluated>();
  readonly #byService = new Map<string | undefined, Map<Value, Evaluated>>();
  #self: string | undefined;
  /** How often the current service's id has been read. If it rises during an evaluation, the result is not shared. */
  #selfReads = 0;

  /** Runs `evaluate` with `id` as the current service. */
  for<Result>(id: string, evaluate: () => Result): Result {
    const [self, reads] = [this.#self, this.#selfReads];
    this.#self = id;
    const result = evaluate();
    this.#self = self;
    this.#selfReads = reads;
    return result;
  }

  /** The id of the current service. Unlike {@link readSelf}, this leaves the running evaluation shared between services. */
  get self(): string | undefined {
    return this.#self;
  }

  /** The id of the current service, for `${self:id}`. The running evaluation is then kept for this service alone. */
  readSelf(): string | undefined {
    this.#selfReads++;
    return this.#self;
  }

  once(value: Value, evaluate: () => Evaluated): Evaluated {
    if (this.#shared.has(value)) return this.#shared.get(value);
    const reads = this.#selfReads;
    const own = this.#byService.get(this.#self);
    if (own?.has(value)) {
      this.#selfReads++;
      return own.get(value);
    }
    const result = evaluate();
    if (this.#selfReads === reads) this.#shared.set(value, result);
    else
      this.#byService.set(
        this.#self,
        (this.#byService.get(this.#self) ?? new Map<Value, Evaluated>()).set(value, result),
      );
    return result;
  }

  /** What a value gave, if it has been evaluated and is the same for every service. */
  shared(value: Value): { value: Evaluated } | undefined {
    return this.#shared.has(value) ? { value: this.#shared.get(value) } : undefined;
  }
}
