import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, scalarOf, textOf, type Tree } from '../../config/tree.js';
import { isPathLike } from '../../data/file-paths.js';
import type { Advice } from '../../errors/advice.js';
import { nearest, respell } from '../../errors/suggest.js';
import { isServiceId, readMember } from '../../targets/names.js';
import { parseTarget } from '../../targets/parse-target.js';
import { findRegistered, type Targets } from '../../targets/registered-targets.js';
import type { Callee } from '../../source/follow/callees.js';
import type { Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { aliasChain, findId } from './references.js';

/** What source shows of a target. */
export interface TargetFacts {
  callee?: Callee;
  /** Why there is no `callee`, as a clause. */
  why?: string;
  hint?: Advice;
  /** What building it gives. */
  result?: Type;
  /** `defaults` and `scan` leave it as it is: it is not the project's, or Inversify's decorators wire it. */
  isForeign: boolean;
}

const INVERSIFY = /^@?inversify/;

/** Reads the targets of a config's services, each once. */
export class TargetReader {
  readonly #known = new Map<Tree, TargetFacts>();

  constructor(
    private readonly config: MergedConfig,
    private readonly source: SourceReader,
    private readonly registered: Targets | undefined,
  ) {}

  read(target: Tree): TargetFacts {
    let facts = this.#known.get(target);
    if (facts) return facts;
    // Methods of each other's results would never end.
    this.#known.set(target, { why: 'it is a method of its own result', isForeign: true });
    this.#known.set(target, (facts = this.#read(target)));
    return facts;
  }

  /** What a service is, as far as its target shows. A partial, and a target that is not called, show nothing. */
  resultOf(settings: Tree | undefined): Type | undefined {
    const target = child(settings, 'target');
    const isCalled =
      scalarOf(child(settings, 'partial')) !== true && textOf(child(settings, 'kind')) !== 'value';
    return target && isCalled ? this.read(target).result : undefined;
  }

  /** The type that a service's `type` names. */
  typeOf(settings: Tree | undefined): Type | undefined {
    const type = child(settings, 'type');
    const text = textOf(type);
    return type && text !== undefined ? this.source.typeOf(text, type.at.origin.dir) : undefined;
  }

  #read(target: Tree): TargetFacts {
    const text = textOf(target);
    if (text === undefined) return this.#given(scalarOf(target));
    const { specifier, member } = parseTarget(text);
    if (specifier.startsWith('@') && isServiceId(specifier.slice(1))) {
      return this.#method(findId(this.config, specifier.slice(1), target), member);
    }
    const { dir } = target.at.origin;
    const registered = findRegistered(this.registered, text);
    if (registered && !(isPathLike(specifier) && this.source.files.resolve(specifier, dir).scope)) {
      return this.#given(readMember(registered.entry, registered.member).value);
    }

    const own = this.source.find(text, dir, 'value', true);
    const isForeign = own.kind === 'outside';
    const found = isForeign ? this.source.find(text, dir, 'value') : own;
    if (found.kind === 'lost') {
      const near = nearest(
        member[0] ?? '',
        this.source.exportsOf(specifier, dir).exports.map(({ name }) => name),
      );
      return { why: found.why, hint: near && respell(member[0] ?? '', near), isForeign };
    }
    if (found.kind === 'outside') {
      // If it is a class, its instances are the type of that name.
      const why =
        found.from === 'global' ? 'it is a global' : `"${found.from}" ships no .d.ts that declares it`;
      return { why, result: this.source.types.of(found, [], text), isForeign };
    }
    return this.#facts(this.source.callees.of(found), isForeign);
  }

  #method(owner: string | undefined, member: readonly string[]): TargetFacts {
    const root = owner === undefined ? undefined : aliasChain(this.config, owner).at(-1);
    const settings = root === undefined ? undefined : this.config.services.get(root)?.settings;
    const target = child(settings, 'target');
    const type = this.typeOf(settings) ?? this.resultOf(settings);
    const callee = type && (member.length > 0 ? this.source.callees.method(type, member) : undefined);
    const isOwn =
      callee && target && !this.read(target).isForeign && !callee.at.file.includes('node_modules');
    return this.#facts(callee, !isOwn);
  }

  /** A class or function from code has no file, so only its parameters' names show. */
  #given(value: unknown): TargetFacts {
    if (typeof value !== 'function') return { why: 'it is not a class or function', isForeign: true };
    const keys = (Reflect as Partial<typeof Reflect>).getMetadataKeys?.(value) ?? [];
    const callee = this.source.calleeOfFunction(value);
    return this.#facts(callee, !callee || keys.some((key) => INVERSIFY.test(String(key))));
  }

  #facts(callee: Callee | undefined, isForeign: boolean): TargetFacts {
    if (!callee) return { why: 'no declaration of it can be found', isForeign };
    const decorators = callee.instance && !isForeign ? this.source.decoratorsOf(callee.instance) : [];
    return {
      callee,
      result: this.source.resultOf(callee),
      isForeign: isForeign || decorators.some(({ from = '' }) => INVERSIFY.test(from)),
    };
  }
}
