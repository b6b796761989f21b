import { resolve } from 'node:path';
import { realPath } from '../data/file-paths.js';
import { addChildSize, emptySize, exceededLimit, LIMITS } from '../data/limits.js';
import { qualify } from '../data/namespaces.js';
import { displayPath, formatChain } from '../errors/diagnostic.js';
import { nearFileHint } from '../errors/near-file.js';
import type { Report } from '../errors/report.js';
import { type AllowList, allowsFile, NOT_ALLOWED_HINT } from '../targets/locate/allow.js';
import { checkSchema } from './schema/check-schema.js';
import { withoutEdit } from './edits.js';
import { type LayerRole, withEnvironmentFiles } from './imported-environments.js';
import { readObjectTree } from './parse/read-object.js';
import { type FileReader, readFileTree } from './parse/read-tree.js';
import { resolveImport } from './resolve-import.js';
import { child, itemsOf, placeOf, scalarOf, textOf, type Tree } from './tree.js';
import { walkTree } from './walk-tree.js';

export interface Layer extends LayerRole {
  tree: Tree;
  /** It came from the `overrides` option, or was imported by something that did. */
  isOverride: boolean;
  /** The services in it that failed the schema. */
  brokenServices: ReadonlySet<string>;
  hasBrokenParams?: boolean;
}

/** A file by its absolute path, or a config object. */
export interface LayerSource {
  config: string | object;
  isOverride: boolean;
  /** The environment in use. */
  environment?: string;
  /** For an environment file, the real path of the file that it belongs to. */
  baseFile?: string;
}

interface ImportContext {
  namespace: string;
  isOverride: boolean;
  /** The files whose imports led here. */
  importers: readonly string[];
  environment: string | undefined;
  role: LayerRole;
}

/** Reads and schema-checks configs and what they import, earliest layer first. */
export class LayerReader {
  readonly layers: Layer[] = [];
  /** False once a config could not be read. Checking references would then report what it declares as missing. */
  isComplete = true;
  readonly #loaded = new Set<string>();
  readonly #size = emptySize();

  constructor(
    private readonly objectDir: string,
    private readonly allow: AllowList | undefined,
    private readonly report: Report,
    private readonly readFile: FileReader = readFileTree,
  ) {}

  read({ config, isOverride, environment, baseFile }: LayerSource): void {
    const context = { namespace: '', isOverride, importers: [], environment, role: { baseFile } };
    if (typeof config === 'string') this.#readFile(config, context);
    else this.#add(readObjectTree(config, { dir: this.objectDir, namespace: '' }, this.report), context);
  }

  /** Adds the `params` option, whose text is data. */
  addParams(params: object): void {
    const tree = readObjectTree(
      { params },
      { dir: this.objectDir, namespace: '', isData: true },
      this.report,
    );
    if (tree) this.layers.push({ tree, isOverride: false, brokenServices: new Set() });
  }

  #readFile(path: string, context: ImportContext): void {
    const { importedAt } = context.role;
    const file = realPath(path);
    const importers = [...context.importers, file];
    if (context.importers.includes(file)) {
      const loop = formatChain(importers.slice(importers.indexOf(file)).map(displayPath));
      this.report.error(
        'cycle',
        importedAt,
        `The imports form a loop: ${loop}`,
        'Remove one of these imports.',
      );
      return;
    }
    const key = `${context.namespace}\0${file}`;
    if (importedAt && this.#loaded.has(key)) return;
    this.#loaded.add(key);
    if (context.importers.length > LIMITS.importDepth || this.#loaded.size > LIMITS.importedFiles) {
      const excess =
        this.#loaded.size > LIMITS.importedFiles ? 'load more than 5,000 files' : 'go more than 50 deep';
      this.report.error(
        'limit',
        importedAt,
        `The imports ${excess}`,
        'Import fewer files, from nearer the top.',
      );
      this.report.throwIfErrors();
    }
    this.#add(this.readFile(file, context.namespace, this.report, importedAt), {
      ...context,
      importers,
    });
  }

  #add(parsed: Tree | undefined, context: ImportContext): void {
    if (!parsed) this.isComplete = false;
    if (!parsed || scalarOf(parsed) === null) return;
    this.#count(parsed);
    const { isComplete, ...checked } = checkSchema(parsed, this.report);
    if (!isComplete) this.isComplete = false;
    const imports = child(checked.tree, 'imports');
    for (const [index, entry] of itemsOf(imports && withoutEdit(imports)).entries()) {
      this.#import(entry, `imports[${index}]`, context);
    }
    this.layers.push({ ...checked, ...context.role, isOverride: context.isOverride });
  }

  // Each layer is within the limits by itself. This holds them for all layers together, before any is expanded.
  #count(layer: Tree): void {
    walkTree(layer, (tree) => {
      addChildSize(this.#size, { values: 1, text: textOf(tree)?.length ?? 0, depth: 0 });
    });
    const exceeded = exceededLimit(this.#size);
    if (exceeded === undefined) return;
    const hint = 'Repeat less through aliases and imports.';
    this.report.error('limit', placeOf(layer.at), `With all its layers, the config ${exceeded}`, hint);
    this.report.throwIfErrors();
  }

  #import(entry: Tree, path: string, context: ImportContext): void {
    const pathTree = child(entry, 'path') ?? entry;
    const written = textOf(pathTree);
    if (written === undefined || written.trim() === '') {
      this.isComplete = false;
      return;
    }
    const { dir, file: importer } = entry.at.origin;
    const at = placeOf(pathTree.at, path);
    const files = resolveImport(written, dir, importer);
    if (files.length === 0 && scalarOf(child(entry, 'optional')) !== true) {
      const otherwise = written.includes('${')
        ? 'Write the path itself: ${…} does not work in "imports".'
        : 'Check the path, or write { path, optional: true }.';
      const hint = nearFileHint(resolve(dir, written), otherwise);
      this.report.error('file-not-found', at, `The import "${written}" matches no file`, hint);
      this.isComplete = false;
    }
    const as = textOf(child(entry, 'as'));
    const namespace = as === undefined ? context.namespace : qualify(context.namespace, as);
    for (const { file, role } of withEnvironmentFiles(files, entry, at, context.environment, this.report)) {
      if (allowsFile(this.allow, file, { specifier: written, dir })) {
        this.#readFile(file, { ...context, namespace, role });
      } else {
        this.report.error('not-allowed', at, `The import "${written}" is outside "allow"`, NOT_ALLOWED_HINT);
        this.isComplete = false;
      }
    }
  }
}
