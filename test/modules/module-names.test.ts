import { describe, expect, it } from 'vitest';
import { moduleName, resolveModule, splitModulePath } from 'wirefile/modules';
import { project } from '../support/project.js';

const TRAP = 'throw new Error("imported");';
const KIT = 'node_modules/@acme/kit';
const exports = {
  '.': { require: './dist/main.cjs', import: './dist/esm/main.js' },
  './main-too': './dist/esm/main.js',
  './tools/*': { default: './dist/tools/*.js' },
  './tools/private': null,
};
const traps = (...names) => Object.fromEntries(names.map((name) => [name, TRAP]));
const FILES = {
  'package.json': '{ "name": "app", "type": "module", "imports": { "#lib/*": "./lib/*" } }',
  [`${KIT}/package.json`]: JSON.stringify({ name: '@acme/kit', exports }),
  [`${KIT}/dist/esm/package.json`]: '{ "type": "module" }',
  'node_modules/old/package.json': '{ "name": "published-as", "main": "lib/entry.js" }',
  ...traps(
    `${KIT}/dist/main.cjs`,
    `${KIT}/dist/esm/main.js`,
    `${KIT}/dist/tools/a/saw.js`,
    `${KIT}/dist/tools/private.js`,
  ),
  ...traps('node_modules/old/lib/entry.js', 'node_modules/old/lib/other.cjs', 'lib/typed.ts'),
};

describe('resolveModule and moduleName', () => {
  it.each([
    ['@acme/kit', `${KIT}/dist/esm/main.js`],
    ['@acme/kit/tools/a/saw', `${KIT}/dist/tools/a/saw.js`],
    ['old', 'node_modules/old/lib/entry.js'],
    ['old/lib/other.cjs', 'node_modules/old/lib/other.cjs'],
  ])('turn %s into its file and back, importing nothing', (name, file) => {
    const { dir, path } = project(FILES);
    expect(resolveModule(name, { from: dir })).toBe(path(file));
    expect(moduleName(path(file))).toBe(name);
  });

  it.each(['./lib/typed.js', './lib/typed', '#lib/typed.js'])('find TypeScript for %s', (name) => {
    const { dir, path } = project(FILES);
    expect(resolveModule(name, { from: dir })).toBe(path('lib/typed.ts'));
  });

  it.each(['absent', './absent.js', '@acme/kit/tools/private', 'node:fs', 'fs'])(
    'give no file for %s',
    (name) => {
      expect(resolveModule(name, { from: project(FILES).dir })).toBeUndefined();
    },
  );

  it.each([`${KIT}/dist/tools/private.js`, `${KIT}/dist/main.cjs`])('give no name for %s', (file) => {
    expect(moduleName(project(FILES).path(file))).toBeUndefined();
  });
});

describe('splitModulePath', () => {
  it('splits at the package, past a package.json with no name', () => {
    const { dir, path } = project(FILES);
    expect(splitModulePath(path(KIT, 'dist/esm/main.js'))).toEqual([path(KIT), 'dist/esm/main.js']);
    expect(splitModulePath(path('lib/typed.ts'))).toEqual([dir, 'lib/typed.ts']);
  });

  it('splits a file with no package at its folder', () => {
    const { path } = project(traps('node_modules/loose/a.js'));
    expect(splitModulePath(path('node_modules/loose/a.js'))).toEqual([path('node_modules/loose'), 'a.js']);
  });

  it('names a missing file and a broken package.json', () => {
    const { path } = project({ 'package.json': '{', 'a.js': '' });
    expect(() => splitModulePath(path('b.js'))).toThrow(/no module at .*b\.js/);
    expect(() => splitModulePath(path('a.js'))).toThrow(/package\.json cannot be read/);
  });
});
