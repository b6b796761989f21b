import { fileURLToPath } from 'node:url';
import { waitFor, type Waiting } from '../../data/waiting.js';
import { adviceOf } from '../../errors/report.js';
import type { Locator, TargetProblem } from '../locate/locate.js';
import type { OwnedValue } from '../names.js';
import { MissingExport } from './pick-export.js';
import type { Targets } from '../registered-targets.js';
import { type Loader, Registry } from './registry.js';
import { directTarget, type Target } from '../target.js';
import { importFailed, ModuleError } from '../module-error.js';

export function problemError({ code, message, hint }: TargetProblem): ModuleError {
  return new ModuleError(code, message, adviceOf(hint));
}

/** Locates and imports targets where there is no container. Every failure is a `ModuleError`. */
export class TargetFinder {
  readonly #registry: Registry;

  constructor(
    private readonly locator: Locator,
    loader: Loader,
    targets?: Targets,
  ) {
    this.#registry = new Registry(loader, targets);
  }

  *find(written: unknown, dir: string): Waiting<OwnedValue> {
    return yield* this.load(this.locate(written, dir));
  }

  /** `written` is a target as text, or the class or function itself. */
  locate(written: unknown, dir: string): Target {
    if (typeof written === 'function') return directTarget(written);
    if (typeof written !== 'string' || written.trim() === '') {
      const hint = 'Write one such as ./users.js#UserRepository.';
      throw new ModuleError('bad-value', 'A target must be text, a class or a function', hint);
    }
    const target = this.locator.locate(written, dir);
    if (target.kind === 'problem') throw problemError(target);
    return target;
  }

  *load(target: Target): Waiting<OwnedValue> {
    try {
      return (
        this.#registry.get(target) ??
        (yield* waitFor(`The import of ${target.text}`, () => this.#registry.getAsync(target)))
      );
    } catch (error) {
      if (error instanceof MissingExport) {
        throw new ModuleError('unknown-target', `${target.text}: ${error.problem}`, error.hint);
      }
      const isFile = target.kind === 'module' && target.url.startsWith('file:');
      throw importFailed(
        isFile ? fileURLToPath(target.url) : target.text,
        this.#registry.explain(target, error),
        error,
      );
    }
  }
}
