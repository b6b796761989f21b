import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findPackage } from '../../project/find-package.js';
import { Packages } from '../../project/packages.js';

/** A config in YAML, and the module that it wires, with its path from the config. */
export interface StarterProject {
  config: string;
  module: string;
  source: string;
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

const TYPESCRIPT: StarterProject = {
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

/** What fits a config in `dir`. It is TypeScript only where `wirefile run` will have a loader for that. */
export function sampleFor(dir: string): StarterProject {
  const hasLoader = ['tsx', 'ts-node'].some((name) => findPackage(name, dir) !== undefined);
  if (hasLoader && existsSync(join(dir, 'tsconfig.json'))) return TYPESCRIPT;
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
  return { config, module, source };
}
