import { dirname, join, parse, resolve } from 'node:path';
import { findPackage } from '../../project/find-package.js';
import { nearestTsconfig } from '../../project/tsconfigs.js';
import { type Compiler, runCompiler } from './compiler.js';

/** A tsconfig and the files that it includes, which may declare globals or add to modules. */
export interface CompilerProject {
  tsconfig: string | undefined;
  files: readonly string[];
  options?: object;
}

/** For a project with no tsconfig. */
const DEFAULT_OPTIONS = { strict: true, module: 'nodenext', target: 'esnext', allowJs: true };

/** These write nothing, and lift the rules that are about output or style and not about types. */
const CHECK_OPTIONS = {
  noEmit: true,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  declarationDir: null,
  composite: false,
  incremental: false,
  tsBuildInfoFile: null,
  traceResolution: false,
  explainFiles: false,
  importHelpers: false,
  skipLibCheck: true,
  noErrorTruncation: true,
  noUnusedLocals: false,
  noPropertyAccessFromIndexSignature: false,
};

/** The same, for those that an older compiler refuses. They are set only in a project that has them. */
const NEWER_OPTIONS = { noCheck: false, isolatedDeclarations: false, generateTrace: null };

/** The nearest tsconfig from `dir` up. Of one that only lists references, the reference that has a target. */
export async function findProject(
  compiler: Compiler,
  dir: string,
  targets: ReadonlySet<string>,
): Promise<CompilerProject> {
  const tsconfig = nearestTsconfig(dir);
  if (tsconfig === undefined) return { tsconfig, files: [] };
  const project = await readProject(compiler, tsconfig);
  for (const reference of project.files.length === 0 ? project.references : []) {
    const referenced = await readProject(compiler, reference);
    if (referenced.files.some((file) => targets.has(file))) return referenced;
  }
  return project;
}

/** The text of a tsconfig that checks `source` with the project's settings. It belongs beside the project's own. */
export function settingsFor({ tsconfig, files, options = {} }: CompilerProject, source: string): string {
  const types = findPackage('@types/node', dirname(source)) === undefined ? [] : ['node'];
  const defaults = tsconfig === undefined ? { ...DEFAULT_OPTIONS, types } : {};
  const newer = Object.fromEntries(Object.entries(NEWER_OPTIONS).filter(([name]) => name in options));
  const compilerOptions = { ...defaults, ...CHECK_OPTIONS, ...newer, rootDir: parse(source).root };
  return JSON.stringify({ extends: tsconfig, compilerOptions, files: [...files, source], include: [] });
}

async function readProject(
  compiler: Compiler,
  tsconfig: string,
): Promise<CompilerProject & { references: string[] }> {
  const { output } = await runCompiler(compiler, tsconfig, ['--showConfig']);
  let shown: { compilerOptions?: object; files?: string[]; references?: { path: string }[] } = {};
  try {
    shown = JSON.parse(output) as typeof shown;
  } catch {
    // It includes no file, or it is broken, and then the check itself says how.
  }
  const absolute = (path: string): string => resolve(dirname(tsconfig), path);
  const references = (shown.references ?? []).map(({ path }) =>
    absolute(path.endsWith('.json') ? path : join(path, 'tsconfig.json')),
  );
  return { tsconfig, files: (shown.files ?? []).map(absolute), options: shown.compilerOptions, references };
}
