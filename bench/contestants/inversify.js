import { lines } from '../app.js';

const SCOPES = { singleton: 'inSingletonScope', transient: 'inTransientScope', request: 'inRequestScope' };

function binding({ id, name, scope, needs }) {
  return `${needs.map((need, index) => `inject('${need}')(${name}, undefined, ${index}); `).join('')}injectable()(${name});
container.bind('${id}').to(${name}).${SCOPES[scope]}();`;
}

// Inversify's request scope lasts one `get`, which is enough here. A child container holds the value.
// The child never generates code, which would cost more than its one `get` could win back.
const SERVE = `
export async function serve(request) {
  const child = new Container({ parent: container });
  child.bind('request').toConstantValue(request);
  const handler = child.get('handler');
  await child.unbindAllAsync();
  return handler;
}`;

function withOptions(name, options) {
  return {
    name,
    library: 'inversify',
    write: (app) => ({
      'wiring.js': `
import { Container, inject, injectable } from 'inversify';
${app.imports}
const container = new Container(${JSON.stringify(options)});
${lines(app.classes, binding)}
export const get = (id) => container.get(id);
${app.hasScopes ? SERVE : ''}`,
    }),
  };
}

export const inversify = withOptions('inversify', {});
export const inversifyJit = withOptions('inversify-jit', { jitless: false });
