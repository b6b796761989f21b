// Bundles the extension with its language client, and packs that as wirefile.vsix.
const { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { createVSIX } = require('@vscode/vsce');
const { buildSync } = require('esbuild');

process.chdir(__dirname);
rmSync('dist', { recursive: true, force: true });
const { metafile } = buildSync({
  entryPoints: ['extension.js'],
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  metafile: true,
});

const bundled = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = [...new Set(bundled)].sort().map((root) => {
  const { name, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const licence = readdirSync(root).find((file) => /^licen[cs]e/i.test(file));
  return `## ${name} ${version}\n\n${readFileSync(join(root, licence), 'utf8').trim()}\n`;
});
writeFileSync('dist/THIRD-PARTY-LICENSES.md', ['# Licences of bundled packages\n', ...notices].join('\n'));
copyFileSync('../../LICENSE', 'dist/LICENSE');

createVSIX({
  packagePath: 'wirefile.vsix',
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
}).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
