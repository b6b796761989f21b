import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, scalarOf, textOf, type Tree } from '../../config/tree.js';
import { isPathLike } from '../../data/file-paths.js';
import type { Advice } from '../../errors/advice.js';
import { nearest, respell } from '../../errors/suggest.js';
import { isServiceId, readMember } from '../../targets/names.js';
import { parseTarget } from '../../targets/parse-target.js';
import { findRegistered, type Targets } from '../../targets/registered-targets.js';
import type { Callee } from '../../source/follow/callees.js';
import { builtInResult } from '../../source/follow/built-ins.js';
import { openResultOf, resultsWithDefaults } from '../../source/follow/generic-results.js';
import type { Declared } from '../../source/follow/names.js';
import { resultTypeOf } from '../../source/follow/return-types.js';
import type { Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { aliasChain, findId } from './references.js';

/** What source shows of a target. */
export interface TargetFacts {
  callee?: Callee;
  /** Why there is no `callee`, worded to follow a colon. */
  why?: string;
  hint?: Advice;
  /** What building it gives. */
  result?: Type;
  /** What a library's factory is taken to give, where no plain signature says so. */
  inferred?: readonly Type[];
  /** `ReturnType<typeof target>`. */
  returnType?: Type;
  /** `defaults` and `scan` leave it as it is: it is not the project's, or Inversify's decorators wire it. */
  isForeign: boolean;
  /** Inversify's decorators wire it. */
  isDecorated?: boolean;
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
    // Two services may each be a method of the other. This entry ends that loop.
    this.#known.set(target, { why: 'it is a method of its own result', isForeign: true });
    this.#known.set(target, (facts = this.#read(target)));
    return facts;
  }

  /** The target whose result the service is. A partial, and a target that is not called, have none. */
  calledBy(settings: Tree | undefined): TargetFacts | undefined {
    const target = child(settings, 'target');
    const isCalled =
      scalarOf(child(settings, 'partial')) !== true && textOf(child(settings, 'kind')) !== 'value';
    return target && isCalled ? this.read(target) : undefined;
  }

  /** What a service is, as far as its target shows. */
  resultOf(settings: Tree | undefined): Type | undefined {
    const facts = this.calledBy(settings);
    return facts?.result ?? facts?.inferred?.[0];
  }

  /** The same, if the target is generic, with its type parameters left open. */
  openResultOf(settings: Tree | undefined): Type | undefined {
    const { callee, result } = this.calledBy(settings) ?? {};
    return callee ? openResultOf(callee, this.source.types) : result;
  }

  /** The type that a service's `type` names. Its type parameters get their defaults, unless they are left `open`. */
  typeOf(settings: Tree | undefined, parameters?: 'open'): Type | undefined {
    const type = child(settings, 'type');
    const text = textOf(type);
    if (!type || text === undefined) return undefined;
    const found = parameters && this.source.find(text, type.at.origin.dir, 'type');
    return found?.kind === 'declared'
      ? this.source.types.openOf(found)
      : this.source.typeOf(text, type.at.origin.dir);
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
      const builtIn = builtInResult(found);
      if (builtIn) return { why, inferred: [this.source.types.of(builtIn)], isForeign };
      return {
        why,
        result: this.source.types.of(found, [], text),
        returnType: resultTypeOf(found),
        isForeign,
      };
    }
    return this.#declared(found, isForeign);
  }

  #declared(found: Declared, isForeign: boolean): TargetFacts {
    const facts = this.#facts(this.source.callees.of(found), isForeign);
    const { callee, result } = facts;
    if (callee?.kind !== 'function') return facts;
    facts.returnType = resultTypeOf(found, result);
    if (found.scope.isModuleBlock && result) return { ...facts, result: undefined, inferred: [result] };
    const inferred = isForeign ? resultsWithDefaults(callee, this.source.types) : [];
    return inferred.length > 0 ? { ...facts, inferred } : facts;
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
    const isDecorated = keys.some((key) => INVERSIFY.test(String(key)));
    return { ...this.#facts(callee, !callee || isDecorated), isDecorated };
  }

  #facts(callee: Callee | undefined, isForeign: boolean): TargetFacts {
    if (!callee) return { why: 'no declaration of it can be found', isForeign };
    const decorators = callee.instance && !isForeign ? this.source.decoratorsOf(callee.instance) : [];
    const isDecorated = decorators.some(({ from = '' }) => INVERSIFY.test(from));
    return { callee, result: this.source.resultOf(callee), isForeign: isForeign || isDecorated, isDecorated };
  }
}
