import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isPathLike, portablePath, relativeSpecifier } from '../../data/file-paths.js';
import { displayPath, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { ResolveAs } from '../../targets/locate/resolve-package.js';
import { parseTarget } from '../../targets/parse-target.js';
import type { ModuleTarget } from '../../targets/target.js';
import type { OtherPackages } from '../other-packages.js';
import { leadsTo } from '../types/find-modules.js';
import { ImportList } from '../types/import-list.js';
import { type Dialect, TYPESCRIPT } from './dialect.js';

const IMPORTABLE = /\.([cm]?[jt]s|[jt]sx|json)$/;

/** One module that the compiled file imports. */
export interface CompiledImport {
  specifier: string;
  /** The variable that holds its namespace. */
  name: string;
  isJson: boolean;
  /** TypeScript is sure to find its types. */
  isTyped: boolean;
}

export interface ImportContext {
  /** The real folder of the compiled file. */
  dir: string;
  /** The folder that it will be in when it runs, which is another one if `tsc` compiles it first. */
  runDir: string;
  others: OtherPackages;
  dialect: Dialect;
  report: Report;
}

/** How the compiled file imports the module of each target, by the module's URL, in order of first use. */
export function listImports(
  targets: Iterable<{ target: ModuleTarget; at: Place | undefined }>,
  context: ImportContext,
): Map<string, CompiledImport> {
  const imports = new Map<string, CompiledImport>();
  const names = new ImportList();
  for (const { target, at } of targets) {
    const elsewhere = redirectToPackage(target, context);
    if (imports.has(target.url)) continue;
    const found =
      elsewhere === undefined ? findSpecifier(target, at, context) : { specifier: elsewhere, isTyped: false };
    const name = names.nameOf({ specifier: found.specifier, typing: 'none' });
    imports.set(target.url, { ...found, name, isJson: target.url.endsWith('.json') });
  }
  return imports;
}

/**
 * Points a target in another package at what the app's own imports load. If that package exports it, this gives the
 * specifier. A path into the package's source would load a second copy, and would fail after `tsc`.
 */
function redirectToPackage(target: ModuleTarget, context: ImportContext): string | undefined {
  if (!target.url.startsWith('file:') || isFoundAsWritten(target, context)) return undefined;
  const file = fileURLToPath(target.url);
  const named = context.others.byName(file, target.member);
  target.url = pathToFileURL(named?.file ?? context.others.builtFileOf(file)).href;
  target.member = named?.member ?? target.member;
  return named?.specifier;
}

function isFoundAsWritten({ url, text }: ModuleTarget, { dir, dialect }: ImportContext): boolean {
  const written = parseTarget(text).specifier;
  const finds = (resolveAs: ResolveAs): boolean => leadsTo(written, dir, fileURLToPath(url), resolveAs);
  return !isPathLike(written) && (finds('import') || (dialect.isCommonJs && finds('require')));
}

function findSpecifier(
  target: ModuleTarget,
  at: Place | undefined,
  context: ImportContext,
): Pick<CompiledImport, 'specifier' | 'isTyped'> {
  const { url, text } = target;
  const { dialect, others, report } = context;
  if (!url.startsWith('file:')) return { specifier: url, isTyped: true };
  const file = fileURLToPath(url);
  const refuse = (why: string, hint: string): void =>
    report.error('bad-value', at, `${displayPath(file)} cannot be compiled in: ${why}`, hint);
  if (!IMPORTABLE.test(file)) {
    refuse('"import" does not load such a file', 'Load it from a .js file, and make that the target.');
  }
  if (isFoundAsWritten(target, context)) return { specifier: parseTarget(text).specifier, isTyped: false };

  // `tsc` moves the compiled file and the package's own sources together, and leaves other packages where they are.
  const dir = others.isInOtherPackage(file) && !TYPESCRIPT.test(file) ? context.runDir : context.dir;
  const path = portablePath(dir, file);
  if (isAbsolute(path)) refuse('no relative path leads to it', 'Write the output to the same drive.');
  // Node reads a specifier as a URL and bundlers read it as a path, so no spelling of these suits both.
  if (/[%#?\\\t\n\r]/.test(path)) {
    refuse('its path has "%", "#", "?", a backslash or a line break', 'Rename the file or folder.');
  }
  return { specifier: nameOf(file, dir, dialect), isTyped: TYPESCRIPT.test(file) };
}

function nameOf(file: string, dir: string, { tsExtension }: Dialect): string {
  const specifier = relativeSpecifier(dir, file);
  if (tsExtension === 'source') return specifier;
  // No bundler adds .mts or .cts, and each would take a JavaScript file of the same name for it.
  const isFound =
    tsExtension === 'none' && /\.tsx?$/.test(file) && !existsSync(file.replace(TYPESCRIPT, '.js'));
  return specifier.replace(TYPESCRIPT, isFound ? '' : '.$1js');
}
