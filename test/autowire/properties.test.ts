// @slow: it runs the compiler.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { randomProject } from './random-project.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 24);

// Notes whether a project boots. It then boots it with a value for each written-out service that cannot be built.
const MAIN = `import { readFileSync } from 'node:fs';
  import { createContainer } from 'wirefile';
  const show = (got) => (typeof got === 'function' ? [got().file] : [got ?? []].flat().map((one) => one.file));
  const results = [];
  for (const { dir, values } of JSON.parse(readFileSync('runs.json', 'utf8'))) {
    const options = { remap: { './src': './dist' } };
    const refused = await createContainer(dir + '/services.yaml', options).then(() => false, (error) => error.diagnostics.length > 0);
    const container = await createContainer(dir + '/services.yaml', { ...options, values });
    const services = container.ids.map((id) => {
      try {
        const { file, got = [] } = container.get(id);
        return { file, got: got.map(show) };
      } catch (error) {
        const own = (error.diagnostics ?? error.cause?.diagnostics ?? []).filter(({ message }) => message.startsWith('"' + id + '" needs'));
        return { errors: own.map(({ code }) => code) };
      }
    });
    results.push({ refused, services });
  }
  console.log(JSON.stringify(results));`;

/** The services that cannot be built: those with an error or in a loop, and those that need one. */
function failingOf(services, given: Set<string>): Set<string> {
  const byFile = new Map(
    services.map((service) => [service.file, given.has(service.file) ? [] : service.parameters]),
  );
  const reach = (start, takesLazy) => {
    const next = (file) =>
      byFile.get(file).flatMap(({ form, files = [] }) => (form !== 'lazy' || takesLazy ? files : []));
    const found = new Set(next(start));
    for (const file of found) for (const other of next(file)) found.add(other);
    return found;
  };
  const isAtFault = (file) => byFile.get(file).some(({ error }) => error) || reach(file, false).has(file);
  return new Set([...byFile.keys()].filter((file) => [file, ...reach(file, true)].some(isAtFault)));
}

function expectationOf({ services, written }) {
  const failing = failingOf(services, new Set());
  const given = written.filter(({ file }) => failing.has(file));
  const givenFiles = new Set<string>(given.map(({ file }) => file));
  const stillFailing = failingOf(services, givenFiles);
  const expected = services.map(({ file, parameters }) => {
    if (stillFailing.has(file)) return { errors: parameters.flatMap(({ error }) => error ?? []) };
    return { file, got: givenFiles.has(file) ? [] : parameters.map(({ files }) => files) };
  });
  return {
    values: Object.fromEntries(given.map(({ id, file }) => [id, { file }])),
    result: { refused: given.length > 0, services: expected },
  };
}

it(
  'wires random projects as their models say, from source and from declarations alone',
  { timeout: 120_000 + RUNS * 1000 },
  async () => {
    const app = project({ 'main.js': MAIN }, ['wirefile']);
    const projects = Array.from({ length: RUNS }, (_, index) => randomProject(index + 1));
    const expectations = projects.map(expectationOf);
    const runs = [];
    for (const [index, { sources, written }] of projects.entries()) {
      const [source, dist] = [`${index}/source`, `${index}/declarations`];
      const declared = written.map(({ id, target }) => `${id}: { target: '${target}' }`).join(', ');
      app.write(`${source}/package.json`, '{ "type": "module", "imports": { "#app/*": "./src/*" } }');
      app.write(
        `${source}/services.yaml`,
        `defaults: { autowire: true }\nautoload: [{ from: ./src, recursive: true, scan: true }]\nservices: { ${declared} }`,
      );
      cpSync(app.path(source), app.path(dist), { recursive: true });
      for (const [name, text] of Object.entries(sources)) app.write(`${source}/src/${name}`, text);

      // The first has the sources, and JavaScript with no declarations. The second has no sources.
      const options = {
        declaration: true,
        noCheck: true,
        noLib: true,
        strict: true,
        types: [],
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.NodeNext,
      };
      const roots = Object.keys(sources).map((name) => app.path(source, 'src', name));
      ts.createProgram(roots, { ...options, rootDir: app.path(source, 'src'), outDir: '/dist' }).emit(
        undefined,
        (file, text) => {
          for (const dir of file.endsWith('.d.ts') ? [dist] : [source, dist])
            app.write(join(dir, file), text);
        },
      );
      runs.push(...[source, dist].map((dir) => ({ dir, values: expectations[index].values })));
    }
    app.write('runs.json', JSON.stringify(runs));

    const { status, stdout, stderr } = await runNode(['main.js'], { cwd: app.dir });
    expect(status, stderr).toBe(0);
    const results = JSON.parse(stdout);
    for (const [index, { dir }] of runs.entries())
      expect(results[index], dir).toEqual(expectations[index >> 1].result);

    // The projects must hold enough of each outcome to show anything.
    const services = expectations.flatMap(({ result }) => result.services);
    const count = (isOne) => services.filter(isOne).length;
    expect(count(({ got }) => got?.some((files) => files.length > 0))).toBeGreaterThan(RUNS);
    for (const code of ['ambiguous', 'unknown-service'])
      expect(count(({ errors }) => errors?.includes(code))).toBeGreaterThan(RUNS / 8);
  },
);
