// What the runtime does with a target, said in types. Generated files carry the ones that they use, so they
// need no import. Each operator comes before those that it uses.
const OPERATORS: Readonly<Record<string, string>> = {
  PartialOf: `/** A partial: it takes the arguments that the config left open. */
type PartialOf<Args extends unknown[], Result> = ((...args: Args) => Result) & {
  update(options: Record<string, unknown>): void;
};`,

  After: `type After<Args extends unknown[], Count, Taken extends unknown[] = []> = Taken['length'] extends Count
  ? Args
  : Args extends []
    ? []
    : Args extends [unknown?, ...infer Rest]
      ? After<Rest, Count, [...Taken, unknown]>
      : Args;`,

  Merging: `type Merging<Args extends unknown[], Stored extends string> = Args extends [(infer First)?, ...infer Rest]
  ? unknown extends First
    ? [options?: First, ...Rest]
    : {} extends Unstored<NonNullable<First>, Stored>
      ? [options?: Unstored<NonNullable<First>, Stored>, ...Rest]
      : [options: Unstored<NonNullable<First>, Stored>, ...Rest]
  : Args;`,

  Unstored: `type Unstored<Options, Stored extends string> = Options extends object
  ? Omit<Options, Stored> & Patch<Pick<Options, Stored & keyof Options>>
  : never;`,

  Patch: `type Patch<T> = T extends Function | readonly unknown[] ? T : { [Key in keyof T]?: Patch<T[Key]> };`,

  ArgumentsOf: `type ArgumentsOf<T> = T extends abstract new (...args: infer Args) => unknown
  ? Args
  : T extends (...args: infer Args) => unknown
    ? Args
    : unknown[];`,

  AfterHooks: `type AfterHooks<Result, Hook> = 0 extends 1 & Result
  ? Result
  : true extends (Hook extends (...args: any) => Promise<unknown> ? true : false)
    ? Promise<Settled<Result>>
    : Result;`,

  OrElse: `type OrElse<Result, Other> = Result extends Promise<infer Value> ? Promise<Value | Other> : Result | Other;`,

  Built: `/** What a target gives: a class is constructed, a function is called, and a promise is awaited. */
type Built<T, Kind = KindOf<T>> = Settled<Made<T, Kind>>;`,

  Result: `/** The same, given the type of a call. */
type Result<T, Returned, Kind = KindOf<T>> = Settled<[Kind] extends ['factory'] ? Returned : Made<T, Kind>>;`,

  of: `declare function of<T>(): T;`,

  On: `type On<Owner, T> = Owner & { $call: T };`,

  When: `/** The target if it is of this kind, and otherwise something that takes any call. */
type When<T, Kind> = 0 extends 1 & T
  ? any
  : KindOf<T> extends Kind
    ? T
    : { (...args: any[]): never; new (...args: any[]): never };`,

  Known: `type Known<T> = unknown extends T ? any : T;`,

  Made: `type Made<T, Kind = KindOf<T>> = 0 extends 1 & T
  ? any
  : Kind extends 'class'
    ? Instance<T>
    : Kind extends 'factory'
      ? T extends (...args: any) => infer Result
        ? Result
        : any
      : T;`,

  Instance: `type Instance<T> = T extends { prototype: infer Prototype }
  ? unknown extends Prototype
    ? T extends abstract new (...args: any) => infer Result
      ? Result
      : any
    : Prototype
  : any;`,

  KindOf: `type KindOf<T> = T extends abstract new (...args: any) => unknown
  ? 'class'
  : T extends (...args: any) => unknown
    ? 'factory'
    : T extends Function
      ? 'class'
      : 'value';`,

  Settled: `/** A promise is awaited. Any other object with "then" is not. */
type Settled<T> = 0 extends 1 & T ? any : T extends Promise<infer Value> ? Value : T;`,

  EnvVariable: `/** What a variable is after the "envSchema". One that the schema does not declare is text. */
type EnvVariable<Schema, Name, IfUnset = never, Output = EnvOutput<Schema>> = unknown extends Output
  ? any
  : EnvDeclares<Output, Name> extends true
    ? Exclude<Output[Name & keyof Output], undefined> | (undefined extends Output[Name & keyof Output] ? IfUnset : never)
    : string;`,

  EnvDeclares: `type EnvDeclares<Output, Name> = Name extends keyof Output
  ? [string, unknown] extends [keyof Output, Output[Name]]
    ? false
    : true
  : false;`,

  EnvOutput: `type EnvOutput<Schema> = Schema extends { '~standard': { types?: { output: infer Output } | undefined } }
  ? Output
  : unknown;`,

  Member: `type Member<T, Key extends string> = 0 extends 1 & T
  ? any
  : T extends null | undefined
    ? undefined
    : Key extends keyof T
      ? T[Key]
      : unknown;`,

  Main: `/** A module's default export, else its only one, else all of it. Compiled CommonJS has it one level down. */
type Main<Module> = 0 extends 1 & Module
  ? any
  : Module extends { default: infer Default }
    ? [Default, keyof Default] extends [{ default: infer Inner }, keyof Module]
      ? 0 extends 1 & Default
        ? any
        : Inner
      : Default
    : Module extends Function
      ? Module
      : { [Key in keyof Module]: keyof Module extends Key ? Module[Key] : Module }[keyof Module];`,
};

export const OPERATOR_NAMES = Object.keys(OPERATORS);

/** The declarations of the operators that `code` uses, directly or through others. */
export function operatorsFor(code: string): string[] {
  const used: string[] = [];
  const withoutText = code.replace(/\/\*\*.*\*\/|'(?:[^'\\\n]|\\.)*'/g, '');
  for (const [name, declaration] of Object.entries(OPERATORS)) {
    const use = new RegExp(`(?<![\\w.])${name}<`);
    if (use.test(withoutText) || used.some((other) => use.test(other))) used.push(declaration);
  }
  return used;
}
