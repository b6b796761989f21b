import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runNode } from './support/process.js';
import { project, repository } from './support/project.js';

const read = (file) => readFileSync(join(repository, file), 'utf8');
const { dependencies, devDependencies } = JSON.parse(read('package.json'));

it.each(['inversify', 'yaml', 'ajv', 'ajv-formats', 'import-meta-resolve'])(
  'pins %s, whose internals we use',
  (name) => {
    const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
    expect({ ...dependencies, ...devDependencies }[name]).toBe(version);
  },
);

it('names the pinned version of Inversify in the manual', () => {
  expect(read('docs/reference/inversify.md')).toContain(`inversify@${dependencies.inversify}`);
});

it('checks formats in a project that has two copies of ajv, compiled or not', async () => {
  const main = `
    import { createContainer } from 'wirefile';
    import * as compiled from './container.js';
    for (const create of [(options) => createContainer(undefined, options), compiled.createContainer]) {
      console.log((await create({ envVars: { URL: 'db://a', DAY: '2024-01-01' } })).get('both').join());
      const error = await create({ envVars: { URL: 'a b', DAY: '1999-01-01' } }).catch((error) => error);
      console.log(error.diagnostics.map(({ message }) => message).join());
    }`;
  const config = `
    params: { url: '\${env:URL}', day: '\${env:DAY}' }
    paramsSchema:
      properties:
        url: { type: string, format: uri }
        day: { type: string, format: date, formatMinimum: '2020-01-01' }
    services: { both: { value: ['\${url}', '\${day}'] } }`;
  const packages = [...Object.keys(dependencies), 'fast-deep-equal', 'fast-uri', 'json-schema-traverse'];
  const { dir, path } = project({ 'main.js': main, 'services.yaml': config }, packages);
  // As npm lays them out where ESLint's older ajv has taken the top place.
  for (const name of ['dist', 'package.json'])
    cpSync(join(repository, name), path('node_modules/wirefile', name), { recursive: true });
  for (const [name, to] of [
    ['ajv-formats', 'ajv-formats'],
    ['ajv', 'ajv-formats/node_modules/ajv'],
    ['ajv', 'wirefile/node_modules/ajv'],
  ])
    cpSync(join(repository, 'node_modules', name), path('node_modules', to), { recursive: true });

  const compile = ['node_modules/wirefile/dist/cli.js', 'compile', '-o', 'container.js'];
  expect(await runNode(compile, { cwd: dir })).toMatchObject({ status: 0 });
  const lines = 'db://a,2024-01-01\nparams.url must match format "uri",params.day should be >= 2020-01-01\n';
  expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({ stdout: lines + lines, stderr: '' });
});
