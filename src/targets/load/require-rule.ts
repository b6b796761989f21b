import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  hasLoaderFlag,
  hookedExtensions,
  isOtherRuntime,
  jestCanImport,
  jestMode,
  requireFrom,
} from '../host.js';
import { Packages } from '../../project/packages.js';

export const NEEDS_COMPILER = /\.([cm]?ts|[jt]sx)$/;

/** Says why `require` cannot stand in for `import` at a `file:` URL, or gives `undefined` where it can. */
export type RequireRule = (url: string) => string | undefined;

const NO_COMPILER =
  'Nothing here lets "require" load TypeScript: run the compiled app, or add a hook such as "node -r tsx/cjs".';
const ES_MODULE_APP =
  'This is an ES module app under a loader such as tsx, where "require" would give a second copy.';

/**
 * The rule for this process, as it is now. Under a hook, an ES module has one copy for `import` and another for
 * `require`. `prefersRequire` takes the second in a CommonJS app.
 */
export function findRequireRule(prefersRequire: boolean): RequireRule {
  const jest = jestMode();
  const packages = new Packages();
  if (jest) {
    if (!jestCanImport()) return () => undefined;
    return (url) =>
      jest === 'esm' || packages.isEsModule(fileURLToPath(url))
        ? 'Jest loads ES modules only with import().'
        : undefined;
  }
  if (isOtherRuntime()) return () => undefined;
  const hooked = hookedExtensions();
  return hooked.length > 0 || hasLoaderFlag() ? underHooks(hooked, prefersRequire, packages) : underNode;
}

/** Whether `import` would miss what compiles this CommonJS file: Jest's default mode, or a hook such as ts-node's. */
export function onlyRequireLoads(file: string): boolean {
  const isCommonJs = (): boolean => !new Packages().isEsModule(file);
  if (jestMode()) return !jestCanImport() || (jestMode() === 'commonjs' && isCommonJs());
  return (
    hookedExtensions().includes(extname(file)) &&
    NEEDS_COMPILER.test(file) &&
    !hasLoaderFlag() &&
    isCommonJs()
  );
}

function underNode(url: string): string | undefined {
  const { typescript, require_module: requiresEsModules } = process.features as {
    typescript?: unknown;
    require_module: boolean;
  };
  const isStripped = typescript && /\.[cm]?ts$/.test(url) && !url.includes('/node_modules/');
  if (NEEDS_COMPILER.test(url) && !isStripped) return NO_COMPILER;
  return requiresEsModules || /\.c[jt]s$/.test(url) ? undefined : 'This Node may not "require" an ES module.';
}

function underHooks(hooked: readonly string[], prefersRequire: boolean, packages: Packages): RequireRule {
  const hasFlag = hasLoaderFlag();
  // A launcher such as Mocha is CommonJS, whatever the app that it starts is.
  const isCommonJsApp =
    Boolean(requireFrom().main) && !(hasFlag && packages.typeOf(process.cwd()) === 'module');
  return (url) => {
    if (hasFlag && !isCommonJsApp) return ES_MODULE_APP;
    const needsCompiler = NEEDS_COMPILER.test(url);
    // A hook for .ts is reached for .cts too, since tsx and ts-node also wrap the handler of unknown extensions.
    if (needsCompiler && !hooked.includes(extname(url).replace('.cts', '.ts'))) return NO_COMPILER;
    if (!packages.isEsModule(fileURLToPath(url))) return undefined;
    return isCommonJsApp && (prefersRequire || (needsCompiler && !hasFlag)) ? undefined : ES_MODULE_APP;
  };
}
