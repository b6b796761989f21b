import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const repository = resolve(import.meta.dirname, '../..');

/** Removes the indentation of a template literal's first line from all its lines. */
export function dedent(text) {
  const indent = /^\n( *)/.exec(text)?.[1];
  return indent === undefined
    ? text
    : text.slice(1).replaceAll(new RegExp(`^ {0,${indent.length}}`, 'gm'), '');
}

/**
 * Writes real files to a fresh ES module project, which is removed when the test ends.
 * `packages` are linked into its node_modules from this repository; 'wirefile' is the repository itself.
 */
export function project(files: Record<string, string | Uint8Array>, packages: string[] = []) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'wirefile-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const path = (...names) => join(dir, ...names);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), typeof content === 'string' ? dedent(content) : content);
  };
  for (const [name, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    write(name, content);
  for (const name of packages) {
    mkdirSync(dirname(path('node_modules', name)), { recursive: true });
    symlinkSync(
      name === 'wirefile' ? repository : join(repository, 'node_modules', name),
      path('node_modules', name),
    );
  }
  return { dir, path, write, config: path('services.yaml') };
}
