import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { importName, importPath } from 'wirefile/modules';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const esm = (n) => `import { two } from './two.js'; export const n = await Promise.resolve(${n} * two);`;
const cjs = (n) => `for (const key of ['n']) exports[key] = ${n} * 2;`;

describe('importPath', () => {
  it.each([
    ['my plugin #1 (100%).js', esm],
    ['plugin.conf', esm],
    ['plugin', esm],
    ['plugin.cjs', cjs],
    ['plugin.txt', cjs],
  ])('imports %s once, and again when fresh', async (name, source) => {
    const { path, write } = project({ [name]: source(1), 'two.js': 'export const two = 2;' });
    const first = await importPath(path(name));
    write(name, source(2));
    expect(first.n).toBe(2);
    expect(await importPath(pathToFileURL(path(name)))).toBe(first);
    expect((await importPath(path(name), { fresh: true })).n).toBe(4);
  });

  it('gives JSON as the default export, and reads it again when fresh', async () => {
    const { path, write } = project({ 'a.json': '[1]' });
    expect((await importPath(path('a.json'))).default).toEqual([1]);
    write('a.json', '[2]');
    expect((await importPath(path('a.json'), { fresh: true })).default).toEqual([2]);
  });

  it('imports and reloads TypeScript under tsx, from the working directory', async () => {
    const { dir } = project(
      {
        'a.ts': 'export const n: number = 1;',
        'b.cts': 'export const n: number = 1;',
        'c.conf': 'export const n = 1;',
        'main.js': `
          import { writeFileSync } from 'node:fs';
          import { importPath } from 'wirefile/modules';
          for (const file of ['a.ts', 'b.cts', 'c.conf']) {
            const { n } = await importPath(file);
            writeFileSync(file, 'export const n = 2;');
            console.log(n, (await importPath(file, { fresh: true })).n);
          }`,
      },
      ['wirefile', 'tsx'],
    );
    expect(await runNode(['--import', 'tsx', 'main.js'], { cwd: dir })).toMatchObject({
      status: 0,
      stdout: '1 2\n'.repeat(3),
    });
  });

  it('names a file that is missing, throws or cannot be parsed', async () => {
    const { path } = project({ 'bad.js': 'throw new Error("broken");', 'notes.txt': 'not a module' });
    await expect(importPath(path('bda.js'))).rejects.toThrow(
      /no module at .*bda\.js[^]*Did you mean "bad\.js"/,
    );
    expect(await failureOf(importPath(path('bad.js')))).toMatchObject({
      code: 'import-failed',
      file: path('bad.js'),
      cause: { message: 'broken' },
    });
    await expect(importPath(path('notes.txt'))).rejects.toThrow(/notes\.txt:1:4 cannot be parsed/);
  });
});

describe('importName', () => {
  const FILES = {
    'node_modules/dual/package.json': '{ "exports": { "import": "./a.mjs", "require": "./a.cjs" } }',
    'node_modules/dual/a.mjs': 'export const build = "import";',
    'src/a.cjs': 'exports.n = 1;',
    'src/b.ts': 'export const n: number = 2;',
  };

  it('imports packages, built-ins and paths from a folder or a file', async () => {
    const { dir, path } = project(FILES);
    expect((await importName('dual', { from: dir })).build).toBe('import');
    expect((await importName('path')).sep).toBe((await import('node:path')).sep);
    expect((await importName('./a.cjs', { from: pathToFileURL(path('src/b.ts')) })).n).toBe(1);
    expect((await importName('./src/b.js', { from: dir, importer: (url) => import(url) })).n).toBe(2);
  });

  it('names a package that is not installed', async () => {
    await expect(importName('absent', { from: project({}).dir })).rejects.toThrow(
      '"absent" is neither an installed package',
    );
  });
});
