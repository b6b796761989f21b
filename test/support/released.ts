import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { project, repository } from './project.js';

/** A project with a copy of what a release made of a config. `packages` are linked into it, as for `project`. */
export function releasedProject(version, packages: string[] = []) {
  const app = project({}, ['wirefile', ...packages]);
  cpSync(join(repository, `test/emit/compile/fixtures/release-${version}`), app.dir, { recursive: true });
  return app;
}
