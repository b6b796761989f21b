import { basename, extname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { displayPath, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { isPathLike, realPath } from '../../modules/allow.js';
import { parseTarget } from '../../modules/parse-target.js';
import { resolvePackage } from '../../modules/resolve-package.js';
import type { ModuleTarget } from '../../modules/target.js';

const IMPORTABLE = /\.([cm]?[jt]s|[jt]sx|json)$/;
export const TYPESCRIPT = /\.([cm]?)tsx?$/;

/** One module that the compiled file imports. */
export interface Import {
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
  /** Import `x.ts` as `x.js`. */
  namesCompiledFiles: boolean;
  report: Report;
}

/** A path from `dir`, spelt the same on every system. */
export function portablePath(dir: string, path: string): string {
  return relative(dir, path).split(sep).join('/') || '.';
}

/** How the compiled file imports the module of each target, by the module's URL, in order of first use. */
export async function listImports(
  targets: Iterable<{ target: ModuleTarget; at: Place | undefined }>,
  context: ImportContext,
): Promise<Map<string, Import>> {
  const imports = new Map<string, Import>();
  const counts = new Map<string, number>();
  for (const { target, at } of targets) {
    if (imports.has(target.url)) continue;
    const found = await findSpecifier(target, at, context);
    const stem = variableStem(found.specifier);
    const count = (counts.get(stem) ?? 0) + 1;
    counts.set(stem, count);
    const name = `${stem}Module${count === 1 ? '' : count}`;
    imports.set(target.url, { ...found, name, isJson: target.url.endsWith('.json') });
  }
  return imports;
}

async function findSpecifier(
  { url, text }: ModuleTarget,
  at: Place | undefined,
  { dir, namesCompiledFiles, report }: ImportContext,
): Promise<Pick<Import, 'specifier' | 'isTyped'>> {
  if (!url.startsWith('file:')) return { specifier: url, isTyped: true };
  const file = fileURLToPath(url);
  const refuse = (why: string, hint: string): void =>
    report.error('bad-value', at, `${displayPath(file)} cannot be compiled in: ${why}`, hint);
  if (!IMPORTABLE.test(file)) {
    refuse('"import" does not load such a file', 'Load it from a .js file, and make that the target.');
  }
  const written = parseTarget(text).specifier;
  if (!isPathLike(written) && (await leadsTo(written, dir, url)))
    return { specifier: written, isTyped: false };

  const path = portablePath(dir, file);
  if (isAbsolute(path)) refuse('no relative path leads to it', 'Write the output to the same drive.');
  // Node reads a specifier as a URL and bundlers read it as a path, so no spelling of these suits both.
  if (/[%#?\\\t\n\r]/.test(path)) {
    refuse('its path has "%", "#", "?", a backslash or a line break', 'Rename the file or folder.');
  }
  const specifier = path.startsWith('../') ? path : `./${path}`;
  return {
    specifier: namesCompiledFiles ? specifier.replace(TYPESCRIPT, '.$1js') : specifier,
    isTyped: TYPESCRIPT.test(file),
  };
}

/** A package keeps its name only if that finds the same file from the output's folder. */
async function leadsTo(specifier: string, dir: string, url: string): Promise<boolean> {
  const found = await resolvePackage(specifier, dir);
  if (typeof found !== 'string' || !found.startsWith('file:')) return false;
  return pathToFileURL(realPath(fileURLToPath(found))).href === url;
}

function variableStem(specifier: string): string {
  const words = basename(specifier, extname(specifier))
    .replace(/^node:/, '')
    .match(/[A-Za-z][A-Za-z\d]*/g);
  const [first = 'target', ...rest] = words ?? [];
  return first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}
