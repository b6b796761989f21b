import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPathLike, relativeSpecifier } from '../../data/file-paths.js';
import { Report } from '../../errors/report.js';
import { parseTarget } from '../../targets/parse-target.js';
import { resolvePackage } from '../../targets/locate/resolve-package.js';
import { textOf } from '../../wiring/evaluate/evaluated-text.js';
import { Evaluator } from '../../wiring/evaluate/evaluator.js';
import { ParamFinder } from '../../wiring/evaluate/find-param.js';
import type { Plan } from '../../plan/plan.js';
import type { Lookup, Template } from '../../plan/value.js';

/** Rewrites what an imported file says, so that it means the same in the entry file. */
export class Relocator {
  readonly #finder: ParamFinder;
  readonly #evaluator: Evaluator;

  constructor(
    private readonly plan: Plan,
    private readonly report: Report,
  ) {
    this.#finder = new ParamFinder(plan);
    this.#evaluator = new Evaluator(plan, undefined, new Report());
  }

  /** A `target` or `type` that was written in `dir`. A package stays a name if that finds the same file. */
  target(text: string, dir: string): string {
    const { base } = this.plan;
    const { specifier } = parseTarget(text);
    const exported = text.slice(specifier.length);
    if (dir === base || specifier === 'global' || isAbsolute(specifier)) return text;
    if (isPathLike(specifier) && !specifier.startsWith('file:')) {
      return this.#fromBase(resolve(dir, specifier)) + exported;
    }
    const there = resolvePackage(specifier, dir);
    if (typeof there !== 'string' || there === resolvePackage(specifier, base)) return text;
    return this.#fromBase(fileURLToPath(there)) + exported;
  }

  /** The template with its params named in full, and its paths starting at the entry file. */
  template(parts: Template): Template {
    return parts.map((part) => (typeof part === 'string' ? part : this.#lookup(part)));
  }

  #lookup(lookup: Lookup): Lookup {
    switch (lookup.kind) {
      case 'param':
        return {
          kind: 'param',
          path: this.#finder.find(lookup.path, lookup.namespace)?.path ?? lookup.path,
          at: lookup.at,
        };
      case 'env':
        return { ...lookup, fallback: lookup.fallback && this.template(lookup.fallback) };
      case 'resolver':
        return { ...lookup, key: this.template(lookup.key) };
      default: {
        const path = this.template(lookup.path);
        if (lookup.dir === '.') return { ...lookup, path };
        return { ...lookup, dir: '.', path: this.#path(path, resolve(this.plan.base, lookup.dir)) };
      }
    }
  }

  #path(parts: Template, dir: string): Template {
    const [first = '', ...rest] = parts;
    const prefix = `${this.#fromBase(dir)}/`;
    if (typeof first === 'string') {
      if (isAbsolute(first)) return parts;
      if (rest.length === 0) return [this.#fromBase(resolve(dir, first))];
      return [prefix + first.replace(/^\.\//, ''), ...rest];
    }
    if (first.kind === 'path') return parts;
    const start = textOf(this.#evaluator.measured(first));
    if (start) return isAbsolute(start) ? parts : [prefix, ...parts];
    const message = `This path comes from outside. If it is relative, it starts at ${prefix}, which the printed config cannot say`;
    this.report.warn(
      'bad-value',
      first.at,
      message,
      'Give it an absolute path when you load the printed config.',
    );
    if (first.kind !== 'env' || !first.fallback?.length) return parts;
    return [{ ...first, fallback: this.#path(first.fallback, dir) }, ...rest];
  }

  #fromBase(path: string): string {
    return relativeSpecifier(this.plan.base, path);
  }
}
