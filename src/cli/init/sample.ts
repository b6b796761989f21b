import { dirname, join, relative, sep } from 'node:path';
import { displayPath } from '../../errors/diagnostic.js';
import { findPackage } from '../../project/find-package.js';
import { Packages } from '../../project/packages.js';
import { nearestTsconfig, Tsconfigs } from '../../project/tsconfigs.js';

/** A config in YAML, and the files around it, by their paths from the config. */
export interface StarterProject {
  config: string;
  /** The module that the config wires. */
  module: string;
  source: string;
  /** Files that make it a whole program. One that exists already is left as it is. */
  extras: Record<string, string>;
  /** Commands that build the program and run what was built. */
  build: string[];
  /** What the user's own set-up lacks. */
  advice?: string;
}

const PARAMS = `params:
  name: \${env:GREET_NAME:-world}
`;

const JAVASCRIPT_CLASS = `class Greeter {
  constructor(logger, name) {
    this.logger = logger;
    this.name = name;
  }

  greet() {
    this.logger.log(\`Hello, \${this.name}!\`);
  }
}
`;

const TYPESCRIPT = {
  config: `${PARAMS}
defaults:
  autowire: true

services:
  logger:
    target: ./src/greeter.js#Logger

  # It gets the logger by the type of its parameter. A string has to be bound by name.
  greeter:
    target: ./src/greeter.js#Greeter
    bind: { name: '\${name}' }
    start: greet
`,
  module: 'src/greeter.ts',
  source: `export class Logger {
  log(line: string): void {
    console.log(line);
  }
}

export class Greeter {
  private readonly logger: Logger;
  private readonly name: string;

  constructor(logger: Logger, name: string) {
    this.logger = logger;
    this.name = name;
  }

  greet(): void {
    this.logger.log(\`Hello, \${this.name}!\`);
  }
}
`,
};

const TSCONFIG = `{
  "compilerOptions": {
    "module": "nodenext",
    "types": ["node"],
    "strict": true,
    "skipLibCheck": true,
    // Autowiring reads the .d.ts files in production, where there is no source.
    "declaration": true,
    "rootDir": "src",
    "outDir": "dist"
  },
  "include": ["src"]
}
`;

/** It has no top-level `await`, so that it suits CommonJS too. */
function mainFor(file: string): string {
  const path = JSON.stringify(relative(process.cwd(), file).replaceAll(sep, '/'));
  return `import { createContainer, disposeOnSignal } from 'wirefile';

async function main(): Promise<void> {
  const container = await createContainer(${path});
  disposeOnSignal(container);
  await container.start();
}

void main();
`;
}

function typeScript(file: string, tsconfig: string | undefined): StarterProject {
  const dir = dirname(file);
  const extras = { 'src/main.ts': mainFor(file), 'tsconfig.json': TSCONFIG };
  const { declaration, composite } =
    tsconfig === undefined ? { declaration: true, composite: false } : new Tsconfigs().read(tsconfig).options;
  if (declaration !== true && composite !== true) {
    const advice =
      'To run what tsc builds, set "declaration": true in tsconfig.json. Autowiring reads the .d.ts files.';
    return { ...TYPESCRIPT, extras, build: [], advice };
  }
  // Only our own tsconfig says where the output goes.
  if (tsconfig !== undefined) return { ...TYPESCRIPT, extras, build: [] };
  const project = dir === process.cwd() ? '' : ` -p ${displayPath(dir)}`;
  const build = [`npx tsc${project} && node ${displayPath(join(dir, 'dist/main.js'))}`];
  if (findPackage('@types/node', dir) === undefined) build.unshift('npm install --save-dev @types/node');
  return { ...TYPESCRIPT, extras, build };
}

/** What fits the config `file`. It is TypeScript only where `wirefile run` will have a loader for that. */
export function sampleFor(file: string): StarterProject {
  const dir = dirname(file);
  const has = (name: string): boolean => findPackage(name, dir) !== undefined;
  const tsconfig = nearestTsconfig(dir);
  if (has('tsx') || has('ts-node')) {
    if (tsconfig === join(dir, 'tsconfig.json')) return typeScript(file, tsconfig);
    if (tsconfig === undefined && has('typescript') && dir === new Packages().around(dir)?.root)
      return typeScript(file, undefined);
  }
  // These extensions go on working if the "type" of the package changes.
  const owner = new Packages().around(dir);
  return owner === undefined || owner.manifest.type === 'module'
    ? javaScript('greeter.mjs', `export ${JAVASCRIPT_CLASS}`)
    : javaScript('greeter.cjs', `${JAVASCRIPT_CLASS}\nmodule.exports = { Greeter };\n`);
}

function javaScript(module: string, source: string): StarterProject {
  const config = `${PARAMS}
services:
  logger:
    target: global#console

  greeter:
    target: ./${module}#Greeter
    args: ['@logger', '\${name}']
    start: greet
`;
  return { config, module, source, extras: {}, build: [] };
}
