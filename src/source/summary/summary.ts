// What one file declares, as JSON. It follows from the file's text alone, so it can be cached by content.

/** Lines and columns count from 1. */
export type SourcePosition = readonly [line: number, column: number];

/** A dotted name, as its parts. */
export type Path = readonly string[];

export interface TypeName {
  kind: 'name';
  path: Path;
  /** The module of an `import('…').Name`. */
  from?: string;
  args?: readonly TypeSyntax[];
}

/** A type as it is written. */
export type TypeSyntax =
  | TypeName
  /** A keyword or a literal. */
  | { kind: 'primitive'; text: string }
  | { kind: 'list'; item: TypeSyntax; isReadonly?: true }
  | { kind: 'union' | 'intersection' | 'tuple'; members: readonly TypeSyntax[]; isReadonly?: true }
  | { kind: 'function'; signature: SignatureSyntax }
  /** `text` is its source, if it has `keyed` members. */
  | { kind: 'object'; members: readonly MemberSyntax[]; keyed?: readonly KeyedMember[]; text?: string }
  /**
   * Only a compiler could work it out. `values` are the classes and functions that go into it.
   * For the result of a call, `callee` is the function that is called.
   */
  | { kind: 'computed'; what: string; text: string; values?: readonly TypeName[]; callee?: TypeName };

/** A member that has no name: an index signature, or one whose key is a symbol. */
export interface KeyedMember {
  /** `string` in `[key: string]: Row`, and `typeof brand` in `[brand]: true`. */
  key: TypeSyntax;
  type?: TypeSyntax;
  isOptional?: true;
  isReadonly?: true;
}

/** The `what` of `typeof a`, and of a value that is only `a`. */
export const TYPE_OF_VALUE = 'the type of a value';

/** The `what` of `{ [K in keyof T]: … }`. */
export const MAPPED_TYPE = 'a mapped type';

export interface TypeParameter {
  name: string;
  constraint?: TypeSyntax;
  fallback?: TypeSyntax;
}

export interface ParameterSyntax {
  /** A destructured parameter has no name. */
  name?: string;
  at: SourcePosition;
  type?: TypeSyntax;
  isOptional?: true;
  hasDefault?: true;
  isRest?: true;
  /** The keys that it is destructured into. A `...rest` among them has `isRest`. */
  pattern?: readonly ParameterSyntax[];
}

export interface SignatureSyntax {
  at: SourcePosition;
  typeParameters?: readonly TypeParameter[];
  parameters: readonly ParameterSyntax[];
  returns?: TypeSyntax;
  /** With no return type, what the last statement suggests. It is evidence for a warning, and never decides a choice. */
  likelyReturns?: TypeSyntax;
  isAsync?: true;
  /** For a mixin, what the class that it makes implements. */
  mixes?: readonly TypeSyntax[];
  /** A constructor that is private or protected. */
  isHidden?: true;
}

/** The names of the members that stand for calling an object, and for constructing it. */
export const CALL = '()';
export const CONSTRUCT = 'new()';

/** Each overload of a method is a member of its own. */
export interface MemberSyntax {
  name: string;
  at: SourcePosition;
  type?: TypeSyntax;
  isOptional?: true;
  isReadonly?: true;
  /** In an interface or an object literal type. */
  isMethod?: true;
}

/** What `loadConfig` says of a class. */
export interface Mark {
  order?: number;
  load?: boolean;
}

interface Named {
  name: string;
  at: SourcePosition;
}

/** A class or an interface. */
export interface ShapeDeclaration extends Named {
  kind: 'class' | 'interface';
  typeParameters?: readonly TypeParameter[];
  /** The class that a class extends. */
  parent?: TypeName;
  /** What a class implements, or an interface extends. */
  contracts?: readonly TypeSyntax[];
  /** Its public members. */
  members: readonly MemberSyntax[];
  /** Its public static members, and its constructors. */
  statics?: readonly MemberSyntax[];
  isAbstract?: true;
  /** It is a `declare class`, so it does not exist at run time. */
  isAmbient?: true;
  /** `const A = class {}`, whose name TypeScript does not take for a type. */
  isExpression?: true;
  /** The names of the decorators on it and in it, whether written with `@` or compiled to calls. */
  decorators?: readonly Path[];
  mark?: Mark;
}

/** Another name for something: an import, a re-export, or `const A = B`. An empty `path` is the whole module. */
export interface LinkDeclaration extends Named {
  kind: 'link';
  from?: string;
  path: Path;
  isValueOnly?: true;
}

export type Declaration =
  | ShapeDeclaration
  | LinkDeclaration
  | (Named & { kind: 'alias'; typeParameters?: readonly TypeParameter[]; type: TypeSyntax })
  /** A variable, or a function. Each overload is a declaration of its own. `likelyType` is the `A` of `= new A()`. */
  | (Named & { kind: 'value'; type?: TypeSyntax; likelyType?: TypeSyntax; mark?: Mark })
  | (Named & { kind: 'enum' })
  /** The name of a `declare module 'kit'` is `"kit"`, with its quotes. */
  | (Named & { kind: 'namespace'; body: Body });

/** What a module or a namespace holds. */
export interface Body {
  declarations: readonly Declaration[];
  /** Each export's name, and the name that it is declared by. */
  exports: readonly (readonly [exported: string, local: string])[];
  /** Those of `exports` that are exported only as types, and `*` if it has an `export type * from`. */
  typeExports?: readonly string[];
  /** The modules of its `export * from`. */
  stars?: readonly string[];
  /** Its default export is the module itself: `export =` or `module.exports =`. */
  isWhole?: true;
}

export interface Summary extends Body {
  /** The files of its `/// <reference path="…" />` lines. */
  references?: readonly string[];
  /** Its exports are assigned, so running it may show more. */
  isCommonJs?: true;
  /** Why it cannot be parsed. It then holds only what could be made out: imports, and the heads of classes. */
  problem?: { reason: string; at?: SourcePosition };
}
