import { transformSync } from 'esbuild';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { listClasses, listFunctions, scanExports } from 'wirefile/modules';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const BASE =
  'exports.Base = class Base {}; exports.helper = function helper() { return 1; }; exports.Star = class Star {};';
const ESM = `
  import { Base } from './base.cjs';
  export { helper } from './base.cjs';
  export * from './base.cjs';
  export class Zebra extends Base {}
  export class Apple {}
  export function second() { return 2; }
  export const first = () => 1;
  export const most = 3;
  export { Base, Apple as Fruit };`;
const SOURCES = {
  'esm.js': ESM,
  'typed.ts': `${ESM} export interface Shape {}`,
  'tsc.cjs': ts.transpile(ESM, { module: 'commonjs', target: 'es2022' }),
  'esbuild.cjs': transformSync(ESM, { format: 'cjs', platform: 'node' }).code,
  'written.cjs': `
    const { Base } = require('./base.cjs');
    class Zebra extends Base {}
    function second() { return 2; }
    module.exports = { ...require('./base.cjs'), Base, Zebra, second, first: () => 1 };
    for (const found of [class Apple {}]) module.exports[found.name] = found;`,
};
const names = async (pending) => (await pending).map(({ name }) => name);
const scan = (name, source) =>
  scanExports(project({ [name]: source }).path(name)).map(({ name, kind, methods }) =>
    [kind, name, ...methods].join(' '),
  );

describe.each(Object.keys(SOURCES))('what %s defines', (name) => {
  it('is listed once, without what it passes on', async () => {
    const { path } = project({ ...SOURCES, 'base.cjs': BASE });
    const options = { importer: name.endsWith('.ts') ? (url) => import(url) : undefined };
    const [subclassOf] = await listClasses(path('base.cjs'), options);
    expect((await names(listClasses(path(name), options))).sort()).toEqual(['Apple', 'Zebra']);
    expect((await names(listFunctions(path(name), options))).sort()).toEqual(['first', 'second']);
    expect(await names(listClasses(path(name), { ...options, subclassOf }))).toEqual(['Zebra']);
    expect(await names(listClasses(path(name), { ...options, where: (found) => found.name < 'B' }))).toEqual([
      'Apple',
    ]);
  });
});

it('lists in source order', async () => {
  const { path } = project({ 'a.js': 'export class Z {}; export default class M {}; export class A {}' });
  expect(await names(listClasses(path('a.js')))).toEqual(['Z', 'M', 'A']);
});

describe('scanExports', () => {
  it('reads an ES module without running it', () => {
    const source = `
      import thing, * as all from 'absent';
      throw new Error('run');
      // export class InComment {}
      const text = 'export class InText {}';
      export class A { constructor() {} run() {} static make() {} get size() {} #hidden() {} async *'odd name'() {} [text]() {} }
      const B = class { go() {} }, loop = loop;
      export const f = () => <p />, { x, y: [z] } = all, routes = { list() {} }, Marked = loadConfig()(B);
      export { B as C, thing, loop };
      export * from 'absent';
      export * as ns from 'absent';
      export default async function () {}`;
    expect(scan('a.js', source)).toEqual([
      'class A run make odd name',
      'function f',
      'reexport x',
      'reexport z',
      'value routes list',
      'class Marked go',
      'class C go',
      'reexport thing',
      'value loop',
      'reexport *',
      'reexport ns',
      'function default',
    ]);
  });

  it('reads CommonJS', () => {
    const source = `
      const other = require('absent');
      exports.a = exports.B = void 0;
      exports.a = function () {};
      class B { go() {} }
      module.exports['B'] = B;
      exports.c = other.c;
      Object.assign(module.exports, { d() {}, e: 1 });`;
    expect(scan('a.cjs', source)).toEqual([
      'function a',
      'class B go',
      'reexport c',
      'function d',
      'value e',
    ]);
    expect(scan('b.txt', '#!/usr/bin/env node\nmodule.exports = class { go() {} };')).toEqual([
      'class default go',
    ]);
  });

  it('reads TypeScript with either kind of decorator, and leaves types out', () => {
    const source = `
      import type { T } from 'absent';
      export interface Shape {}
      export type Size = number;
      type Local = 1;
      export { Local, T };
      export enum Color { Red }
      export function f(a: string): void;
      export function f(a: unknown) { return <T>a; }
      export const g = (() => 1) satisfies T;
      @mark() export abstract class A { constructor(@inject('x') x: T) {} run(): void; run(a?: 1) {} private no() {} }`;
    expect(scan('a.ts', source)).toEqual(['value Color', 'function f', 'function g', 'class A run']);
    expect(scan('b.ts', 'export @mark class B { @mark accessor n = 1; }')).toEqual(['class B']);
    expect(scan('c.cts', 'class C {}; export = C;')).toEqual(['class default']);
  });

  it('gives the place of a syntax error', async () => {
    const { path } = project({ 'a.js': 'export const a = 1;\nexport class {' });
    expect(await failureOf(() => scanExports(path('a.js')))).toMatchObject({
      code: 'syntax',
      file: path('a.js'),
      line: 2,
      column: 14,
    });
  });
});
