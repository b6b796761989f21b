import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from '../../support/cli.js';
import { project } from '../../support/project.js';

export const fixtures = join(import.meta.dirname, 'fixtures');

/** A copy of a fixture folder as a project of its own, with the fixtures' tsconfig. */
export function fixtureProject(name) {
  const copy = project({}, ['wirefile', 'typescript', 'tsx', 'inversify', '@types/node']);
  cpSync(join(fixtures, name), copy.dir, { recursive: true });
  cpSync(join(fixtures, 'tsconfig.json'), copy.path('tsconfig.json'));
  return copy;
}

export async function checkTypes(dir, ...flags) {
  const result = await runCli(dir, ['check', '--types', '--format', 'json', ...flags]);
  return { ...result, diagnostics: result.stdout && JSON.parse(result.stdout).diagnostics };
}

/** Every file and folder of a project, but not its packages. */
export function filesOf(dir) {
  return readdirSync(dir, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) => [entry.name, ...(entry.isDirectory() ? filesOf(join(dir, entry.name)) : [])]);
}
