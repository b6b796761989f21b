import { basename } from 'node:path';
import type { Files } from './files.js';
import { projectSources } from './project-sources.js';

/** The options of `createContainer` that give a config names which it does not declare. */
export interface CodeOptions {
  /** `modules` or `parent`. */
  bindsIds: boolean;
  hasTargets: boolean;
}

const OPTION = /[{,]\s*(?:\/\/[^\n]*\n\s*)*['"]?(modules|parent|targets)['"]?\s*(?=[:,}])/g;

/** Reads the source of the entry file's package for signs of those options. What they hold, only running it tells. */
export function findCodeOptions(entry: string, files: Files): CodeOptions {
  const keys = new Set<string | undefined>();
  for (const path of projectSources(entry)) {
    const { text } = files.peek(path);
    if (/\bnew ContainerModule\b/.test(text)) keys.add('modules');
    if (!/wirefile|createContainer/.test(text) && !/wirefile|options/i.test(basename(path))) continue;
    for (const [, key] of text.matchAll(OPTION)) keys.add(key);
  }
  return { bindsIds: keys.has('modules') || keys.has('parent'), hasTargets: keys.has('targets') };
}
