import { resolve } from 'node:path';
import type { Layer } from '../config/read-layers.js';
import { child, entriesOf, placeOf, textOf } from '../config/tree.js';
import { pathWithin } from '../data/file-paths.js';
import { childPath } from '../errors/diagnostic.js';
import type { Report } from '../errors/report.js';
import type { Outputs } from '../project/outputs.js';

/** Tells the project where the config's files are, and which pairs of folders their `output` keys name. */
export function declareOutputFolders(layers: readonly Layer[], outputs: Outputs, report: Report): void {
  for (const { tree } of layers) {
    const { dir } = tree.at.origin;
    outputs.addConfigFolder(dir);
    for (const [from, to] of entriesOf(child(tree, 'output'))) {
      const written = textOf(to);
      if (written === undefined) continue;
      const [source, output] = [resolve(dir, from), resolve(dir, written)];
      if (pathWithin(output, source) === undefined) outputs.declare(source, output);
      else {
        const message = `The sources in "${from}" cannot lie inside their own output, "${written}"`;
        const hint = 'Write the source folder first, as in output: { ./src: ./dist }.';
        report.error('bad-value', placeOf(to.at, childPath('output', from)), message, hint);
      }
    }
  }
}
