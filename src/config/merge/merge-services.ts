import type { Modules } from '../../data/modules.js';
import { MERGING_KEYS } from '../../data/service-keys.js';
import { formatChain } from '../../errors/diagnostic.js';
import { nearestIn } from '../../errors/near-name.js';
import type { Report } from '../../errors/report.js';
import { respell } from '../../errors/suggest.js';
import { withoutEdit } from '../edits.js';
import { child, pickKeys, placeOf, textOf, type Tree } from '../tree.js';
import { type CasesSection, collectCases, sectionsOf } from './cases.js';
import type { ServiceDeclaration } from './declarations.js';
import { type Defaults, withoutUnfitDefaults } from './defaults.js';
import { type ImplementationPatches, splitAtImplementations } from './implementations.js';
import type { KeyStack } from './key-stack.js';
import { hasImplementation, holdsEdit, sets } from './merge-trees.js';
import { caseId, type MergedService, pathOf, scopeOf } from './merged-service.js';
import { inheritedKeys, keysForCase, survivingKeys } from './inherited-keys.js';
import { resolveName } from './resolve-name.js';
import { warnOfUnreachedKeys } from './unreached-keys.js';

/** What is being merged: a service, or a case with the keys beside its `select`. */
interface Subject extends ServiceDeclaration {
  id: string;
  caseOf?: MergedService['caseOf'];
  shared?: Tree;
}

/** A step of merging. It yields each parent that must be merged before it can go on. */
type Merging<Result> = Generator<Subject, Result, void>;

/**
 * Works out each service's keys. From the bottom up they are: its file's `defaults`, the keys beside its `select`,
 * what it `extends`, what it keeps of an earlier implementation, and its own patches.
 */
export class ServiceMerger {
  readonly #merged = new Map<string, MergedService>();
  /** The `cases` of each select, as written, for a service that extends it to add to. */
  readonly #sections = new Map<MergedService | undefined, readonly CasesSection[]>();
  /** The services being merged, each of which extends the next. */
  readonly #open = new Set<string>();

  constructor(
    private readonly declarations: ReadonlyMap<string, ServiceDeclaration>,
    private readonly modules: Modules,
    private readonly defaults: Defaults,
    private readonly stack: KeyStack,
    private readonly report: Report,
  ) {}

  /** Merges the service's parents as it needs them, on an explicit stack, so that no chain overflows the call stack. */
  merge(id: string, declaration: ServiceDeclaration): MergedService {
    const ready = this.#merged.get(id) ?? this.#asWritten(declaration);
    if (ready) return ready;
    const pending = [this.#mergeService({ ...declaration, id })];
    for (let current = pending.at(-1); current; current = pending.at(-1)) {
      const step = current.next();
      if (step.done) pending.pop();
      else pending.push(this.#mergeService(step.value));
    }
    return this.#merged.get(id) as MergedService;
  }

  *#mergeService(subject: Subject): Merging<void> {
    this.#open.add(subject.id);
    this.#merged.set(subject.id, this.#asWritten(subject) ?? (yield* this.#mergeRuns(subject)));
    this.#open.delete(subject.id);
  }

  /** Most services are written once, with nothing to merge, and need no copy. */
  #asWritten({ patches, isBroken, addedByOverride }: ServiceDeclaration): MergedService | undefined {
    const [{ keys, isAlias, layer }] = patches;
    const hasMore = patches.length > 1 || this.defaults.has(layer.tree.at.origin);
    if (hasMore || MERGING_KEYS.some((key) => child(keys, key)) || holdsEdit(keys)) return undefined;
    return { settings: keys, isAlias, isBroken, addedByOverride };
  }

  *#mergeRuns(subject: Subject): Merging<MergedService> {
    const { earlier, last } = yield* splitAtImplementations(subject.patches, (written) =>
      this.#findParent(written, subject),
    );
    const replaced: MergedService[] = [];
    for (const run of earlier) replaced.push(yield* this.#mergeRun(run, replaced.at(-1), subject));
    const service = yield* this.#mergeRun(last, replaced.at(-1), subject);
    if (replaced.length > 0) service.replaced = replaced;
    return service;
  }

