import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { createContainer } from 'wirefile';
import { runNode } from './process.js';
import { project } from './project.js';

/**
 * A project whose services.yaml declares `services`, each a target or a whole definition.
 * Its modules can push to `loaded` from './loaded.cjs', to show that they ran.
 */
export function targetProject(services, files = {}, packages: string[] = []) {
  const definitions = Object.entries(services).map(([id, target]) => [
    id,
    typeof target === 'string' ? { target } : target,
  ]);
  const app = project(
    {
      'services.yaml': JSON.stringify({ services: Object.fromEntries(definitions) }, null, 2),
      'loaded.cjs': 'module.exports = [];',
      'importer.cjs': 'module.exports = (url) => import(url);',
      ...files,
    },
    ['wirefile', ...packages],
  );
  const require = createRequire(app.config);
  const importer = require('./importer.cjs');
  return {
    ...app,
    loaded: require('./loaded.cjs'),
    /** Node's own `import`, which in a test file would be Vite's. */
    importer,
    importFile: (name) => importer(pathToFileURL(app.path(name)).href),
    open: (options = {}) => createContainer(app.config, { envVars: {}, ...options }),
    /** Runs an ES module that has `createContainer` in a process of its own. */
    run(code, flags = [], env = {}) {
      app.write('main.mjs', `import { createContainer } from 'wirefile';\n${code}`);
      return runNode([...flags, 'main.mjs'], { cwd: app.dir, env });
    },
  };
}

/** A module that notes `name` when it runs, and then has `code`. */
export function noting(name, code = 'export default class {}', up = '.') {
  return `import loaded from '${up}/loaded.cjs'; loaded.push('${name}');\n${code}`;
}

/** The files of an installed ES module package. */
export function packageFiles(folder, files, manifest = {}) {
  const all = {
    'package.json': JSON.stringify({ type: 'module', exports: './index.js', ...manifest }),
    ...files,
  };
  return Object.fromEntries(Object.entries(all).map(([name, text]) => [`${folder}/${name}`, text]));
}
