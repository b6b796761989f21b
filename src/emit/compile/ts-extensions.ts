import { Tsconfigs } from '../../modules/locate/tsconfig.js';

/** How a module imports `x.ts`: as `./x.ts`, as `./x.js`, or as `./x`. */
export type TsExtension = 'source' | 'output' | 'none';

/**
 * What a TypeScript module in `dir` should write. Node's type stripping knows only the source's name, and `tsc` wants
 * the output's unless the tsconfig says otherwise. Where only a bundler reads the sources, it may find neither.
 */
export function tsExtensionFor(dir: string): TsExtension {
  const options = new Tsconfigs().of(dir)?.options;
  if (!options || options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions)
    return 'source';
  return options.moduleResolution === 'bundler' && options.noEmit === true ? 'none' : 'output';
}
