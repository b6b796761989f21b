import { dirname } from 'node:path';
import { listEnvironments, listSources } from '../../config/list-sources.js';
import type { FileReader } from '../../config/parse/read-tree.js';
import { type Layer, LayerReader } from '../../config/read-layers.js';
import type { Tree } from '../../config/tree.js';
import { Report } from '../../errors/report.js';
import { ConfigError } from '../../errors/wirefile-error.js';
import type { Files } from './files.js';

/** The files of one environment of an app, less their half-typed lines, as far as they can be read. */
export interface EnvironmentTrees {
  entry: string;
  /** `false` is the base. */
  env: string | false;
  paths: string[];
  trees: Tree[];
  layers: readonly Layer[];
  /** Every line of every file could be read. */
  isComplete: boolean;
}

export function readTrees(entry: string, env: string | false, files: Files): EnvironmentTrees {
  const read = { entry, env, paths: [] as string[], trees: [] as Tree[], isComplete: true };
  const readMended = files.reader((file) => {
    read.paths.push(file.path);
    read.isComplete &&= file.mended === file;
    return file.mended;
  });
  const record: FileReader = (...given) => {
    const tree = readMended(...given);
    if (tree) read.trees.push(tree);
    return tree;
  };
  const report = new Report();
  const reader = new LayerReader(dirname(entry), undefined, report, record);
  try {
    for (const layer of listSources(entry, { env }, {}, report).layers) reader.read(layer);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    read.isComplete = false;
  }
  return { ...read, layers: reader.layers, isComplete: read.isComplete && reader.isComplete };
}

/** The base, and then each environment that the entry file or one of its imports has. */
export function readEnvironments(entry: string, files: Files): EnvironmentTrees[] {
  const base = readTrees(entry, false, files);
  return [base, ...listEnvironments([entry], base.layers).map((env) => readTrees(entry, env, files))];
}
