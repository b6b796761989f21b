import { createRequire } from 'node:module';
import ts from 'typescript';
import { createContainer } from 'wirefile';
import { dedent, project } from './project.js';

const PRELUDE = `
import {
  Container, ContainerModule, inject, injectable, injectFromBase, LazyServiceIdentifier, multiInject, named,
  optional, postConstruct, preDestroy, tagged, unmanaged,
} from 'inversify';
export const log = [];
`;
const compilerOptions = {
  target: 'ES2022',
  module: 'ES2022',
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

/**
 * A project whose app.js is this TypeScript as tsc compiles it, with Inversify's names and a `log` in scope.
 * `services` is the text under that key. `create` passes on the `modules` and `parent` that the app exports.
 */
export function decorated(source, services, files = {}) {
  const { config, path } = project(
    {
      'app.js': ts.transpileModule(PRELUDE + source, { compilerOptions }).outputText,
      'services.yaml': `services:\n${dedent(services).replace(/^/gm, '  ')}`,
      ...files,
    },
    ['inversify'],
  );
  const app = createRequire(config)(path('app.js'));
  const { modules, parent, log } = app;
  return { app, log, create: (options) => createContainer(config, { modules, parent, ...options }) };
}
