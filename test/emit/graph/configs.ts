import { expect } from 'vitest';
import { runCli } from '../../support/cli.js';
import { project } from '../../support/project.js';

/** Importing it fails, so a graph of it shows that no target is imported. */
const APP = 'throw new Error("imported");';

export const SHOP = `
  services:
    db:
      target: ./app.js#Pool
      args: { url: '\${env:DATABASE_URL}', password: written-password }
      description: The pool on postgres://shop:url-password@db/shop
      tags: [storage]
    memory: { target: global#Map }
    cache:
      target: ./app.js#Redis
      policy: { fallback: '@memory' }
    migrations: { target: '@db#migrate' }
    users:
      target: ./app.js#Users
      args: ['@db', '@db', '@cache']
      dependsOn: [migrations]
    requestId: { provided: true, scope: request }
    handler:
      target: ./app.js#Handler
      scope: transient
      args: ['@users', { $lazy: requestId }, { $inline: { target: ./app.js#Clock } }]
    people: '@users'
`;

/** Text that is markup, or an escape, in at least one of the formats. */
export const MARKUP =
  '</script><!-- <img src=x onerror="document.title=1"> "]; a -> b `c` &amp; \\N $& %%{init}%% $$x$$ \\';

/** An app of `count` services in modules of five, each of which also uses two earlier modules. */
export function largeConfig(count) {
  const services = {
    logger: { target: './app.js#Logger' },
    db: { target: './app.js#Pool', args: ['@logger'] },
  };
  for (let n = 0; Object.keys(services).length < count; n++) {
    const earlier = n < 8 ? [] : [`@m${n % 8}.service`, `@m${(n * 7) % (n - 1)}.repository`];
    const parts = {
      settings: { value: n },
      repository: { target: './app.js#Repository', args: ['@db', `@m${n}.settings`] },
      service: { target: './app.js#Service', args: [`@m${n}.repository`, '@logger', ...earlier] },
      command: { target: './app.js#Command', scope: 'transient', args: [`@m${n}.service`] },
      controller: { target: './app.js#Controller', scope: 'request', args: [`@m${n}.command`, '@logger'] },
    };
    for (const [name, service] of Object.entries(parts)) services[`m${n}.${name}`] = service;
  }
  return JSON.stringify({ services: Object.fromEntries(Object.entries(services).slice(0, count)) });
}

export function projectOf(config, files = {}) {
  return project({ 'services.yaml': config, 'app.js': APP, ...files });
}

/** What `wirefile graph` prints for this config. */
export async function graphOf(config, args = [], env = {}) {
  const { status, stdout, stderr } = await runCli(projectOf(config).dir, ['graph', ...args], env);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}