  *#mergeRun(
    run: ImplementationPatches,
    earlier: MergedService | undefined,
    subject: Subject,
  ): Merging<MergedService> {
    const [first] = run;
    const { id, caseOf, shared, addedByOverride } = subject;
    const path = pathOf(id, subject);
    const written = extendsOf(run);
    const parent = written && (yield* this.#findParent(written, subject));
    const bases = [
      shared && keysForCase(shared, first),
      parent && inheritedKeys(parent.settings, first, caseOf !== undefined),
      earlier && !first.isReset ? survivingKeys(earlier.settings, first) : undefined,
    ].filter((keys) => keys !== undefined);
    const own = run.map(({ keys }) => withoutLinks(keys));

    const inheritsSelect = bases.some((keys) => sets(keys, 'select'));
    const isSelect = inheritsSelect || own.some((keys) => sets(keys, 'select'));
    const isTarget = sets([...bases, first.keys].findLast(hasImplementation), 'target');
    const defaults = isSelect || isTarget ? this.defaults.get(first.layer.tree.at.origin) : undefined;
    const merged = this.stack.merge(defaults ? [defaults, ...bases] : bases, own, path);
    const settings = this.defaults.size > 0 && !isSelect ? withoutUnfitDefaults(merged) : merged;

    const isAlias = hasImplementation(first.keys) ? first.isAlias : parent?.isAlias === true;
    const service: MergedService = {
      settings,
      // An alias has no scope of its own. One with `outsideScope` needs the request scope, so it becomes a value.
      isAlias: isAlias && !(child(settings, 'outsideScope') && scopeOf(settings) === 'request'),
      isBroken: subject.isBroken || (written !== undefined && (parent?.isBroken ?? true)),
      addedByOverride,
    };
    if (written) service.parent = written;
    if (caseOf) service.caseOf = caseOf;
    else if (isSelect || run.some(({ keys }) => child(keys, 'cases'))) {
      const inherited = (inheritsSelect && this.#sections.get(parent)) || [];
      for (const { tree } of inherited) this.stack.count(tree, path);
      this.#sections.set(service, [...inherited, ...sectionsOf(run)]);
      // Without the defaults: each case has those of its own file, if it is a target.
      service.cases = yield* this.#mergeCases(id, service, this.stack.merge(bases, own, path));
      const last = run.at(-1)?.keys;
      if (last && !child(last, 'cases') && !service.isBroken && service.cases.size > 0)
        warnOfUnreachedKeys(last, service.cases, path, this.report);
    }
    return service;
  }

  *#mergeCases(id: string, select: MergedService, shared: Tree): Merging<Map<string, MergedService>> {
    const cases = new Map<string, MergedService>();
    for (const [name, patches] of collectCases(id, this.#sections.get(select) ?? [], this.report)) {
      const named = { id: caseId(id, name), caseOf: { id, name } };
      cases.set(
        name,
        yield* this.#mergeRuns({
          ...named,
          patches,
          shared,
          isBroken: select.isBroken,
          addedByOverride: false,
        }),
      );
    }
    return cases;
  }

  /** The service that an `extends` names. A service may extend one of its own name in an outer namespace. */
  *#findParent(written: Tree, subject: Subject): Merging<MergedService | undefined> {
    const name = textOf(written)?.normalize();
    if (name === undefined) return undefined;
    const { namespace } = written.at.origin;
    const at = placeOf(written.at, `${pathOf(subject.id, subject)}.extends`);
    const exists = (other: string): boolean => other !== subject.id && this.declarations.has(other);
    const id = resolveName(name, written.at.origin, this.modules, exists, at, this.report) ?? name;
    const declaration = this.declarations.get(id);
    if (!declaration) {
      if (subject.isBroken) return undefined;
      this.report.error(
        'unknown-service',
        at,
        `"${subject.id}" extends "${name}", which is not declared`,
        () => {
          const near = nearestIn(
            namespace,
            name,
            [...this.declarations.keys()].filter((other) => !this.modules.hiding(other, namespace)),
          );
          return near === undefined
            ? 'Declare it, with "abstract: true" if it is no service.'
            : respell(name, near);
        },
      );
    } else if (this.#open.has(id)) {
      const open = [...this.#open];
      const loop = formatChain([...open.slice(open.indexOf(id)), id]);
      const hint =
        'Remove one "extends". To change an earlier layer\'s service, write only the keys that differ.';
      this.report.error('cycle', at, `The services extend each other in a loop: ${loop}`, hint);
    } else {
      if (!this.#merged.has(id)) yield { ...declaration, id };
      return this.#merged.get(id);
    }
    return undefined;
  }
}

/** Leaves out `extends` and `cases`, which are not merged but read from each patch as it was written. */
function withoutLinks(keys: Tree): Tree {
  if (!child(keys, 'extends') && !child(keys, 'cases')) return keys;
  return pickKeys(keys, (key) => key !== 'extends' && key !== 'cases');
}

function extendsOf(run: ImplementationPatches): Tree | undefined {
  const written = child(run.findLast(({ keys }) => child(keys, 'extends'))?.keys, 'extends');
  return written && withoutEdit(written);
}
