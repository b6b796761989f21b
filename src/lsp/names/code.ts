import { findService } from '../../config/merge/find-service.js';
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Span, textOf, type Tree } from '../../config/tree.js';
import { parseTarget } from '../../targets/parse-target.js';
import type { Callee, Overload } from '../../source/follow/callees.js';
import type { Parameter } from '../../source/follow/parameters.js';
import type { Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';

// Aliases and method targets may form a loop while they are being typed.
const LONGEST_CHAIN = 20;

/** What source shows of the services of one config. `settings` are the keys of a service. */
export class ServiceCode {
  constructor(
    readonly source: SourceReader,
    private readonly config: MergedConfig | undefined,
  ) {}

  /** The class, function or method that builds a service. */
  calleeOf(settings: Tree | undefined, depth = 0): Callee | undefined {
    const target = child(settings, 'target');
    const text = textOf(target);
    if (!target || text === undefined) return undefined;
    const { specifier, member } = parseTarget(text);
    const owner = this.#referredTo(specifier, target.at);
    return owner ? this.methodOf(owner, member, depth + 1) : this.source.calleeOf(text, target.at.origin.dir);
  }

  methodOf(settings: Tree | undefined, path: readonly string[], depth = 0): Callee | undefined {
    return this.#typesOf(settings, depth)
      .map((type) => this.source.callees.method(type, path))
      .find(Boolean);
  }

  /** The public members of a service, inherited ones too. */
  membersOf(settings: Tree | undefined): { name: string; callee: Callee | undefined }[] {
    const members = this.#typesOf(settings, 0).flatMap((type) => this.source.shapes.membersOf(type).members);
    const names = [...new Set(members.map(({ name }) => name))];
    return names.map((name) => ({ name, callee: this.methodOf(settings, [name]) }));
  }

  /** The keys of the service that an id means where it is written. */
  settingsOf(id: string, { origin }: Span): Tree | undefined {
    const found = this.config && findService(this.config, id, origin);
    return found === undefined ? undefined : this.config?.services.get(found)?.settings;
  }

  /** Those of the first overload that takes so many arguments. */
  parametersOf(callee: Callee | undefined, count = 0): Parameter[] {
    const { overloads = [] } = callee ?? {};
    const takes = ({ syntax: { parameters } }: Overload): boolean =>
      parameters.length >= count || parameters.some(({ isRest }) => isRest);
    const overload = overloads.find(takes) ?? overloads[0];
    return overload ? this.source.parameters.of(overload) : [];
  }

  /** What `bind` can name: the parameters, and the members of those that are wired one by one. */
  bindableIn(settings: Tree | undefined): Parameter[] {
    const withMembers = (parameter: Parameter, depth: number): Parameter[] => {
      const isTakenApart = parameter.pattern !== undefined || parameter.type?.kind === 'object';
      const members = isTakenApart && depth < 3 ? this.source.parameters.membersOf(parameter) : [];
      return [parameter, ...(members ?? []).flatMap((member) => withMembers(member, depth + 1))];
    };
    return this.parametersOf(this.calleeOf(settings)).flatMap((parameter) => withMembers(parameter, 0));
  }

  /** As in `(db: Db, retries?: number): Users`. Defaults are left out, since one may be a password. */
  signatureOf(callee: Callee | undefined): string | undefined {
    if (!callee || callee.kind === 'value' || (callee.overloads.length === 0 && callee.uncertainty))
      return undefined;
    const parameters = this.parametersOf(callee).map(
      ({ name, pattern = [], type, isOptional, hasDefault, isRest }) => {
        const label = name ?? `{ ${pattern.flatMap((key) => key.name ?? []).join(', ')} }`;
        return `${isRest ? '...' : ''}${label}${isOptional || hasDefault ? '?' : ''}${type ? `: ${type.text}` : ''}`;
      },
    );
    const [first] = callee.kind === 'class' ? [] : callee.overloads;
    const result = first?.syntax.returns && this.source.types.resolve(first.syntax.returns, first.context);
    return `(${parameters.join(', ')})${result ? `: ${result.text}` : ''}`;
  }

  /** What it is built as, and then what it is declared to be. */
  #typesOf(settings: Tree | undefined, depth: number): Type[] {
    if (depth > LONGEST_CHAIN) return [];
    const [value, type] = [child(settings, 'value'), child(settings, 'type')];
    const aliased = value && this.#referredTo(textOf(value) ?? '', value.at);
    const callee = this.calleeOf(settings, depth);
    const built = aliased
      ? this.#typesOf(aliased, depth + 1)
      : ((callee && this.source.resultOf(callee)) ?? []);
    return [built, type ? this.source.typeOf(textOf(type) ?? '', type.at.origin.dir) : []].flat();
  }

  #referredTo(text: string, at: Span): Tree | undefined {
    return text.startsWith('@') ? this.settingsOf(text.replace(/^@\??/, ''), at) : undefined;
  }
}
