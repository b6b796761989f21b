import { addToGroup } from '../../data/plain-data.js';
import { formatPlace } from '../../errors/diagnostic.js';
import type { Body, Declaration, SourcePosition, Summary } from '../summary/summary.js';

export interface SourcePlace {
  file: string;
  line: number;
  column: number;
}

/** The names of a module, or of a namespace in one. */
export class SourceScope {
  readonly exports: ReadonlyMap<string, string>;
  /** It is compiled JavaScript whose `.d.ts` is missing. */
  lacksDeclarations = false;
  readonly #declarations = new Map<string, Declaration[]>();
  #namespaces: Map<string, SourceScope> | undefined;

  /** `id` tells it from every other scope. */
  constructor(
    readonly file: string,
    readonly body: Summary,
    readonly parent?: SourceScope,
    readonly id = file,
  ) {
    this.exports = new Map(body.exports);
    for (const declaration of body.declarations)
      addToGroup(this.#declarations, declaration.name, declaration);
  }

  /** Why its file cannot be read, worded to follow a colon. */
  get problem(): string | undefined {
    const { problem } = this.body;
    if (!problem) return undefined;
    const place = formatPlace(problem.at ? this.placeOf(problem.at) : { file: this.file });
    return `${place} cannot be ${problem.at ? 'parsed' : 'read'}: ${problem.reason}`;
  }

  /** Whether it is a `declare module 'name'` block. */
  get isModuleBlock(): boolean {
    return this.parent !== undefined && this.id.endsWith('"');
  }

  declared(name: string): readonly Declaration[] {
    return this.#declarations.get(name) ?? [];
  }

  /** All the namespaces of one name, as one. */
  namespace(name: string): SourceScope | undefined {
    const known = this.#namespaces?.get(name);
    if (known) return known;
    const parts = this.declared(name).flatMap((item): Body[] =>
      item.kind === 'namespace' ? [item.body] : [],
    );
    if (parts.length === 0) return undefined;
    const declarations = parts.flatMap((part) => part.declarations);
    // An ambient namespace exports all that it declares, apart from its imports. In any other namespace, valid code
    // names only what is exported, so the same list does no harm.
    const own = declarations
      .filter((item) => item.kind !== 'link' || item.from === undefined)
      .map((item) => [item.name, item.name] as const);
    const stars = parts.flatMap((part) => part.stars ?? []);
    const body = {
      declarations,
      exports: [...own, ...parts.flatMap((part) => part.exports)],
      stars: stars.length > 0 ? stars : undefined,
      isWhole: parts.find((part) => part.isWhole)?.isWhole,
    };
    const scope = new SourceScope(this.file, body, this, `${this.id}#${name}`);
    (this.#namespaces ??= new Map()).set(name, scope);
    return scope;
  }

  placeOf([line, column]: SourcePosition): SourcePlace {
    return { file: this.file, line, column };
  }
}

export const isDeclarationFile = (file: string): boolean => /\.d\.[cm]?ts$/.test(file);
export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/.test(file);
