import { expect, it } from 'vitest';
import { runNode } from './support/process.js';
import { project } from './support/project.js';

it('loads no Inversify, YAML parser or source parser for the entry points without a container', async () => {
  const { dir } = project(
    {
      'refuse.js': `
        export function resolve(specifier, context, next) {
          if (/^(@?inversify|yaml|ajv|picomatch)/.test(specifier)) throw new Error('loaded ' + specifier);
          return next(specifier, context);
        }`,
      'plugins/mailer.js': 'export class Mailer {}',
      'main.js': `
        import { createRequire, register } from 'node:module';
        register('./refuse.js', import.meta.url);
        const { instantiate } = await import('wirefile/instantiate');
        const { ModuleLoader } = await import('wirefile/autoload');
        const { importPath } = await import('wirefile/modules');
        const mailer = await instantiate({ _target_: './plugins/mailer.js' });
        const [Found] = await new ModuleLoader().loadClasses('plugins');
        const { Mailer } = await importPath('plugins/mailer.js');
        const required = Object.keys(createRequire(import.meta.url).cache);
        console.log(mailer instanceof Found, Found === Mailer, required.filter((file) => /inversify|@babel/.test(file)));
        await import('inversify').catch(({ message }) => console.log(message));`,
    },
    ['wirefile'],
  );
  expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({
    status: 0,
    stdout: 'true true []\nloaded inversify\n',
  });
});
