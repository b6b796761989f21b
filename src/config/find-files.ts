import { existsSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { namesIn, realPath, stemOf } from '../data/file-paths.js';
import { displayPath } from '../errors/diagnostic.js';
import { nearFileHint } from '../errors/near-file.js';
import type { Report } from '../errors/report.js';

const EXTENSIONS = ['.yaml', '.yml', '.json', '.jsonc'];

export function isConfigFile(file: string): boolean {
  return EXTENSIONS.includes(extname(file).toLowerCase());
}

export function isJsonc(file: string): boolean {
  return extname(file).toLowerCase() === '.jsonc';
}

/** Drops `.jsonc` files if there is any other config file, since they may then belong to an editor or another tool. */
function preferred(files: string[]): string[] {
  return files.every(isJsonc) ? files : files.filter((file) => !isJsonc(file));
}

/** The first of `files`. Several are an error, because edits to the ignored ones would seem to have no effect. */
export function theOnly(files: readonly string[], report: Report): string | undefined {
  const [first, second] = files;
  if (first !== undefined && second !== undefined) {
    const message = `${displayPath(first)} and ${displayPath(second)} both exist, and only one can be used`;
    report.error('bad-value', { file: second }, message, 'Remove or rename one of them.');
  }
  return first;
}

/** `services.{yaml,yml,json,jsonc}` in `dir`, or else in its `config` folder. */
export function findDefaultFile(dir: string, report: Report): string | undefined {
  const names = [dir, join(dir, 'config')].flatMap((folder) =>
    EXTENSIONS.map((extension) => join(folder, `services${extension}`)),
  );
  const [first, ...others] = preferred(names.filter((file) => existsSync(file)));
  if (first !== undefined)
    return theOnly([first, ...others.filter((file) => dirname(file) === dirname(first))], report);
  const file = resolve(dir, 'services.yaml');
  const message = `There is no services.yaml, .yml or .json in ${dir} or its config folder`;
  report.error(
    'file-not-found',
    { file },
    message,
    nearFileHint(file, 'Name the file, or run "npx wirefile init".'),
  );
  return undefined;
}

/** The environment files of `file`, by environment: those beside it, and beside what it links to. */
export function environmentFiles(file: string): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const path of new Set([existsSync(file) ? realPath(file) : file, file])) {
    const prefix = `${stemOf(path)}.`;
    const here = new Map<string, string[]>();
    for (const name of namesIn(dirname(path))) {
      const environment = stemOf(name).slice(prefix.length);
      if (!name.startsWith(prefix) || !isConfigFile(name) || environment === '') continue;
      here.set(environment, [...(here.get(environment) ?? []), join(dirname(path), name)]);
    }
    for (const [environment, files] of here) {
      const isBeaten = files.every(isJsonc) && found.get(environment)?.every(isJsonc) === false;
      if (!isBeaten) found.set(environment, preferred(files));
    }
  }
  return found;
}

/** True for `x.<env>.yaml` beside `x.yaml`. `x.jsonc` counts as the base file only if `withJsonc` is set. */
export function isEnvironmentFile(file: string, withJsonc: boolean): boolean {
  const parts = stemOf(file).split('.');
  return parts.some(
    (_, count) =>
      count > 0 &&
      EXTENSIONS.some(
        (extension) =>
          (withJsonc || extension !== '.jsonc') &&
          existsSync(join(dirname(file), parts.slice(0, count).join('.') + extension)),
      ),
  );
}
