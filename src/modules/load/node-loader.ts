import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { describeThrown } from '../../errors/wirefile-error.js';
import { nodeFlagValues } from '../node-flags.js';
import type { Namespace } from './pick-export.js';
import type { Loader } from './registry.js';
import { requireNamespace } from './require-namespace.js';

/** Imports a URL through the caller's module system: `(url) => import(url)`. */
export type Importer = (url: string) => Promise<unknown>;

const require = createRequire(import.meta.url);
// eslint-disable-next-line @typescript-eslint/no-deprecated -- it is still where require hooks register
const requireHooks = require.extensions;

const TYPESCRIPT = /\.[cm]?ts$/;
export const NEEDS_COMPILER = /\.([cm]?ts|[jt]sx)$/;

function stripsTypes(): boolean {
  return Boolean((process.features as { typescript?: unknown }).typescript);
}

// Node's `import` cannot load these without attributes or flags, and no hook makes a second copy of them.
export const REQUIRE_ONLY = /\.(json|node)$/;

function hookedExtensions(): string[] {
  const builtIn = (extension: string): boolean =>
    ['.js', '.json', '.node'].includes(extension) || (stripsTypes() && TYPESCRIPT.test(extension));
  return Object.getOwnPropertyNames(requireHooks).filter((extension) => !builtIn(extension));
}

function hasLoaderFlag(): boolean {
  return nodeFlagValues('--import', '--loader', '--experimental-loader').length > 0;
}

/** True if a loader is installed. `require` would then bypass it, or get a second copy of a module from it. */
export function hasHooks(): boolean {
  return hookedExtensions().length > 0 || hasLoaderFlag();
}

/** True in a CommonJS app that compiles this file with a `require` hook, which `import` knows nothing of. */
function onlyRequireCompiles(url: string): boolean {
  const isHooked = NEEDS_COMPILER.test(url) && Object.hasOwn(requireHooks, extname(url));
  return isHooked && require.main !== undefined && !hasLoaderFlag();
}

/** What Node throws when `require` meets a module that an `import` has begun to load. */
function isRace(error: unknown): boolean {
  const codes = ['ERR_INTERNAL_ASSERTION', 'ERR_VM_MODULE_LINK_FAILURE', 'ERR_REQUIRE_ESM_RACE_CONDITION'];
  return (
    codes.includes(String(codeOf(error))) || (error instanceof TypeError && /'getStatus'/.test(error.message))
  );
}

function codeOf(error: unknown): unknown {
  return (Object(error) as { code?: unknown }).code;
}

/** Loads modules with `require` wherever that gives the very instance that `import` would. */
export class NodeLoader implements Loader {
  readonly #hasHooks = hasHooks();
  #importsUnderWay = 0;

  constructor(private readonly importer?: Importer) {}

  isSync(url: string): boolean {
    if (REQUIRE_ONLY.test(url)) return true;
    if (this.importer) return false;
    if (url.startsWith('node:')) return true;
    if (this.#hasHooks) return onlyRequireCompiles(url);
    if (!NEEDS_COMPILER.test(url)) return process.features.require_module;
    return stripsTypes() && TYPESCRIPT.test(url) && !url.includes('/node_modules/');
  }

  loadSync(url: string): Namespace | undefined {
    if (!this.isSync(url)) return undefined;
    try {
      return url.startsWith('file:') ? requireNamespace(url) : { default: require(url) };
    } catch (error) {
      if (codeOf(error) === 'ERR_REQUIRE_ASYNC_MODULE') return undefined;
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
      return (await (this.importer ? this.importer(url) : import(url))) as Namespace;
    } finally {
      this.#importsUnderWay--;
    }
  }

  explain(url: string, error: unknown): string {
    const code = codeOf(error);
    const [reason = ''] = describeThrown(error).split('\nRequire stack:');
    const needsLoader =
      code === 'ERR_UNKNOWN_FILE_EXTENSION' ||
      code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX' ||
      code === 'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING' ||
      (error instanceof SyntaxError && !this.#hasHooks && !this.importer);
    if (needsLoader && NEEDS_COMPILER.test(url)) {
      return (
        `${reason}\n  Node cannot load this TypeScript by itself. Start it with "node --import tsx", ` +
        'pass "importer: (url) => import(url)" under Vitest, or compile it and set "remap".'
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
