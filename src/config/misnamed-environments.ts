import { dirname, extname, join } from 'node:path';
import { namesIn, realPath, stemOf } from '../data/file-paths.js';
import type { Report } from '../errors/report.js';
import { isConfigFile } from './find-files.js';
import type { Layer } from './read-layers.js';

/** Warns of `services_test.yaml` or `services-test.yaml` beside `services.yaml`, as other tools name an environment's file. */
export function warnOfMisnamedFiles(
  files: readonly string[],
  layers: readonly Layer[],
  environment: string,
  report: Report,
): void {
  const isLoaded = (file: string): boolean =>
    layers.some(({ tree }) => tree.at.origin.file === realPath(file));
  for (const base of files) {
    const stem = stemOf(base);
    const misnamed = [`${stem}_${environment}`, `${stem}-${environment}`];
    for (const name of namesIn(dirname(base))) {
      const file = join(dirname(base), name);
      if (!misnamed.includes(stemOf(name)) || !isConfigFile(name) || isLoaded(file)) continue;
      const hint = `Rename it to ${stem}.${environment}${extname(name)}. If it is not meant to load, give it another name.`;
      report.warn(
        'file-not-found',
        { file },
        `The environment is "${environment}", but ${name} is not loaded`,
        hint,
      );
    }
  }
}
