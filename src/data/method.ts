/** A method of an object that we wrap, or pass calls on to. */
export type Method = (...args: unknown[]) => unknown;
