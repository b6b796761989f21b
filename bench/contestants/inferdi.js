import { lines } from '../app.js';

const KINDS = { singleton: 'singleton', transient: 'transient', request: 'scoped' };

function registration({ id, name, scope, needs }) {
  return `container.registerClass('${id}', ${name}, ${JSON.stringify(needs)}, '${KINDS[scope]}');`;
}

const SERVE = `
export async function serve(request) {
  const scope = container.createScope().registerValue('request', request);
  const handler = scope.get('handler');
  await scope.dispose();
  return handler;
}`;

/** In its default mode, which guards against cycles and captive services as wirefile does. */
export const inferdi = {
  name: 'inferdi',
  library: '@inferdi/inferdi',
  write: (app) => ({
    'wiring.js': `
import { Container } from '@inferdi/inferdi';
${app.imports}
const container = new Container();
${lines(app.classes, registration)}
export const get = (id) => container.get(id);
${app.hasScopes ? SERVE : ''}`,
  }),
};
