import { dirname } from 'node:path';
import { Packages } from '../../project/packages.js';
import { searchProject } from './apps.js';
import { SOURCE_FILES } from './recognize.js';

const TEST_FILE = /\.(test|spec)\.\w+$/;

/** The source files of the package that holds a config, less its tests. */
export function projectSources(config: string): string[] {
  const root = new Packages().around(dirname(config))?.root;
  return searchProject(root ?? dirname(config), SOURCE_FILES)
    .filter((path) => !TEST_FILE.test(path))
    .sort();
}
