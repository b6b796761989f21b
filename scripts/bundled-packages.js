import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';

const readManifest = (dir) => JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'));
const { dependencies } = readManifest('.');
const KERNEL = resolve('src/runtime/kernel');

/** What is under "dependencies" is installed beside the package. Whatever else the source imports is bundled. */
export function isInstalledWithUs(specifier, importer = '') {
  if (importer.startsWith(KERNEL) || (importer.includes('inversify') && importer.includes('node_modules')))
    return isBuiltin(specifier);
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  return (
    isBuiltin(specifier) ||
    (Object.hasOwn(dependencies, name) && !(name === 'yaml' && importer.includes(join('src', 'config'))))
  );
}

export const bundledPackages = {
  name: 'bundled-packages',
  // The `yaml` package is 70 CommonJS files. Its ES module build is the same code, and can be tree-shaken.
  resolveId: (specifier) =>
    specifier === 'yaml'
      ? { id: resolve('node_modules/yaml/browser/index.js'), moduleSideEffects: false }
      : null,

  generateBundle(_options, chunks) {
    const files = Object.values(chunks).flatMap(({ moduleIds = [] }) => moduleIds);
    const roots = new Set(
      files.flatMap((file) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0] ?? []),
    );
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
