import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { searchProject } from './apps.js';
import type { Files } from './files.js';
import { foldersAbove, SOURCE_FILES } from './recognize.js';

/** The options of `createContainer` that give a config names which it does not declare. */
export interface CodeOptions {
  /** `modules` or `parent`. */
  bindsIds: boolean;
  hasTargets: boolean;
}

const TEST_FILE = /\.(test|spec)\.\w+$/;
const OPTION = /[{,]\s*(?:\/\/.*\s*)*['"]?(modules|parent|targets)['"]?\s*(?=[:,}])/g;

/** Reads the source of the entry file's package for signs of those options. What they hold, only running it tells. */
export function findCodeOptions(entry: string, files: Files): CodeOptions {
  const root = [...foldersAbove(entry)].find((folder) => existsSync(join(folder, 'package.json')));
  const keys = new Set<string | undefined>();
  for (const path of searchProject(root ?? dirname(entry), SOURCE_FILES)) {
    const text = TEST_FILE.test(path) ? '' : files.peek(path).text;
    if (/\bnew ContainerModule\b/.test(text)) keys.add('modules');
    if (!/wirefile|createContainer/.test(text) && !/wirefile|options/i.test(basename(path))) continue;
    for (const [, key] of text.matchAll(OPTION)) keys.add(key);
  }
  return { bindsIds: keys.has('modules') || keys.has('parent'), hasTargets: keys.has('targets') };
}
