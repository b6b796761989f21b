import { createRequire } from 'node:module';
import { parse } from 'jsonc-parser';
import { readText } from '../../data/read-text.js';
import { nearestTsconfig } from '../types/project-settings.js';

interface TsConfig {
  extends?: unknown;
  compilerOptions?: Record<string, unknown>;
}

/**
 * Whether a module in `dir` should import `./x.ts` by that name. Node's type stripping knows no other,
 * but `tsc` wants `./x.js` unless the nearest tsconfig.json says otherwise.
 */
export function importsTsExtensions(dir: string): boolean {
  const file = nearestTsconfig(dir);
  if (file === undefined) return true;
  const options = readCompilerOptions(file, []);
  return options.allowImportingTsExtensions === true || options.rewriteRelativeImportExtensions === true;
}

// A tsconfig that is broken counts as empty. Reporting it is tsc's job.
function readCompilerOptions(file: string, extending: readonly string[]): Record<string, unknown> {
  const text = readText(file);
  if (typeof text !== 'string' || extending.includes(file)) return {};
  const config = Object(parse(text)) as TsConfig;
  const bases = [config.extends]
    .flat()
    .flatMap((name) => (typeof name === 'string' ? findBase(name, file) : []));
  const layers = [
    ...bases.map((base) => readCompilerOptions(base, [...extending, file])),
    config.compilerOptions,
  ];
  return Object.assign({}, ...layers) as Record<string, unknown>;
}

function findBase(name: string, from: string): string[] {
  for (const specifier of [`${name}/tsconfig.json`, name]) {
    try {
      return [createRequire(from).resolve(specifier)];
    } catch {
      // It is not spelt this way.
    }
  }
  return [];
}
