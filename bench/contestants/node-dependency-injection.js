import { lines, references } from '../app.js';

function entry({ id, name, file, scope, needs }) {
  const keys = [`class: ${file}`, `main: ${name}`];
  if (scope === 'transient') keys.push('shared: false');
  if (needs.length > 0) keys.push(`arguments: ${references(needs)}`);
  return `  ${id}:\n${lines(keys, (key) => `    ${key}`)}`;
}

const NO_SCOPES = 'it has no scopes';

export const nodeDependencyInjection = {
  name: 'node-dependency-injection',
  library: 'node-dependency-injection',
  cannot: { scope: NO_SCOPES, heap: NO_SCOPES, bundled: 'it loads the classes that its YAML names by path' },
  write: (app) => ({
    'services.yaml': `services:\n${lines(app.classes, entry)}\n`,
    'wiring.js': `
import { ContainerBuilder, YamlFileLoader } from 'node-dependency-injection';
const container = new ContainerBuilder();
await new YamlFileLoader(container).load(import.meta.dirname + '/services.yaml');
export const get = (id) => container.get(id);`,
  }),
};
