import { describe, expect, it } from 'vitest';
import { getObject, instantiate } from 'wirefile/instantiate';
import { importName, resolveModule } from 'wirefile/modules';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const FILES = {
  'dist/make.js': "export const make = () => 'built';",
  'node_modules/old/package.json': '{ "name": "old", "exports": { "require": "./index.cjs" } }',
  'node_modules/old/index.cjs': "exports.make = () => 'required';",
};

describe('the option that an error offers', () => {
  it.each([
    ['./src/make.js#make', "remap: { './src': './dist' }", { remap: { './src': './dist' } }, 'built'],
    ['old#make', "resolveAs: 'require'", { resolveAs: 'require' }, 'required'],
  ])('finds %s', async (target, hint, option, expected) => {
    const base = project(FILES).dir;
    expect((await failureOf(instantiate({ _target_: target }, { base }))).message).toContain(hint);
    expect(await instantiate({ _target_: target }, { base, ...option })).toBe(expected);
    expect((await getObject(target, { base, ...option }))()).toBe(expected);
  });

  it('finds a package for importName and resolveModule', async () => {
    const { dir: from, path } = project(FILES);
    expect((await failureOf(importName('old', { from }))).message).toContain("resolveAs: 'require'");
    expect((await importName('old', { from, resolveAs: 'require' })).make()).toBe('required');
    expect(resolveModule('old', { from, resolveAs: 'require' })).toBe(path('node_modules/old/index.cjs'));
  });
});
