import { dirname, join } from 'node:path';
import { listSources } from '../../config/list-sources.js';
import type { Options } from '../../container/options.js';
import { realPath, stemOf } from '../../data/file-paths.js';
import { Report } from '../../errors/report.js';

/** Where the lock of a config is: `services.lock` beside `services.yaml`. There is none if there is no config. */
export function lockPathOf(file: string | undefined, { base }: Options): string | undefined {
  const [entry] = listSources(file, { base, env: false }, {}, new Report()).files.map(realPath);
  return entry === undefined ? undefined : join(dirname(entry), `${stemOf(entry)}.lock`);
}
