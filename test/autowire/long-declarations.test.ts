import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { appOf, fieldsOf, SCAN } from './app.js';

const METHODS = Array.from(
  { length: 600 },
  (_, index) =>
    `  /** A brace in a comment: } */\n  command${index}?(key: '}' | "{" | \`}\${string}\`): { ok: 1 };`,
).join('\n');

/** An app whose package `kit` has these declarations. */
const appWith = (declarations, sources, yaml = '') =>
  appOf(`${SCAN}services:\n  client: { target: kit#Client }\n${yaml}`, sources, {
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js" }',
    'node_modules/kit/index.js': 'export class Client { fork() { return new Fork(); } }\nclass Fork {}',
    'node_modules/kit/index.d.ts': declarations,
  });

const KIT = `export interface Base {}
export interface Fork {}
export interface Commands<Context = { type: 'default' }> extends Base {\n${METHODS}\n  fork(): Fork;\n}
export interface Client extends Commands {}
export declare class Client {}`;

const taking = (type) => ({
  'a.ts': `import type * as kit from 'kit';\nexport class A { constructor(readonly got: kit.${type}) {} }`,
});

describe("a library's longest interfaces", () => {
  it('show what they extend, and their members are not parsed', async () => {
    const app = appWith(KIT, taking('Base'));
    expect(await fieldsOf(app, 'a')).toEqual({ got: 'Client' });
    const folder = app.path('node_modules/.cache/wirefile');
    const cached = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, 'utf8'));
    expect(cached.join()).toContain('Commands');
    expect(cached.join()).not.toContain('command599');
  });

  it('show their members to a target that is one of them, on a first boot and a second', async () => {
    const app = appWith(KIT, taking('Fork'), "  fork: { target: '@client#fork' }");
    for (let boot = 0; boot < 2; boot++) expect(await fieldsOf(app, 'a')).toEqual({ got: 'Fork' });
  });

  it('are told from a long object type in their head', async () => {
    const declarations = `export interface Base {}
      export interface Box<T> {}
      export interface Client extends Base, Box<{\n${METHODS}\n}> {}
      export declare class Client {}`;
    expect(await fieldsOf(appWith(declarations, taking('Base')), 'a')).toEqual({ got: 'Client' });
  });
});
