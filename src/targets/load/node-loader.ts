import { describeThrown } from '../../errors/wirefile-error.js';
import { packageNameOf } from '../../project/find-package.js';
import { hasHooks, importUrl, jestMode } from '../host.js';
import type { Namespace } from './pick-export.js';
import type { Loader } from './registry.js';
import { requireNamespace } from './require-namespace.js';
import { findRequireRule, NEEDS_COMPILER, type RequireRule } from './require-rule.js';
import { warnOfSecondCopies } from './second-copies.js';

/** Imports a URL through the caller's module system: `(url) => import(url)`. */
export type ImportFunction = (url: string) => Promise<unknown>;

// Node's `import` cannot load these without attributes or flags, and no hook makes a second copy of them.
export const REQUIRE_ONLY = /\.(json|node)$/;

/** Whether `require` refused a module that `import` can load. tsx and Bun give that error no code. */
function needsImport(error: unknown): boolean {
  return (
    codeOf(error) === 'ERR_REQUIRE_ASYNC_MODULE' ||
    /Top-level await is currently not supported|require\(\) async module/.test(describeThrown(error))
  );
}

/** What Node throws when `require` meets a module that an `import` has begun to load. */
function isRace(error: unknown): boolean {
  const codes = ['ERR_INTERNAL_ASSERTION', 'ERR_VM_MODULE_LINK_FAILURE', 'ERR_REQUIRE_ESM_RACE_CONDITION'];
  return (
    codes.includes(String(codeOf(error))) || (error instanceof TypeError && /'getStatus'/.test(error.message))
  );
}

/** The package that a module could not import because it is not installed. Node names it only in its message. */
export function missingPackageIn(error: unknown): string | undefined {
  if (!/^(ERR_)?MODULE_NOT_FOUND$/.test(String(codeOf(error)))) return undefined;
  const [, specifier] =
    /^Cannot find (?:package|module) '((?:@[\w.-]+\/)?\w[\w.-]*(?:\/[^']*)?)'/.exec(describeThrown(error)) ??
    [];
  // `require` says the same of a file that an installed package lacks.
  return specifier !== undefined && specifier === packageNameOf(specifier) ? specifier : undefined;
}

function codeOf(error: unknown): unknown {
  return (Object(error) as { code?: unknown }).code;
}

/** Loads modules with `require` wherever that gives the very instance that `import` would. */
export class NodeLoader implements Loader {
  readonly #hasHooks = hasHooks();
  readonly #requireRule: RequireRule;
  #importsUnderWay = 0;
  #secondCopyWarning: string | undefined;

  /** With `prefersRequire`, a CommonJS app under a hook gets an ES module as its own `require` does. */
  constructor(
    private readonly importer?: ImportFunction,
    prefersRequire = false,
  ) {
    this.#requireRule = findRequireRule(prefersRequire);
  }

  whyAsync(url: string): string | undefined {
    if (REQUIRE_ONLY.test(url)) return undefined;
    if (this.importer) return 'It goes through the "importer" option.';
    const reason = url.startsWith('file:') ? this.#requireRule(url) : undefined;
    // The warning about second copies has the better fix, and an uncaught error would end the process before it prints.
    return reason && (this.#secondCopyWarning ?? reason);
  }

  isSync(url: string): boolean {
    return this.whyAsync(url) === undefined;
  }

  review(urls: readonly string[]): void {
    if (!this.importer) this.#secondCopyWarning = warnOfSecondCopies(urls);
  }

  loadSync(url: string): Namespace | undefined {
    if (!this.isSync(url)) return undefined;
    try {
      return requireNamespace(url);
    } catch (error) {
      if (needsImport(error)) return undefined;
      throw error;
    }
  }

  async load(url: string): Promise<Namespace> {
    // On Node 20, a `require` that overlaps an `import` of a shared module can throw an internal error.
    // So `require` comes first, and is left alone while an import of ours is under way.
    const loaded = this.#importsUnderWay === 0 || REQUIRE_ONLY.test(url) ? this.loadSync(url) : undefined;
    if (loaded) return loaded;
    this.#importsUnderWay++;
    try {
      return (await (this.importer ?? importUrl)(url)) as Namespace;
    } finally {
      this.#importsUnderWay--;
    }
  }

  explain(url: string, error: unknown): string {
    const code = codeOf(error);
    const [reason = ''] = describeThrown(error).split('\nRequire stack:');
    if (jestMode()) return reason;
    const missing = missingPackageIn(error);
    if (missing !== undefined)
      return `${reason}\n  The package "${missing}" is not installed. Run "npm install ${missing}".`;
    const needsLoader =
      code === 'ERR_UNKNOWN_FILE_EXTENSION' ||
      code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX' ||
      code === 'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING' ||
      (error instanceof SyntaxError && !this.#hasHooks && !this.importer);
    if (needsLoader && NEEDS_COMPILER.test(url)) {
      return (
        `${reason}\n  Node cannot load this TypeScript by itself. Start it with "node --import tsx", ` +
        'pass "importer: (url) => import(url)" under Vitest, or run its compiled output, with "remap" if no tsconfig says where that is.'
      );
    }
    if (isRace(error)) {
      return (
        'Node was importing one of its modules at the same time. Ask again once that import is done. ' +
        'Node 20 may stay unable to load it: set "preload: true" to rule that out.'
      );
    }
    return reason;
  }
}
