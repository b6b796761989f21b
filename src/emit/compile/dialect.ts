import { dirname } from 'node:path';
import { Project } from '../../project/project.js';
import type { Tsconfig } from '../../project/tsconfig.js';

export const TYPESCRIPT = /\.([cm]?)tsx?$/;

/** What a compiled module may say, given the tools that will read it. */
export interface Dialect {
  isTypeScript: boolean;
  /** It runs as CommonJS, so it has no `import.meta` and no import attributes. */
  isCommonJs: boolean;
  /** `import * as` gives a CommonJS module's exports under `default`, as Node does. */
  hasInterop: boolean;
  /** How it imports `x.ts`: as `./x.ts`, as `./x.js`, or as `./x`. */
  tsExtension: 'source' | 'output' | 'none';
}

/** The dialect of the module at a real path, from its extension, package.json and tsconfig. */
export function dialectOf(file: string): Dialect {
  const dir = dirname(file);
  const { packages, tsconfigs } = new Project();
  if (!TYPESCRIPT.test(file)) {
    // Where the package states no type, Node and bundlers take a file for what its syntax says.
    const isCommonJs = file.endsWith('.js') && packages.typeOf(dir) === 'commonjs';
    return { isTypeScript: false, isCommonJs, hasInterop: !isCommonJs, tsExtension: 'source' };
  }
  const tsconfig = tsconfigs.of(dir);
  const module = tsconfig?.module ?? '';
  const isCommonJs =
    file.endsWith('.ts') &&
    packages.typeOf(dir) !== 'module' &&
    (module === 'commonjs' || module.startsWith('node'));
  const hasInterop = !isCommonJs || Boolean(tsconfig?.options.esModuleInterop ?? module.startsWith('node'));
  return { isTypeScript: true, isCommonJs, hasInterop, tsExtension: tsExtensionFor(tsconfig, isCommonJs) };
}

/**
 * Node's type stripping knows only the source's name, and `tsc` wants the output's unless the tsconfig says otherwise.
 * A bundler that alone reads the sources may find neither, and nor does `require` under ts-node or Jest.
 */
function tsExtensionFor(tsconfig: Tsconfig | undefined, isCommonJs: boolean): Dialect['tsExtension'] {
  const options = tsconfig?.options;
  if (!options || options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions)
    return 'source';
  const isForBundler = /^(bundler|preserve)$/i.test(String(options.moduleResolution ?? options.module));
  return isCommonJs || (isForBundler && options.noEmit === true) ? 'none' : 'output';
}
