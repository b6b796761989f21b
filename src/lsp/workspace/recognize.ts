import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { TextFile } from './text-file.js';

// These look at text and not at a tree, so that a file does not change hands while it is half typed.

export const CONFIG_FILES = '**/*.{yaml,yml,json,jsonc}';
export const SOURCE_FILES = '**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}';
const CONFIG_FILE = /\.(ya?ml|jsonc?)$/i;
const SCHEMA =
  /(?:^[ \t]*# *yaml-language-server: *\$schema=|(?:^|[{,])[ \t]*["']?\$schema["']? *: *["']?)(\S+)/m;
const SYMFONY =
  /^[ \t]*(_defaults|_instanceof|when@\w+|\w+\\[\w\\]*) *:|\bclass: *['"]?\w+\\|!(tagged_|php\/)/m;
const COMPOSE = /^ +(image|build) *:/m;
const TARGET = /\btarget["']? *: *["']?(\.\.?\/|[^\s#]+#)/;

function hasKey(text: string, keys: string): boolean {
  return new RegExp(`(^|[{,])[ \\t]*["']?(${keys})["']? *:`, 'm').test(text);
}

export function mayBeConfig(path: string): boolean {
  return CONFIG_FILE.test(path);
}

export function hasConfigName(path: string): boolean {
  return basename(path).startsWith('services') && mayBeConfig(path);
}

export function namesOurSchema({ text }: TextFile): boolean {
  return SCHEMA.exec(text)?.[1]?.includes('wirefile.schema.json') === true;
}

/** Symfony, Docker Compose, Home Assistant and others have a `services.yaml` too. */
export function isOurs(file: TextFile): boolean {
  const { path, text } = file;
  if (typeof file.read !== 'string' && file.read.code === 'file-not-found') return false;
  if (namesOurSchema(file)) return true;
  if (!hasConfigName(path) || SCHEMA.test(text) || SYMFONY.test(text)) return false;
  const hasSection = hasKey(text, 'services|imports|params|autoload');
  if (hasSection && (TARGET.test(text) || hasKey(text, 'provided|params|autoload'))) return true;
  if (COMPOSE.test(text)) return false;
  for (const folder of foldersAbove(path)) {
    if (existsSync(join(folder, 'composer.json'))) return false;
    if (existsSync(join(folder, 'node_modules', 'wirefile'))) return true;
  }
  return hasSection && !hasKey(text, 'class|arguments|resource|parameters');
}

/** The folder of a file, and then each one that holds it. */
export function* foldersAbove(path: string): Generator<string> {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    yield folder;
    if (folder === dirname(folder)) return;
  }
}
