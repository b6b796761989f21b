import { globSync } from 'tinyglobby';
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import ts from 'typescript';
import { project } from '../support/project.js';

export const tsconfig = (compilerOptions = {}, others = {}) => ({
  compilerOptions: {
    module: 'nodenext',
    target: 'es2022',
    strict: true,
    declaration: true,
    rootDir: 'src',
    outDir: 'dist',
    ...compilerOptions,
  },
  include: ['src'],
  ...others,
});

export const CORE_MANIFEST = {
  name: '@acme/core',
  version: '1.0.0',
  type: 'module',
  exports: './dist/index.js',
};

/** A library and an app. `Audit` is a guard that the library does not export. */
export const WORKSPACE = {
  'package.json': { name: 'acme', private: true, workspaces: ['packages/*'] },
  'packages/core/package.json': CORE_MANIFEST,
  'packages/core/tsconfig.json': tsconfig(),
  'packages/core/src/index.ts':
    "export type { Guard } from './guard.js';\nexport * from './auth.js';\nexport { Db as Database } from './db.js';",
  'packages/core/src/guard.ts': 'export interface Guard { allows(): boolean }',
  'packages/core/src/db.ts':
    "export class Db { private readonly name = 'db'; readonly from: string = import.meta.url; }",
  'packages/core/src/auth.ts': `import type { Db } from './db.js';
import type { Guard } from './guard.js';
export class Auth implements Guard { constructor(readonly db: Db) {} allows(): boolean { return false; } }`,
  'packages/core/src/audit.ts': `import { Db } from './db.js';
import type { Guard } from './guard.js';
export class Audit implements Guard { constructor(readonly db: Db) {} allows(): boolean { return this.db instanceof Db; } }`,
  'packages/app/package.json': { name: '@acme/app', version: '1.0.0', type: 'module' },
  'packages/app/tsconfig.json': tsconfig(),
  'packages/app/services.yaml':
    'autoload:\n  - { from: ../core/src, scan: true }\n  - { from: ./src, scan: true, excludes: [main*] }\n',
  'packages/app/src/gate.ts': `import { Auth, Database, type Guard } from '@acme/core';
export class Gate {
  constructor(readonly guards: Guard[], readonly db: Database) {}
  report(): string {
    const [audit, auth] = this.guards;
    const isOneCopy = auth instanceof Auth && this.db instanceof Database && audit?.allows();
    return \`\${this.guards.map((guard) => guard.constructor.name).join()} \${String(isOneCopy)}\`;
  }
}`,
};

/** What `Gate.report()` says when it has both guards, and there is one copy of each class. */
export const WIRED = 'Audit,Auth true';

export function asTexts(files) {
  return Object.fromEntries(
    Object.entries(files).flatMap(([name, file]) =>
      file === undefined ? [] : [[name, typeof file === 'string' ? file : JSON.stringify(file)]],
    ),
  );
}

/** Adds what a test does to a project: linking a package as a workspace does, building a folder, and removing one. */
export function withSteps(app) {
  return {
    ...app,
    link(name, folder, into = '.') {
      mkdirSync(dirname(app.path(into, 'node_modules', name)), { recursive: true });
      symlinkSync(app.path(folder), app.path(into, 'node_modules', name));
    },
    /** Writes the .js and .d.ts of each file in `source`, as `tsc` would. */
    build(source, output, { declaration = true } = {}) {
      for (const name of globSync('**/*.ts', { cwd: app.path(source) })) {
        const text = readFileSync(app.path(source, name), 'utf8');
        const options = { compilerOptions: { module: ts.ModuleKind.ES2022, target: ts.ScriptTarget.ES2022 } };
        app.write(`${output}/${name.replace(/ts$/, 'js')}`, ts.transpileModule(text, options).outputText);
        if (declaration)
          app.write(
            `${output}/${name.replace(/ts$/, 'd.ts')}`,
            ts.transpileDeclaration(text, options).outputText,
          );
      }
    },
    remove: (...names) => names.forEach((name) => rmSync(app.path(name), { recursive: true })),
  };
}

/** Any files as a project. One that is an object is written as JSON, and one that is `undefined` is left out. */
export function projectOf(files, packages: string[] = []) {
  return withSteps(project(asTexts(files), packages));
}

/** The workspace, linked as npm links it, with these files in place of its own. Nothing is built. */
export function workspace(files = {}, packages: string[] = []) {
  const made = projectOf({ ...WORKSPACE, ...files }, packages);
  made.link('@acme/core', 'packages/core');
  return {
    ...made,
    config: made.path('packages/app/services.yaml'),
    buildCore: (options = {}) => made.build('packages/core/src', 'packages/core/dist', options),
    buildApp: () => made.build('packages/app/src', 'packages/app/dist'),
  };
}
