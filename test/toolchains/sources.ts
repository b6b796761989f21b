/** The app that most projects here share. Its enum and parameter properties need a real compiler. */
export const SOURCES = {
  'services.yaml': `
    services:
      mailer: { target: ./src/mailer.js#Mailer }
      users: { target: ./src/users.js#Users, args: ['@mailer'] }`,
  'src/mailer.ts': `
    enum Kind { Real = 'real' }
    export class Mailer { send(): string { return Kind.Real; } }`,
  'src/users.ts': `
    import type { Mailer } from './mailer.js';
    export class Users { constructor(readonly mailer: Mailer) {} }`,
};

/** The same app, in the TypeScript that Node strips. */
export const ERASABLE = {
  ...SOURCES,
  'src/mailer.ts': "export class Mailer { send(): string { return 'real'; } }",
  'src/users.ts':
    'export class Users { mailer: unknown; constructor(mailer: unknown) { this.mailer = mailer; } }',
};

/** Imports both classes from a file in src. */
export function importClasses(suffix = '.js') {
  return `import { Mailer } from './mailer${suffix}';\nimport { Users } from './users${suffix}';\n`;
}

/** Prints whether `container` holds the app's own classes. */
export const REPORT = `console.log(container.get('users') instanceof Users, container.get('mailer') instanceof Mailer);\n`;

export const HOLDS = { status: 0, stdout: 'true true\n', stderr: '' };

export function tsconfig(compilerOptions: object) {
  return {
    compilerOptions: { target: 'es2022', strict: true, types: ['node'], ...compilerOptions },
    include: ['src'],
  };
}
