import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { searchProject } from './apps.js';
import { foldersAbove, SOURCE_FILES } from './recognize.js';

const TEST_FILE = /\.(test|spec)\.\w+$/;

/** The source files of the package that holds a config, less its tests. */
export function projectSources(config: string): string[] {
  const root = [...foldersAbove(config)].find((folder) => existsSync(join(folder, 'package.json')));
  return searchProject(root ?? dirname(config), SOURCE_FILES)
    .filter((path) => !TEST_FILE.test(path))
    .sort();
}
