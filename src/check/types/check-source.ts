import type { Place } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Reason } from '../../plan/autowire/reason.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';
import type { LeftOut } from './left-out.js';

/** One use of a constructor, function or method, which may be written out several times. */
export interface CheckedCall {
  /** The target or method, as the config names it. */
  name: string;
  isHook: boolean;
  count: number;
}

/** The part of the config that a generated line stands for. */
export interface CheckedValue {
  loaded: LoadedConfig;
  node: ServiceNode;
  /**
   * - `value`: an argument or property value, or something inside one.
   * - `call`: a call as a whole.
   * - `member`: the name of a method or property.
   * - `type`: the `type` key. `implementation`: what has to meet it.
   */
  role: 'value' | 'call' | 'member' | 'type' | 'implementation';
  at: Place | undefined;
  keyAt?: Place;
  /** What a message calls it, as in `argument 2`. */
  label: string;
  value?: Linked;
  call?: CheckedCall;
  /** Why autowiring chose it, or what holds it. */
  reason?: Reason;
  /** A decorator asks for it, so the config has no line for it. */
  isInjected?: boolean;
  /** In a repeat of the call with one argument, or only its keys. It counts only if the call itself is wrong. */
  repeat?: 'argument' | 'keys';
}

export const OPTIONS_LABEL = 'its options';

/** The label of what `keys` lead to. That of an options object is left out, since its keys say more. */
export function labelWithin(label: string, keys: string): string {
  if (label === OPTIONS_LABEL) return `"${keys}"`;
  const index = /^\[(\d+)\]$/.exec(keys)?.[1];
  return index === undefined ? `"${keys}" in ${label}` : `item ${Number(index) + 1} of ${label}`;
}

/** Generated code, with the subject of each line. TypeScript's complaints about other lines mean nothing. */
export class CheckSource {
  readonly lines: string[] = [];
  readonly subjects: (CheckedValue | undefined)[] = [];
  /** By line number. The compiler rejects such a line if the service has the parameter's type. */
  readonly leftOut = new Map<number, LeftOut>();

  add(line: string, subject?: CheckedValue): void {
    this.lines.push(line);
    this.subjects.push(subject);
  }
}

/** What the generated checks are written with. Each entry is one line. */
export const CHECK_PRELUDE = [
  'declare function meets<T>(value: T): void;',
  // TypeScript has `NoInfer` only from 5.4.
  'type Uninferred<T> = [T][T extends any ? 0 : never];',
  // YAML cannot name an enum member, nor promise that a variable holds one of a few words. So a scalar takes
  // the narrower type that its place asks for, if it could be of that type.
  'type Narrower<Asked, Given> = Asked extends Given ? Asked : Asked extends string ? (`${Asked}` extends Given ? Asked : never) : never;',
  'type Fitted<Asked, Given> = unknown extends Asked ? Given : [Narrower<Asked, Given>] extends [never] ? Given : Narrower<Asked, Given>;',
  'declare function fit<Given>(): <Asked>() => [Asked] extends [never] ? Asked | Uninferred<Asked | Given> : Uninferred<Fitted<Asked, Given>>;',
  // A variable that the `envSchema` declares has exactly the schema's type. Any other is text that may fit.
  'declare function fitVariable<Schema, Name, IfUnset>(): unknown extends EnvOutput<Schema> ? () => any : EnvDeclares<EnvOutput<Schema>, Name> extends true ? () => EnvVariable<Schema, Name, IfUnset> : ReturnType<typeof fit<string>>;',
  'declare function fitList<Asked>(): ([Asked] extends [never] ? Asked | Uninferred<Asked | string> : Uninferred<Fitted<Asked, string>>)[];',
  // Whether a service has the type of a parameter. Every object has a type that requires nothing, which proves nothing.
  'type Has<Service, Wanted> = 0 extends 1 & (Service | Wanted) ? false : {} extends Wanted ? false : [Service] extends [never] ? false : [Service] extends [Wanted & object] ? true : false;',
  'type ItemOf<List> = List extends Iterable<infer Item> ? Item : never;',
  // A partial may leave any argument, and any option, to its caller.
  // Where there are fewer than four signatures, TypeScript 5.2 infers `any[]` for the rest.
  'type Matched<Args, Last> = unknown[] extends Args ? Last : Args;',
  'type Constructions<T> = T extends { new (...args: infer A extends any[]): any; new (...args: infer B extends any[]): any; new (...args: infer C extends any[]): any; new (...args: infer D): any } ? Matched<A, D> | Matched<B, D> | Matched<C, D> | D : any[];',
  'type Calls<T> = T extends { (...args: infer A extends any[]): any; (...args: infer B extends any[]): any; (...args: infer C extends any[]): any; (...args: infer D): any } ? Matched<A, D> | Matched<B, D> | Matched<C, D> | D : any[];',
  "type Signatures<T> = KindOf<T> extends 'class' ? Constructions<T> : Calls<T>;",
  "type Opened<Args, Form> = Form extends 'list' ? Partial<Args> : Args extends [(infer First)?, ...any[]] ? [options: Form extends 'nested' ? Patch<First> : Partial<First>] : Args;",
  'type Overloaded<Args> = (Args extends unknown[] ? (call: (...args: Args) => void) => void : never) extends (call: infer All) => void ? All : never;',
  "type Unfinished<T, Form> = 0 extends 1 & T ? any : KindOf<T> extends 'value' ? T : Overloaded<Opened<Signatures<T>, Form>>;",
];
