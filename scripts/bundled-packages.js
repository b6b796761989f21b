import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';

const readManifest = (dir) => JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'));
const { dependencies } = readManifest('.');

/** Installed packages of which one file or folder, with all that it imports, has a private copy. */
const PRIVATE_COPIES = { inversify: resolve('src/inversify/private-copy.ts'), yaml: resolve('src/config') };

/** What is under "dependencies" is installed beside the package. Whatever else the source imports is bundled. */
export function isInstalledWithUs(specifier, importer = '') {
  if (isBuiltin(specifier)) return true;
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  const isPrivate = Object.hasOwn(PRIVATE_COPIES, name) && importer.startsWith(PRIVATE_COPIES[name]);
  return Object.hasOwn(dependencies, name) && !isPrivate && packageOf(importer) === undefined;
}

/** The folder of the installed package that holds a file. */
function packageOf(file) {
  return /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0];
}

/** The graph page's script is bundled apart from the rest, and comes in as text. */
const IN_GRAPH_PAGE = ['@dagrejs/dagre', '@dagrejs/graphlib'].map((name) => resolve('node_modules', name));

export const bundledPackages = {
  name: 'bundled-packages',
  // The `yaml` package is 70 CommonJS files. Its ES module build is the same code, and can be tree-shaken.
  resolveId: (specifier) =>
    specifier === 'yaml'
      ? { id: resolve('node_modules/yaml/browser/index.js'), moduleSideEffects: false }
      : null,

  generateBundle(_options, chunks) {
    const files = Object.values(chunks).flatMap(({ moduleIds = [] }) => moduleIds);
    const roots = new Set([...files.flatMap((file) => packageOf(file) ?? []), ...IN_GRAPH_PAGE]);
    const notices = [...roots].sort().map((root) => {
      const { name, version } = readManifest(root);
      const licence = readdirSync(root).find((file) => /^licen[cs]e/i.test(file));
      if (!licence) this.error(`${name} is bundled, and has no licence file.`);
      return `## ${name} ${version}\n\n${readFileSync(join(root, licence), 'utf8').trim()}\n`;
    });
    const source = ['# Licences of bundled packages\n', ...notices].join('\n');
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.md', source });
  },
};
