import { existsSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { isPathLike, namesIn, portablePath, relativeSpecifier, stemOf } from '../../data/file-paths.js';
import type { Advice } from '../../errors/advice.js';
import { displayPath } from '../../errors/diagnostic.js';
import type { Hint } from '../../errors/report.js';
import { nearest, respell, suggestSpelling } from '../../errors/suggest.js';
import type { Targets } from '../registered-targets.js';
import { packageNameOf } from '../../project/find-package.js';
import { EXTENSIONS, findModuleFile } from './module-file.js';
import { resolvePackage } from './resolve-package.js';
import type { Tsconfigs } from '../../project/tsconfigs.js';

/** Why a target cannot be used. */
export interface TargetProblem {
  kind: 'problem';
  code: 'unknown-target' | 'not-allowed';
  message: string;
  hint: Hint;
}

/** A specifier, the folder that it was written in, and the path that it led to. */
interface TargetSearch {
  specifier: string;
  dir: string;
  path: string;
  isRemapped: boolean;
}

const OUTPUT_FOLDERS = ['dist', 'build', 'out', 'lib'];

export function problem(
  message: string,
  hint: Hint,
  code: TargetProblem['code'] = 'unknown-target',
): TargetProblem {
  return { kind: 'problem', code, message, hint };
}

/** Why the resolver refused a specifier that is no path. */
export function explainPackage(
  specifier: string,
  dir: string,
  error: NodeJS.ErrnoException,
  { targets = {}, tsconfigs }: { targets?: Targets; tsconfigs: Tsconfigs },
): TargetProblem {
  if (specifier.startsWith('file:')) {
    return problem(`"${specifier}" is not a usable file URL`, 'Write it as file:///path/to/module.js.');
  }
  if (error.code === 'ERR_INVALID_PACKAGE_CONFIG' || error.code === 'ERR_INVALID_PACKAGE_TARGET') {
    const hint = 'Mend that package.json, or install the package again.';
    return problem(`"${specifier}" cannot be resolved: ${error.message}`, hint);
  }
  if (typeof resolvePackage(specifier, dir, 'require') === 'string') {
    const hint = `Set the option "resolveAs: 'require'", or load it from a .cjs file and make that the target.`;
    return problem(`"${specifier}" is exported only to "require", and not to "import"`, hint);
  }
  if (specifier.startsWith('#')) {
    return problem(`"${specifier}" is not a subpath import here`, 'Add it to "imports" in package.json.');
  }
  const name = packageNameOf(specifier);
  if (error.code === 'ERR_PACKAGE_PATH_NOT_EXPORTED') {
    const hint = 'Use a path that its "exports" lists.';
    return problem(`The package "${name}" does not export "${specifier}"`, hint);
  }
  const hint = (): Advice => {
    if (specifier !== specifier.trim()) return 'Remove the spaces around it.';
    if (findModuleFile(resolve(dir, specifier)))
      return respell(specifier, `./${specifier}`, { after: 'A path starts with "./".' });
    const tsconfig = tsconfigs.of(dir);
    const unread =
      tsconfig?.problem && `${displayPath(tsconfig.file)} could not be read: ${tsconfig.problem}`;
    if (/^[@~$]\//.test(specifier)) {
      return unread ?? 'Add it to "paths" in a tsconfig.json above this file, and ship that with the config.';
    }
    const install = `Install "${name}", pass it in the "targets" option, or start a path with "./".`;
    return suggestSpelling(specifier, Object.keys(targets), unread ? `${install} ${unread}` : install);
  };
  return problem(`"${specifier}" is neither an installed package nor a name in "targets"`, hint);
}

/** The fix for a path where there is no module. `base` is the folder that `remap` is relative to. */
export function explainMissing(search: TargetSearch, base: string, tsconfigs: Tsconfigs): Advice {
  const { specifier, dir, path, isRemapped } = search;
  if (/\.[cm]?[jt]sx?(\s*#|:|\.)/.test(basename(path)))
    return 'Write the export after "#", with no spaces: ./file.js#Name.';
  const remap = isRemapped ? undefined : offerRemap(path, base, tsconfigs.of(dir)?.pathOption('outDir'));
  if (remap !== undefined) return remap;
  const near = nearSpelling(specifier, path);
  if (near !== undefined) return respell(specifier, near);
  const folder = dirname(path);
  const fix = usualFix(search, tsconfigs);
  return existsSync(folder) ? fix : `The folder ${displayPath(folder)} does not exist. ${fix}`;
}

function usualFix({ specifier, dir, isRemapped }: TargetSearch, tsconfigs: Tsconfigs): string {
  if (isRemapped) return 'Build the project first.';
  if (isPathLike(specifier)) return 'Paths start at the file that declares the target.';
  const tsconfig = typeof resolvePackage(specifier, dir) === 'string' ? undefined : tsconfigs.of(dir);
  if (tsconfig) return `Check "paths" in ${displayPath(tsconfig.file)}.`;
  if (specifier.startsWith('#')) return 'Check "imports" in package.json.';
  return 'Check the path, or build or install the package again.';
}

/** The specifier with its file's name, or the first folder that is not there, spelt as on the disk. */
function nearSpelling(specifier: string, path: string): string | undefined {
  let wrong = path;
  while (!existsSync(dirname(wrong)) && dirname(wrong) !== wrong) wrong = dirname(wrong);
  const parent = dirname(wrong);
  const written = portablePath(parent, path);
  if (!specifier.endsWith(written)) return undefined;
  const start = specifier.slice(0, -written.length);
  const name = basename(wrong);
  if (wrong === path) {
    const modules = namesIn(parent).filter((file) => EXTENSIONS.includes(extname(file)));
    const near = nearest(stemOf(name), modules.map(stemOf));
    return near && start + near + extname(name);
  }
  const rest = written.slice(name.length);
  const holders = namesIn(parent).filter((folder) => findModuleFile(join(parent, folder + rest)));
  const near = nearest(name, holders);
  return near && start + near + rest;
}

/** Offers `remap` if a folder of sources is gone, and the module is in a folder of output beside it. */
export function offerRemap(
  path: string,
  base: string,
  outDir: string | undefined,
  isThere: (path: string) => unknown = findModuleFile,
): string | undefined {
  for (let from = dirname(path); from !== dirname(from); from = dirname(from)) {
    if (namesIn(from).some((name) => EXTENSIONS.includes(extname(name)))) return undefined;
    const outputs = [outDir ?? [], OUTPUT_FOLDERS.map((name) => join(dirname(from), name))].flat();
    const to = outputs
      .flatMap((output) => [output, join(output, basename(from))])
      .find((folder) => isThere(join(folder, relative(from, path))));
    if (to === undefined) continue;
    const [left, right] = [relativeSpecifier(base, from), relativeSpecifier(base, to)];
    return `It is in ${displayPath(to)}. Set the option "remap: { '${left}': '${right}' }", or pass --remap ${left}=${right}. You need neither if you ship the tsconfig and every file that it extends, or add "output: { ${left}: ${right} }" to the config.`;
  }
  return undefined;
}
