const { existsSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

/** The command line of the wirefile that a module in `folder` would import, if one is installed. */
function findServer(folder) {
  const root = join(folder, 'node_modules', 'wirefile');
  const manifest = join(root, 'package.json');
  if (existsSync(manifest)) return join(root, JSON.parse(readFileSync(manifest, 'utf8')).bin.wirefile);
  return dirname(folder) === folder ? undefined : findServer(dirname(folder));
}

module.exports = { findServer };
