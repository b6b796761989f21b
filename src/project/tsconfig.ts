import { dirname, resolve, sep } from 'node:path';
import { isPlainObject, type PlainObject } from '../data/plain-data.js';
import { type PathPatterns, substitute, textsIn } from './path-patterns.js';

/** What a tsconfig and its bases set. Every path is absolute, except those in `paths`. */
export interface TsconfigSettings {
  options: PlainObject;
  /** The folder of the file that sets `paths`. */
  pathsDir?: string;
  files?: readonly string[];
  include?: readonly string[];
  exclude?: readonly string[];
  references: readonly string[];
}

/** A tsconfig, with all that it extends. */
export class Tsconfig {
  readonly options: Readonly<PlainObject>;

  /** `problem` says why a part of it could not be read. The rest still counts: reporting this is the job of `tsc`. */
  constructor(
    readonly file: string,
    readonly settings: TsconfigSettings,
    readonly problem?: string,
  ) {
    this.options = settings.options;
  }

  /** The absolute path that an option such as `outDir` holds. */
  pathOption(key: 'baseUrl' | 'rootDir' | 'outDir' | 'outFile' | 'declarationDir'): string | undefined {
    return textsIn(this.options[key])[0];
  }

  /** The `module` option in lower case. Where it is not set, `target` implies it. */
  get module(): string {
    const [target = 'es5'] = textsIn(this.options.target);
    return (textsIn(this.options.module)[0] ?? (/^es[35]$/i.test(target) ? 'commonjs' : 'es6')).toLowerCase();
  }

  /** The family of `moduleResolution`. Where it is not set, `module` implies it, as in TypeScript 6. */
  get moduleResolution(): 'node10' | 'node16' | 'bundler' {
    const name = textsIn(this.options.moduleResolution)[0]?.toLowerCase() ?? this.module;
    if (['node', 'node10', 'classic'].includes(name)) return 'node10';
    return name.startsWith('node') ? 'node16' : 'bundler';
  }

  get paths(): PathPatterns {
    return isPlainObject(this.options.paths) ? this.options.paths : {};
  }

  /** The absolute paths that `paths`, or else `baseUrl`, offers for a specifier. They need not exist. */
  pathsOf(specifier: string): string[] {
    if (/^\.\.?(\/|$)/.test(specifier)) return [];
    const baseUrl = this.pathOption('baseUrl');
    const paths = substitute(this.paths, specifier) ?? (baseUrl === undefined ? [] : [specifier]);
    return paths.map((path) => resolve(baseUrl ?? this.settings.pathsDir ?? '', path));
  }

  /** Whether it only lists other tsconfigs, as Vite's does and as the root of a workspace may. */
  get isSolution(): boolean {
    const { files, include = [] } = this.settings;
    return files?.length === 0 && include.length === 0;
  }

  /** Its `include`, or the default for that. */
  get includePatterns(): readonly string[] {
    const { files, include } = this.settings;
    return include ?? (files ? [] : [dirname(this.file)]);
  }

  /** Whether `files` and `include`, less `exclude`, take the TypeScript file at an absolute path. */
  includes(file: string): boolean {
    const { files = [], exclude = [] } = this.settings;
    const matches = (pattern: string): boolean => globToRegExp(pattern).test(file.replaceAll(sep, '/'));
    return files.includes(file) || (this.includePatterns.some(matches) && !exclude.some(matches));
  }
}

const WILDCARDS: Readonly<Record<string, string>> = {
  '/**': '(/[^/]+)*',
  '*': '[^/]*',
  '?': '[^/]',
};

/** A tsconfig's patterns have three wildcards and no other syntax. One that names a folder covers all below it. */
function globToRegExp(pattern: string): RegExp {
  const source = pattern
    .replaceAll(sep, '/')
    .replace(/\/\*\*(?=\/|$)|[*?]|[^\w/]/g, (token) => WILDCARDS[token] ?? `\\${token}`);
  return new RegExp(`^${source}(/|$)`);
}
