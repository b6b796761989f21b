import { createRequire } from 'node:module';
import ts from 'typescript';
import { createContainer } from 'wirefile';
import { dedent, project } from './project.js';

const prelude = (library) => `
import {
  Container, ContainerModule, inject, injectable, ${library === 'inversify6' ? '' : 'injectFromBase,'} LazyServiceIdentifier, multiInject, named,
  optional, postConstruct, preDestroy, tagged, unmanaged,
} from '${library}';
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
 * `library` is the installed Inversify that the app imports.
 */
export function decorated(source, services, files = {}, library = 'inversify') {
  const { config, dir, path } = project(
    {
      'app.js': ts.transpileModule(prelude(library) + source, { compilerOptions }).outputText,
      'services.yaml': `services:\n${dedent(services).replace(/^/gm, '  ')}`,
      ...files,
    },
    [library],
  );
  const app = createRequire(config)(path('app.js'));
  const { modules, parent, log } = app;
  return { app, log, dir, create: (options) => createContainer(config, { modules, parent, ...options }) };
}
