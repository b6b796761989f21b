import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { lines, references } from '../app.js';

const BINARY = join(import.meta.dirname, '../../dist/cli.js');

function entry({ id, name, file, scope, needs }) {
  const keys = [`target: ${file}#${name}`];
  if (scope !== 'singleton') keys.push(`scope: ${scope}`);
  if (needs.length > 0) keys.push(`args: ${references(needs)}`);
  return `  ${id}:\n${lines(keys, (key) => `    ${key}`)}`;
}

const SERVE = `
export async function serve(request) {
  const scope = container.createScope({ request });
  const handler = scope.get('handler');
  await scope.dispose();
  return handler;
}`;

export const wirefile = {
  name: 'wirefile',
  library: 'wirefile',
  write: (app, { bundled }) => ({
    'services.yaml': `services:
${app.hasScopes ? '  request: { provided: true, scope: request }' : ''}
${lines(app.classes, entry)}
`,
    'wiring.js': `
import { createContainer } from '${bundled ? './container.js' : 'wirefile'}';
const container = await createContainer(${bundled ? '' : "'services.yaml'"});
export const get = (id) => container.get(id);
${app.hasScopes ? SERVE : ''}`,
  }),
  beforeBundling(cwd) {
    execFileSync(process.execPath, [BINARY, 'compile', 'services.yaml', '-o', 'container.js'], {
      cwd,
      stdio: 'pipe',
    });
  },
};
