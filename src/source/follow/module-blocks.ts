import { dirname, resolve } from 'node:path';
import type { SourceScope } from './scope.js';
import type { SourceFiles } from './source-files.js';

/**
 * Finds the `declare module 'its-name'` blocks in a package's own types. Some packages, such as mongoose, declare
 * everything that way, in files that their main declaration file lists with `/// <reference path="…" />`.
 */
export class ModuleBlocks {
  /** For each block that has been found, how to find all the blocks of its module. */
  readonly #modules = new Map<SourceScope, [entry: SourceScope, specifier: string]>();

  constructor(private readonly files: SourceFiles) {}

  /** The blocks for `specifier` in the file `entry` and those that it references. Each file is read when it is reached. */
  *of(entry: SourceScope, specifier: string): Generator<SourceScope> {
    const paths = new Set([entry.file]);
    for (const path of paths) {
      const scope = path === entry.file ? entry : this.files.resolve(path, dirname(path)).scope;
      for (const reference of scope?.body.references ?? []) paths.add(resolve(dirname(path), reference));
      const block = scope?.namespace(JSON.stringify(specifier));
      if (!block) continue;
      this.#modules.set(block, [entry, specifier]);
      yield block;
    }
  }

  /** If `scope` is a block, all the blocks of its module. They can use each other's names without an import. */
  beside(scope: SourceScope): Iterable<SourceScope> {
    const module = this.#modules.get(scope);
    return module ? this.of(...module) : [];
  }
}
