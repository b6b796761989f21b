// @slow: it runs the compiler.
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { builtInParents, builtInResult } from '../../src/source/follow/built-ins.js';
import { repository } from '../support/project.js';

const program = ts.createProgram([join(repository, 'node_modules/@types/node/index.d.ts')], {
  types: [],
  lib: ['lib.es2022.d.ts'],
});
const checker = program.getTypeChecker();

/** Every export of every built-in module, by its id, as in `node:fs#WriteStream`. */
const symbols = new Map(
  checker.getAmbientModules().flatMap((module) => {
    const name = JSON.parse(module.name);
    return (builtinModules.includes(name) ? checker.getExportsOfModule(module) : []).map((symbol) => [
      `node:${name}#${symbol.name}`,
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ]);
  }),
);
const typeOf = (id) => checker.getDeclaredTypeOfSymbol(symbols.get(id));
const idOf = ({ from, path }) => `${from}#${path.join('.')}`;
const ancestorsOf = (id) =>
  builtInParents(id).flatMap((parent) => [idOf(parent), ...ancestorsOf(idOf(parent))]);
const declaredAncestorsOf = (type) =>
  (checker.getBaseTypes(type.target ?? type) ?? []).flatMap((base) => [
    base.symbol,
    ...declaredAncestorsOf(base),
  ]);

it('knows which of its classes are streams, servers and emitters, as @types/node declares them', () => {
  const classes = [...symbols].filter(([, { flags }]) => flags & ts.SymbolFlags.Class);
  const roots = [
    'stream#Readable',
    'stream#Writable',
    'stream#Transform',
    'net#Server',
    'net#Socket',
    'events#EventEmitter',
  ];
  for (const root of roots.map((name) => `node:${name}`)) {
    const declared = classes.filter(([id]) => declaredAncestorsOf(typeOf(id)).includes(symbols.get(root)));
    expect(declared.length).toBeGreaterThan(0);
    expect(
      classes.filter(([id]) => ancestorsOf(id).includes(root)).map(([id]) => id),
      root,
    ).toEqual(declared.map(([id]) => id));
  }
});

it('claims no parent and no result that @types/node does not declare', () => {
  let results = 0;
  for (const [id, symbol] of symbols) {
    for (const parent of ancestorsOf(id))
      expect(declaredAncestorsOf(typeOf(id)), `${id} ${parent}`).toContain(symbols.get(parent));
    const [from, name] = id.split('#');
    const result = builtInResult({ kind: 'outside', from, path: [name] });
    for (const signature of result ? checker.getTypeOfSymbol(symbol).getCallSignatures() : []) {
      const returned = signature.getReturnType();
      expect([returned.symbol, ...declaredAncestorsOf(returned)], id).toContain(symbols.get(idOf(result)));
      results++;
    }
  }
  expect(results).toBeGreaterThan(30);
});
