// @slow: it asks the compiler.
import { relative } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { loadPlan } from 'wirefile';
import { project } from '../support/project.js';
import { IMPORTERS, markerOf, randomLayout, SPECIFIERS } from './random-layout.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 25);

/** Each import that TypeScript resolves to a file whose signatures wirefile reads, with that file. */
function askTypeScript(app) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: expect.unreachable };
  const { options } = ts.getParsedCommandLineOfConfigFile(app.path('tsconfig.json'), {}, host);
  const cache = ts.createModuleResolutionCache(app.dir, (name) => name, options);
  return IMPORTERS.flatMap((pattern) => {
    const importer = app.path(pattern.replace('#', 'importer'));
    const impliedNodeFormat = ts.getImpliedNodeFormatForFile(
      importer,
      cache.getPackageJsonInfoCache(),
      ts.sys,
      options,
    );
    const file = ts.createSourceFile(
      importer,
      "import 'x';",
      { languageVersion: ts.ScriptTarget.Latest, impliedNodeFormat },
      true,
    );
    const mode = ts.getModeForUsageLocation(file, file.statements[0].moduleSpecifier, options);
    return SPECIFIERS.flatMap((specifier) => {
      const { resolvedModule } = ts.resolveModuleName(
        specifier,
        importer,
        options,
        ts.sys,
        cache,
        undefined,
        mode,
      );
      return resolvedModule
        ? { pattern, specifier, file: relative(app.dir, resolvedModule.resolvedFileName) }
        : [];
    });
  });
}

it.each(Array.from({ length: RUNS }, (_, seed) => seed))(
  'resolves imports as TypeScript does, in project %i',
  async (seed) => {
    const files = randomLayout(seed);
    const app = project({ ...files, 'src/a/importer.ts': '', 'src/deep/importer.ts': '' });
    const imports = askTypeScript(app);
    expect(imports.length).toBeGreaterThan(5);

    // A class inherits the constructor of the `Base` that its import leads to, and so asks for that file's marker.
    const services = {};
    for (const pattern of IMPORTERS) {
      const importer = pattern.replace('#', 'importer');
      const lines = imports.flatMap((one, index) => {
        if (one.pattern !== pattern) return [];
        services[`s${index}`] = { target: `./${importer}#C${index}`, autowire: 'name' };
        return `import { Base as B${index} } from '${one.specifier}'; export class C${index} extends B${index} {}`;
      });
      app.write(importer, lines.join('\n'));
    }
    for (const file of Object.keys(files)) services[markerOf(file)] = { value: file };
    const plan = await loadPlan({ services }, { base: app.dir }).catch((error) =>
      expect.fail(error.diagnostics.map(({ message }) => message).join('\n')),
    );

    const describe = ({ pattern, specifier }, marker) => `${pattern} imports ${specifier}: ${marker}`;
    expect(imports.map((one, index) => describe(one, plan.services[index].args?.[0]?.id))).toEqual(
      imports.map((one) => describe(one, markerOf(one.file))),
    );
  },
);
