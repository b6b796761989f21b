import { textsIn } from '../../project/path-patterns.js';
import type { Packages } from '../../project/packages.js';
import type { Tsconfig } from '../../project/tsconfig.js';
import { nodeConditions } from '../../targets/node-flags.js';

/** How the imports of one file are resolved. */
export interface ImportRules {
  /** The tsconfig whose `paths` and `baseUrl` apply. */
  aliases: Tsconfig | undefined;
  rootDirs: readonly string[];
  /** The conditions of "exports" and "imports". Under `node10` there are none, and neither field is read. */
  conditions: readonly string[] | undefined;
  /** As for an ES module in Node, a path must have its extension, and cannot name a folder. */
  needsExtension: boolean;
  /** A path with no extension may also mean an .mts or .cts file. TypeScript never takes it so, but loaders do. */
  triesEveryExtension: boolean;
  /** The tsconfig's `moduleSuffixes`. */
  suffixes: readonly string[];
}

/** TypeScript's rules for the imports of `file`. With no tsconfig, they are those of `nodenext`. */
export function rulesFor(file: string, tsconfig: Tsconfig | undefined, packages: Packages): ImportRules {
  const rules = {
    aliases: tsconfig,
    triesEveryExtension: false,
    suffixes: textsIn(tsconfig?.options.moduleSuffixes),
    rootDirs: textsIn(tsconfig?.options.rootDirs),
  };
  const custom = tsconfig ? textsIn(tsconfig.options.customConditions) : nodeConditions();
  switch (tsconfig?.moduleResolution) {
    case 'node10':
      return { ...rules, conditions: undefined, needsExtension: false };
    case 'bundler': {
      const [, mark] = /\.([cm])[jt]s$/.exec(file) ?? [];
      const isCommonJs = mark === undefined ? tsconfig.module === 'commonjs' : mark === 'c';
      const conditions = [isCommonJs ? 'require' : 'import', 'types', ...custom];
      return { ...rules, conditions, needsExtension: false };
    }
    default: {
      const isEsModule = packages.isEsModule(file);
      const conditions = [isEsModule ? 'import' : 'require', 'types', 'node', ...custom];
      return { ...rules, conditions, needsExtension: isEsModule && tsconfig !== undefined };
    }
  }
}

/**
 * What to try when TypeScript's own rules find nothing. Much code runs under a loader that is less strict than its
 * tsconfig, and production may not have the tsconfig at all.
 */
export function looserRules(rules: ImportRules): ImportRules[] {
  const loose = { ...rules, needsExtension: false, triesEveryExtension: true };
  const shared = [...(rules.conditions ?? []).slice(1), 'types', 'node', ...nodeConditions()];
  return [
    { ...loose, conditions: ['import', ...shared] },
    { ...loose, conditions: ['require', ...shared] },
    { ...loose, conditions: undefined },
  ];
}
