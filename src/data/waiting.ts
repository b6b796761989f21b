/** Something that loading cannot go on without, and cannot have at once. */
export interface Wait {
  /** For the caller that cannot wait. It starts a sentence, as in `The resolver "vault"`. */
  what: string;
  /** A way round it that needs no waiting, if there is one. */
  hint?: string;
  /** A caller that cannot wait goes on without it. */
  isOptional?: boolean;
  until: () => Promise<unknown>;
}

/** Synchronous code that yields where it has to wait, so that one pipeline serves callers who can and who cannot. */
export type Waiting<T> = Generator<Wait, T, unknown>;

export function* waitFor<T>(what: string, until: () => Promise<T>, hint?: string): Waiting<T> {
  return (yield { what, until, hint }) as T;
}

export async function runAsync<T>(steps: Waiting<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    step = await step.value.until().then(
      (value) => steps.next(value),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}
