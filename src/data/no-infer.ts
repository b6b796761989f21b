/** TypeScript's own `NoInfer` came in 5.4. Public declarations use this one, so that 5.2 can read them. */
export type NoInfer<T> = [T][T extends unknown ? 0 : never];
