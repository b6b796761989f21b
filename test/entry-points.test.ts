import { expect, it } from 'vitest';
import { runAndListLoaded } from './support/loaded-code.js';
import { project } from './support/project.js';

const run = (main, files = {}) =>
  runAndListLoaded(project({ ...files, 'main.js': main }, ['wirefile']), ['main.js']);

it('loads no Inversify, YAML parser or source parser for the entry points without a container', async () => {
  const main = `
    import { instantiate } from 'wirefile/instantiate';
    import { ModuleLoader } from 'wirefile/autoload';
    import { importPath } from 'wirefile/modules';
    const mailer = await instantiate({ _target_: './plugins/mailer.js' });
    const [Found] = await new ModuleLoader().loadClasses('plugins');
    const { Mailer } = await importPath('plugins/mailer.js');
    console.log(mailer instanceof Found, Found === Mailer);`;
  expect(await run(main, { 'plugins/mailer.js': 'export class Mailer {}' })).toEqual({
    stdout: 'true true\n',
    loaded: [],
  });
});

it('loads only Inversify for a compiled container', async () => {
  expect((await run("import 'wirefile/runtime';")).loaded).toEqual(['inversify']);
});

// This also proves that the two tests above can see each of these.
it('loads the rest for a config that needs it', async () => {
  const { loaded } = await run("import { createContainer } from 'wirefile'; await createContainer();", {
    'src/mailer.js': 'export class Mailer {}',
    'services.yaml': `
      paramsSchema: { type: object }
      autoload: [{ from: './src/*.js', scan: true }]`,
  });
  expect(loaded).toEqual(['ajv', 'babel', 'inversify', 'picomatch', 'yaml', 'reader']);
});
